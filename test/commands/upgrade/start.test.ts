import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { addOrigin, createRepository, createSandbox, lines } from '../../support/sandbox.js';
import {
  ask,
  codesOf,
  createCleanFork,
  createConflictingFork,
  expectNoAttemptLeft,
  expectUpgraded,
  follow,
  MERGED,
  OURS,
  RESOLVED,
  refusal,
  stop,
  upgrade,
} from '../../support/upgrade-scenarios.js';

test('uncommitted changes are refused, and --allow-dirty goes on without them', () => {
  const { fork } = createCleanFork();
  fork.write({ 'other.txt': 'draft\n', 'notes.txt': 'untracked\n' });
  expect(refusal(fork)).toMatchObject({
    code: 'uncommitted-changes',
    message: expect.stringContaining(': other.txt.'),
  });
  expect(refusal(fork, '--allow-dirty', '--in-place').code).toBe('uncommitted-changes');
  expectNoAttemptLeft(fork);

  expect(fork.at(upgrade(fork, '--allow-dirty').worktree).read('other.txt')).toBe('other\n');
  upgrade(fork, '--promote');
  expect([fork.read('app.txt'), fork.status()]).toEqual([MERGED, ' M other.txt\n?? notes.txt']);
});

test('it fetches, and merges on a dated branch in a worktree beside the checkout', () => {
  const { sandbox, upstream, fork } = createCleanFork();
  const [before, base] = [fork.head(), upstream.head('HEAD^')];
  const target = upstream.commit({ 'later.txt': 'later\n' });
  const result = upgrade(fork);
  expect(result).toMatchObject({ status: 'ready', base, target, conflicts: [] });
  expect(result.branch).toMatch(/^forkline\/upgrade-\d{4}-\d\d-\d\d$/);
  expect(dirname(result.worktree)).toBe(sandbox.dir);
  expect(fork.at(result.worktree).read('later.txt')).toBe('later\n');
  expect([fork.head(), fork.read('app.txt'), fork.status()]).toEqual([before, OURS, '']);
});

test('--dry-run shows the plan, conflicts included, and changes nothing', () => {
  const { sandbox, fork } = createConflictingFork({ manifest: { checks: ['touch "$HOME/ran"'] } });
  const look = () => [
    fork.git('for-each-ref'),
    fork.git('hash-object', '.git/index'),
    fork.status(),
    readdirSync(sandbox.dir),
    sandbox.exists('home/ran'),
  ];
  const before = look();
  const plan = upgrade(fork, '--dry-run', '--no-fetch');
  expect(plan).toMatchObject({ status: 'planned', branch: null, conflicts: ['app.txt'] });
  expect(plan.files.map(({ path, outcome }) => `${path} ${outcome}`)).toEqual([
    'app.txt conflict',
    'new.txt new',
    'old.txt removed-upstream',
  ]);
  expect(look()).toEqual(before);
});

test('on conflicts it says where to go and what to run, and that works', () => {
  const { sandbox, fork } = createConflictingFork();
  const { status, stdout } = fork.forkline('upgrade');
  expect(status).toBe(1);
  const worktree = sandbox.at(/or edit them in (.*), then `git add`/.exec(stdout)[1]);
  expect(worktree.status()).toContain('UU app.txt');
  expect(stop(fork, '--resume').conflicts).toEqual(['app.txt']);
  expect(refusal(fork, '--promote').code).toBe('not-validated');

  worktree.write({ 'app.txt': RESOLVED });
  const resumed = follow(worktree, /forkline upgrade --resume.*/.exec(stdout)[0]);
  const promoted = follow(worktree, /forkline upgrade --promote.*/.exec(resumed.stdout)[0]);
  expect(promoted.stdout).toContain(`cd ${fork.dir}\n`);
  expectUpgraded(fork, RESOLVED);
});

test('--abort cleans up, and keeps resolutions and new files under a ref', () => {
  const { fork } = createConflictingFork();
  stop(fork);
  expect(upgrade(fork, '--abort').saved).toBeUndefined();

  const worktree = fork.at(stop(fork).worktree).write({ 'app.txt': RESOLVED, 'mine.txt': 'mine\n' });
  const { saved } = upgrade(fork, '--abort');
  expect(fork.git('show', `${saved}:app.txt`, `${saved}:mine.txt`)).toBe(`${RESOLVED}mine`);
  expect(worktree.exists('.')).toBe(false);
  expectNoAttemptLeft(fork);
  expect(refusal(fork, '--abort').code).toBe('no-attempt');
});

