import { cpSync, renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  ask,
  codesOf,
  createCleanFork,
  createConflictingFork,
  expectNoAttemptLeft,
  expectUpgraded,
  follow,
  OURS,
  RESOLVED,
  refusal,
  stop,
  upgrade,
} from '../../support/upgrade-scenarios.js';

function stopOnConflict(more = {}) {
  const { sandbox, fork } = createConflictingFork(more);
  const { branch, worktree } = stop(fork);
  return { sandbox, fork, branch, worktree: fork.at(worktree) };
}

function expectFinished(fork) {
  upgrade(fork, '--resume');
  upgrade(fork, '--promote');
  expectUpgraded(fork, RESOLVED);
  expect(JSON.parse(fork.read('.forkline/state.json')).upstream.commit).toBe(fork.head('upstream/main'));
}

function expectConflictAgain(fork) {
  const { conflicts, worktree } = stop(fork, '--resume');
  expect(conflicts).toEqual(['app.txt']);
  fork.at(worktree).write({ 'app.txt': RESOLVED });
  expectFinished(fork);
}

test('`git commit` in the worktree, with the hooks on, concludes the merge', () => {
  const { fork, worktree } = stopOnConflict({ install: true });
  const commit = worktree.commit({ 'app.txt': RESOLVED }, 'My own words');
  expectFinished(fork);
  expect(fork.head()).toBe(commit);
});

test.each(['merge', 'squash'])('with %s history, a dropped merge is put back, whatever was staged since', (history) => {
  const { fork, worktree } = stopOnConflict({ manifest: { history } });
  worktree.git(...(history === 'merge' ? ['merge', '--abort'] : ['reset', '--hard']));
  worktree.write({ 'other.txt': 'mine\n' }).git('add', 'other.txt');
  expectConflictAgain(fork);
  expect(fork.read('other.txt')).toBe('mine\n');
});

test('a commit after `git merge --abort` is kept, and is not mistaken for the merge', () => {
  const { fork, worktree } = stopOnConflict();
  worktree.git('merge', '--abort');
  worktree.commit({ 'other.txt': 'mine\n' });
  expectConflictAgain(fork);
  expect(fork.read('other.txt')).toBe('mine\n');
});

test("a merge that the user started afresh is not committed as the plan's", () => {
  const { fork, worktree } = stopOnConflict({ manifest: { rules: { 'new.txt': 'keep-ours' } } });
  worktree.git('merge', '--abort');
  worktree.tryGit('merge', 'upstream/main');
  worktree.write({ 'app.txt': RESOLVED }).git('add', 'app.txt');
  expect(refusal(fork, '--resume').code).toBe('operation-in-progress');
});

test("`git reset` in place loses none of upstream's new files", () => {
  const { fork } = createConflictingFork();
  stop(fork, '--in-place');
  fork.git('reset', '-q');
  expect(stop(fork, '--resume').violations).toMatchObject([{ path: 'app.txt' }]);
  fork.write({ 'app.txt': RESOLVED });
  expectFinished(fork);
  expect([fork.status(), fork.head('HEAD^2')]).toEqual(['', fork.head('upstream/main')]);
});

test('a branch that was reset to before the merge is not called ready', () => {
  const { fork } = createCleanFork();
  const worktree = fork.at(upgrade(fork).worktree);
  worktree.git('reset', '-q', '--hard', 'main');
  worktree.commit({ 'other.txt': 'mine\n' });
  expect(stop(fork, '--resume').error.code).toBe('merge-undone');
});

test.each([
  ['the folder', ({ worktree }) => rmSync(worktree.dir, { recursive: true })],
  [
    'the worktree and the branch',
    ({ fork, worktree, branch }) => follow(fork, `git worktree remove -f ${worktree.dir} && git branch -D ${branch}`),
  ],
  ['the branch alone', ({ fork, branch }) => fork.git('update-ref', '-d', `refs/heads/${branch}`)],
])('after deleting %s by hand, --resume brings the conflict back', (_, remove) => {
  const stopped = stopOnConflict();
  remove(stopped);
  expectConflictAgain(stopped.fork);
});

test('after deleting the folder by hand, --promote and --abort still work', () => {
  const { fork } = createCleanFork();
  for (const flag of ['--abort', '--promote']) {
    rmSync(upgrade(fork).worktree, { recursive: true });
    upgrade(fork, flag);
    expectNoAttemptLeft(fork);
  }
  expectUpgraded(fork);
});