test('a later attempt never takes the name of work that was kept', () => {
  const { fork } = createConflictingFork();
  const first = stop(fork);
  fork.at(first.worktree).write({ 'app.txt': RESOLVED });
  upgrade(fork, '--abort');
  // As when its journal has been pruned.
  fork.write({ '.git/forkline/attempts': null });
  expect(stop(fork).branch).not.toBe(first.branch);
});

test('an earlier attempt goes only if it holds nothing of the user', () => {
  const { fork } = createConflictingFork();
  const empty = stop(fork);
  const edited = stop(fork);
  expect(codesOf(edited)).toEqual(['earlier-attempt-removed']);
  expect(fork.at(empty.worktree).exists('.')).toBe(false);

  fork.at(edited.worktree).write({ 'app.txt': RESOLVED });
  const ignored = stop(fork);
  fork.at(ignored.worktree).write({ '.env': 'KEY=1\n' });
  expect(codesOf(stop(fork))).toEqual(['earlier-attempt-kept', 'earlier-attempt-kept']);
  expect(fork.at(ignored.worktree).read('.env')).toBe('KEY=1\n');

  // The next step must name this attempt, which is not the newest.
  follow(fork, /forkline upgrade --promote.*/.exec(fork.forkline('upgrade', '--resume', edited.branch).stdout)[0]);
  expect(fork.read('app.txt')).toBe(RESOLVED);
});

test('two branches each have an attempt, and a third is asked which it means', () => {
  const { fork } = createCleanFork();
  const onMain = upgrade(fork);
  fork.git('switch', '-qc', 'release');
  const released = fork.commit({ 'release.txt': 'release\n' });
  const onRelease = upgrade(fork);
  expect(onRelease.otherAttempts).toEqual([onMain.branch]);

  fork.git('switch', '-qc', 'third');
  expect(refusal(fork, '--promote').code).toBe('ambiguous-attempt');
  fork.git('switch', '-q', 'main');
  expect(upgrade(fork, '--promote').branch).toBe(onMain.branch);
  expect(fork.head('release')).toBe(released);
  expect(upgrade(fork, '--promote', onRelease.branch).commit).toBe(fork.head('release'));
  expectUpgraded(fork);

  expect(ask(fork, 0, 'rollback').realBranch).toBe('main');
  expect(ask(fork, 2, 'rollback').error.code).toBe('nothing-to-roll-back');
});

test('of two upgrades at once one is refused, and a dead one does not block', async () => {
  const wait = 'test -e "$HOME/go" || { touch "$HOME/waiting"; sleep 100; }';
  const { sandbox, fork } = createCleanFork({ manifest: { checks: [wait] } });
  const runs = [fork.start('upgrade', '--json'), fork.start('upgrade', '--json')];
  const refused = await Promise.race(runs.map((run) => run.done));
  expect([refused.status, refused.json.error.code]).toEqual([2, 'locked']);
  await expect.poll(() => sandbox.exists('home/waiting'), { timeout: 60_000 }).toBe(true);

  for (const { child } of runs) child.kill('SIGKILL');
  await Promise.all(runs.map((run) => run.done));
  sandbox.write({ 'home/go': '' });
  expect(upgrade(fork).status).toBe('ready');
});

test('a detached HEAD, an operation under way and no identity are refused with what mends them', () => {
  const { sandbox, fork } = createConflictingFork();
  const expectRefused = (code, hint) =>
    expect(refusal(fork, '--no-fetch')).toMatchObject({
      code,
      hints: expect.arrayContaining([expect.stringContaining(hint)]),
    });
  fork.git('switch', '-q', '--detach');
  expectRefused('detached-head', 'git switch');
  fork.git('switch', '-q', 'main');
  for (const operation of ['merge', 'rebase', 'cherry-pick']) {
    fork.tryGit(operation, 'upstream/main');
    expectRefused('operation-in-progress', `git ${operation} --abort`);
    fork.git(operation, '--abort');
  }
  sandbox.write({ 'home/.gitconfig': '[user]\nuseConfigOnly = true\n' });
  expectRefused('no-identity', 'git config user.email');
  expectNoAttemptLeft(fork);
});

test('a repository without commits is refused', () => {
  expect(refusal(createRepository(createSandbox(), 'empty'))).toMatchObject({
    code: 'no-commits',
    hints: [expect.stringContaining('git commit')],
  });
});