test('a worktree that was moved is followed', () => {
  const { sandbox, fork, worktree } = stopOnConflict();
  worktree.write({ 'app.txt': RESOLVED });
  fork.git('worktree', 'move', worktree.dir, sandbox.path('moved'));
  expectFinished(fork);
  expect(sandbox.exists('moved')).toBe(false);
});

test("a checkout that was renamed keeps its attempt, and a copy leaves the original's alone", () => {
  const { sandbox, fork, worktree } = stopOnConflict();
  worktree.write({ 'app.txt': RESOLVED });
  cpSync(fork.dir, sandbox.path('copy'), { recursive: true });
  expect(codesOf(upgrade(sandbox.at('copy'), '--abort'))).toContain('worktree-disowned');
  renameSync(fork.dir, sandbox.path('renamed'));
  expectFinished(sandbox.at('renamed'));
});

test('with the temporary branch in the main checkout, --resume says how to go on', () => {
  const { fork, worktree, branch } = stopOnConflict();
  fork.git('worktree', 'remove', '-f', worktree.dir);
  fork.git('switch', '-q', branch);
  follow(fork, /git -C .*/.exec(refusal(fork, '--resume').hints[0])[0]);
  expectConflictAgain(fork);
});

test('`git gc` takes nothing that a stopped attempt needs', () => {
  const { fork, worktree } = stopOnConflict();
  worktree.write({ 'app.txt': RESOLVED });
  fork.git('gc', '-q', '--prune=now');
  expectFinished(fork);
});

test('a clone inside the worktree is not deleted with it', () => {
  const { fork, worktree } = stopOnConflict();
  worktree.git('init', '-q', 'nested');
  worktree.at('nested').commit({ 'a.txt': 'mine\n' });
  expect(refusal(fork, '--abort').code).toBe('nested-work');
  expect(worktree.read('nested/a.txt')).toBe('mine\n');
});

test('a fast-forward by hand can still be promoted and rolled back', () => {
  const { fork } = createCleanFork();
  fork.git('merge', '-q', '--ff-only', upgrade(fork).branch);
  upgrade(fork, '--resume');
  upgrade(fork, '--promote');
  expectUpgraded(fork);
  ask(fork, 0, 'rollback');
  expect(fork.read('app.txt')).toBe(OURS);
});

test('a branch that was merged by hand has nothing to promote, and --abort tidies up', () => {
  const { fork } = createCleanFork();
  fork.git('merge', '-q', '--no-ff', '--no-edit', upgrade(fork).branch);
  const merged = fork.head();
  expect(refusal(fork, '--resume').code).toBe('already-merged');
  expect(fork.forkline('status', '--json').json.unfinished[0].next).toContain('--abort');
  expect(fork.forkline('doctor', '--json').json.problems.at(-1).fix).toContain('--abort');
  const { code, hints } = refusal(fork, '--promote');
  expect(code).toBe('already-merged');
  follow(fork, /forkline .*/.exec(hints[0])[0]);
  expect(fork.head()).toBe(merged);
  expectUpgraded(fork);
});

test('after a squash merge by hand, the next upgrade removes the attempt unless it holds more', () => {
  const { fork, worktree, branch } = stopOnConflict();
  worktree.write({ 'app.txt': RESOLVED });
  upgrade(fork, '--resume');
  fork.git('merge', '-q', '--squash', branch);
  fork.commit();
  fork.commit({ 'app.txt': `${RESOLVED}later\n` });
  worktree.write({ 'other.txt': 'more\n' });
  expect([codesOf(upgrade(fork)), worktree.read('other.txt')]).toEqual([[], 'more\n']);
  worktree.git('checkout', 'other.txt');
  expect(codesOf(upgrade(fork))).toEqual(['earlier-attempt-removed']);
  expectUpgraded(fork, `${RESOLVED}later\n`);
});

test('commits are signed for a user who signs, and a signer that fails loses nothing', () => {
  const { sandbox, fork, worktree } = stopOnConflict();
  worktree.write({ 'app.txt': RESOLVED });
  const key = sandbox.path('home/key');
  for (const setting of [
    ['commit.gpgSign', 'true'],
    ['gpg.format', 'ssh'],
    ['user.signingKey', key],
  ])
    fork.git('config', ...setting);
  expect(ask(fork, 3, 'upgrade', '--resume').error.message).toContain(key);

  sandbox.run('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  expectFinished(fork);
  expect(fork.git('cat-file', 'commit', 'HEAD')).toContain('BEGIN SSH SIGNATURE');
});