test('a subfolder of a linked worktree, in a path with spaces, gives the same result', () => {
  const { sandbox, fork } = createCleanFork({
    base: { 'src/a.txt': 'a\n' },
    manifest: { checks: ['test -f new.txt'] },
  });
  const expected = fork.head(`${upgrade(fork).branch}^{tree}`);
  upgrade(fork, '--abort');
  fork.git('worktree', 'add', '-q', '-b', 'linked', sandbox.path("it's linked"));
  const subfolder = sandbox.at("it's linked/src").with({ FORKLINE_WORKTREES: sandbox.path('work trees') });
  expect(upgrade(subfolder)).toMatchObject({ verified: true, worktree: expect.stringContaining('/work trees/') });
  upgrade(subfolder, '--promote');
  expect([fork.head('linked^{tree}'), subfolder.read('../app.txt'), subfolder.status()]).toEqual([
    expected,
    MERGED,
    '',
  ]);
  expect(fork.read('app.txt')).toBe(OURS);
});

test('UPSTREAM_REMOTE and UPSTREAM_BRANCH beat the manifest, and lose to flags', () => {
  const { sandbox, upstream, fork } = createCleanFork();
  sandbox.git('clone', '-q', upstream.dir, 'mirror');
  const mirrored = sandbox.at('mirror').commit({ 'mirror.txt': lines(1) });
  fork.git('remote', 'add', 'mirror', sandbox.path('mirror'));
  const main = upstream.head();
  upstream.git('switch', '-qc', 'next');
  const next = upstream.commit({ 'next.txt': lines(2) });

  const targetOf = (env, ...flags) => upgrade(fork.with(env), '--dry-run', ...flags).target;
  expect(targetOf({ UPSTREAM_REMOTE: 'mirror' })).toBe(mirrored);
  expect(targetOf({ UPSTREAM_REMOTE: 'mirror' }, '--upstream-remote', 'upstream')).toBe(main);
  expect(targetOf({ UPSTREAM_BRANCH: 'next' })).toBe(next);
  expect(targetOf({ UPSTREAM_BRANCH: 'next' }, '--upstream-branch', 'main')).toBe(main);
});

test('REPO_DIR names the checkout, loses to -C, and leads the checks to the worktree', () => {
  const { sandbox, fork } = createCleanFork({ manifest: { checks: ['test -f "$REPO_DIR/new.txt"'] } });
  expect(upgrade(sandbox.with({ REPO_DIR: fork.dir })).verified).toBe(true);
  upgrade(sandbox.with({ REPO_DIR: sandbox.path('nowhere') }), '--promote', '-C', 'fork');
  expectUpgraded(fork);
});

test('TARGET_BRANCH beats the manifest and loses to its flag', () => {
  const { fork } = createCleanFork({ manifest: { target: { branch: 'written' } } });
  for (const name of ['written', 'variable', 'flag']) fork.git('branch', name);
  const branchOf = (env, ...flags) => upgrade(fork.with(env), '--dry-run', '--no-fetch', ...flags).realBranch;
  expect(branchOf({})).toBe('written');
  expect(branchOf({ TARGET_BRANCH: 'variable' })).toBe('variable');
  expect(branchOf({ TARGET_BRANCH: 'variable' }, '--target-branch', 'flag')).toBe('flag');
});

test.each([
  ['the manifest', {}, [], {}, 'origin'],
  ['a variable, remembered from phase 1', { TARGET_REMOTE: 'a' }, [], {}, 'a'],
  [
    'a flag, over a variable that is still set',
    { TARGET_REMOTE: 'a' },
    ['--target-remote', 'origin'],
    { TARGET_REMOTE: 'a' },
    'origin',
  ],
  ['a variable that has changed since', { TARGET_REMOTE: 'origin' }, [], { TARGET_REMOTE: 'a' }, 'a'],
])('TARGET_REMOTE: the push goes by %s', (_, first, flags, second, expected) => {
  const { sandbox, fork } = createCleanFork({ manifest: { target: { remote: 'origin' } } });
  const remotes = { origin: addOrigin(sandbox, fork), a: createRepository(sandbox, 'a.git', undefined, '--bare') };
  fork.git('remote', 'add', 'a', remotes.a.dir);
  upgrade(fork.with(first), ...flags);
  const { commit } = upgrade(fork.with(second), '--promote', '--push');
  expect(Object.keys(remotes).filter((name) => remotes[name].git('for-each-ref').includes(commit))).toEqual([expected]);
});
