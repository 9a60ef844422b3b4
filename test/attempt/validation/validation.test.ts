import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lines, link } from '../../support/sandbox.js';
import {
  ask,
  codesOf,
  createCleanFork,
  createConflictingFork,
  expectNoAttemptLeft,
  expectUpgraded,
  MERGED,
  RESOLVED,
  readRescued,
  refusal,
  stop,
  upgrade,
} from '../../support/upgrade-scenarios.js';

const statusesOf = (result) => result.checks.map((check) => check.status);

test('a clean merge that loses a pattern fails, though the checks would pass', () => {
  const rules = { 'other.txt': { intent: 'Billing needs it', mustPreserve: ['other'] } };
  const { fork } = createCleanFork({ theirs: { 'other.txt': 'gone\n' }, manifest: { rules, checks: ['true'] } });
  const result = stop(fork);
  expect(result).toMatchObject({ status: 'failed', conflicts: [], verified: false });
  expect(result.violations).toMatchObject([{ path: 'other.txt', pattern: 'other', intent: 'Billing needs it' }]);
  expect(refusal(fork, '--promote').code).toBe('not-validated');

  fork.at(result.worktree).write({ 'other.txt': 'gone, and other\n' });
  expect(upgrade(fork, '--resume').verified).toBe(true);
});

test('markers that are staged or committed fail --resume', () => {
  const { fork } = createConflictingFork();
  const worktree = fork.at(stop(fork).worktree);
  const found = { status: 'failed', violations: [{ kind: 'conflict-markers', path: 'app.txt', line: 1 }] };
  worktree.git('add', 'app.txt');
  expect(stop(fork, '--resume')).toMatchObject(found);
  worktree.git('commit', '-q', '--no-edit');
  expect(stop(fork, '--resume')).toMatchObject(found);
  expect(refusal(fork, '--promote').code).toBe('not-validated');
});

test('a Markdown underline, and markers that upstream ships, pass', () => {
  const sample = '<<<<<<< mine\na\n=======\nb\n>>>>>>> yours\n';
  const { fork } = createConflictingFork({ theirs: { 'guide.md': sample } });
  fork.at(stop(fork).worktree).write({ 'app.txt': 'Heading\n=======\n', 'guide.md': `Mine\n${sample}` });
  expect(upgrade(fork, '--resume').status).toBe('ready');
});

test('only a check that passed before and fails now blocks', () => {
  const checks = [
    { name: 'fine', run: 'true' },
    { name: 'broken', run: 'false' },
    { name: 'regressed', run: 'echo looking; test -f old.txt' },
  ];
  const { fork } = createCleanFork({ manifest: { checks } });
  const failed = fork.forkline('upgrade', '--json');
  expect([failed.status, ...statusesOf(failed.json)]).toEqual([1, 'passed', 'already-failing', 'failed']);
  expect(failed.json.checks[2].tail).toBe('looking');
  expect(failed.stderr).toMatch(/Running fine\n {2}fine passed in [\s\S]*Running regressed on the fork as it was/);

  fork.at(failed.json.worktree).write({ 'old.txt': 'back\n' });
  expect(stop(fork, '--resume').error.code).toBe('untracked-in-worktree');
  fork.at(failed.json.worktree).git('add', 'old.txt');
  const resumed = fork.forkline('upgrade', '--resume');
  expect([resumed.status, resumed.stdout]).toEqual([0, expect.stringContaining('already failing  broken')]);
  upgrade(fork, '--promote');
  expectNoAttemptLeft(fork);
  expect(readFileSync(failed.json.checks[2].log, 'utf8')).toBe('looking\n');
});

test.each([[[]], [['false']]])('with the checks %j, it says that nothing was verified', (checks) => {
  const { fork } = createCleanFork({ manifest: { checks } });
  expect(fork.forkline('upgrade').stdout).toMatch(/^Ready to promote, but nothing was verified/);
  expect(upgrade(fork, '--resume').verified).toBe(false);
});

test('a check that outlasts its time limit is stopped, and fails', () => {
  const { fork } = createCleanFork({ manifest: { checks: [{ run: 'test -f old.txt || sleep 1000', timeout: 2 }] } });
  expect(stop(fork).checks).toMatchObject([{ status: 'failed', timedOut: true }]);
});

test('listed ignored files reach the checks and no commit; edits to them outlive the worktree', () => {
  const { fork } = createCleanFork({
    manifest: {
      copy: ['.env', 'broken.local'],
      checks: ['grep KEY .env && test ! -e other.local && touch cache.local'],
    },
  });
  fork.write({ '.env': 'KEY=1\n', 'other.local': 'unlisted\n', 'broken.local': link('nowhere') });
  const { verified, worktree } = upgrade(fork);
  expect(verified).toBe(true);
  fork.at(worktree).write({ '.env': 'KEY=2\n', 'notes.local': 'mine\n' });
  upgrade(fork, '--resume');

  const promoted = upgrade(fork, '--promote');
  expect([fork.read('.env'), fork.tree()['.env']]).toEqual(['KEY=1\n', undefined]);
  expect(['.env', 'notes.local'].map((path) => readRescued(fork, promoted, path))).toEqual(['KEY=2\n', 'mine\n']);
  expect(JSON.stringify(promoted.notices)).not.toContain('cache.local');
});

test('what is written while the checks run is named, copied and not promoted', () => {
  const { fork } = createCleanFork({ manifest: { checks: ['echo formatted >> app.txt; echo out > out.txt'] } });
  expect(codesOf(upgrade(fork))).toContain('checks-changed-files');
  upgrade(fork, '--resume');
  const promoted = upgrade(fork, '--promote');
  expectUpgraded(fork);
  expect(['app.txt', 'out.txt'].map((path) => readRescued(fork, promoted, path))).toEqual([
    `${MERGED}formatted\n`,
    'out\n',
  ]);
});

test('a fix made after interrupting the checks is neither undone nor committed unseen', async () => {
  const check = 'grep fixed other.txt || { touch "$HOME/waiting"; sleep 100; }';
  const { sandbox, fork } = createCleanFork({ manifest: { checks: [check] } });
  const { child, done } = fork.start('upgrade');
  await expect.poll(() => sandbox.exists('home/waiting'), { timeout: 60_000 }).toBe(true);
  process.kill(-child.pid, 'SIGINT');
  await done;

  fork
    .at(/^worktree (.*-forkline-.*)/m.exec(fork.git('worktree', 'list', '--porcelain'))[1])
    .write({ 'other.txt': 'fixed\n' });
  expect(stop(fork, '--resume').error).toMatchObject({
    code: 'changed-while-interrupted',
    message: expect.stringContaining('other.txt'),
  });
  const { branch, verified } = upgrade(fork, '--resume');
  expect([verified, fork.git('show', `${branch}:other.txt`)]).toEqual([true, 'fixed']);
});

test('after commands run on the temporary branch, then in the checkout after promotion and rollback', () => {
  const note = (what) => `echo "${what} $(git branch --show-current) $(tail -1 app.txt)" >> "$HOME/ran"`;
  const after = { upgrade: ['test -e "$HOME/healthy"', note('upgrade')], promote: [note('promote')] };
  const { sandbox, fork } = createCleanFork({ manifest: { after } });
  expect(stop(fork).error.code).toBe('after-command-failed');
  expect(refusal(fork, '--promote').code).toBe('not-validated');
  sandbox.write({ 'home/healthy': '' });
  const { branch } = upgrade(fork, '--resume');
  upgrade(fork, '--promote');
  ask(fork, 0, 'rollback');
  expect(sandbox.read('home/ran')).toBe(`upgrade ${branch} theirs\npromote main theirs\npromote main line 9\n`);
});

test('a failed health check after promotion exits 1 and names rollback', () => {
  const { fork } = createCleanFork({ manifest: { after: { promote: ['test -f old.txt'] } } });
  upgrade(fork);
  const { status, error } = stop(fork, '--promote');
  expect([status, error.code, error.hints.at(-1)]).toEqual([
    'promoted',
    'after-command-failed',
    expect.stringContaining('forkline rollback'),
  ]);
  expect(ask(fork, 0, 'rollback').after).toMatchObject([{ ok: true }]);
});

test('after commands do not pass judgement on a checkout of another branch', () => {
  const { fork } = createCleanFork({ manifest: { after: { promote: ['true'] } } });
  upgrade(fork);
  fork.git('switch', '-qc', 'elsewhere');
  const promoted = upgrade(fork, '--promote');
  expect([promoted.after, codesOf(promoted), fork.status()]).toEqual([[], ['after-commands-skipped'], '']);
});

test('hundreds of deletions are prominent, and files that the fork edited are conflicts', () => {
  const paths = Array.from({ length: 300 }, (_, i) => `lib/${i}.txt`);
  const base = Object.fromEntries(paths.map((path) => [path, lines(2, {}, path)]));
  const { fork } = createCleanFork({ base, ours: { 'lib/7.txt': 'edited\n' }, theirs: { lib: null } });
  expect(fork.forkline('upgrade', '--dry-run').stdout).toContain('Upstream deleted 301 files that you still have');
  const { conflicts, worktree } = stop(fork);
  expect([conflicts, fork.at(worktree).read('lib/7.txt')]).toEqual([['lib/7.txt'], 'edited\n']);
  // No marker shows whether it was looked at, so it waits for `git add` or `git rm`.
  expect(stop(fork, '--resume').conflicts).toEqual(['lib/7.txt']);
  fork.at(worktree).git('rm', '-q', 'lib/7.txt');
  expect(upgrade(fork, '--resume').status).toBe('ready');
});

test('--in-place switches the checkout, resumes there, and promotes back onto the real branch', () => {
  const { fork } = createConflictingFork({ manifest: { checks: ['test -f .env'] } });
  const before = fork.head();
  fork.write({ '.env': 'KEY=1\n', 'notes.txt': 'mine\n' });
  const { branch, worktree } = stop(fork, '--in-place');
  expect([worktree, fork.git('branch', '--show-current'), fork.head('main')]).toEqual([fork.dir, branch, before]);
  expect(refusal(fork).code).toBe('attempt-in-progress');

  fork.write({ 'app.txt': RESOLVED });
  const resumed = upgrade(fork, '--resume');
  expect([resumed.verified, codesOf(resumed)]).toEqual([true, ['untracked-not-promoted']]);
  upgrade(fork, '--promote');
  expectUpgraded(fork, RESOLVED);
  expect(fork.status()).toBe('?? notes.txt');
});

test('--in-place aborts back to the real branch, and keeps what the user did', () => {
  const { fork } = createConflictingFork();
  const before = fork.head();
  stop(fork, '--in-place');
  fork.write({ 'app.txt': RESOLVED, 'other.txt': 'edited\n', 'notes.txt': 'mine\n', 'old.txt': 'in the way\n' });
  fork.git('add', 'other.txt');
  const { saved } = upgrade(fork, '--abort');
  expect(fork.git('show', `${saved}:app.txt`, `${saved}:other.txt`, `${saved}:old.txt`)).toBe(
    `${RESOLVED}edited\nin the way`,
  );
  expect([fork.head(), fork.git('branch', '--show-current'), fork.status()]).toEqual([before, 'main', '?? notes.txt']);
  expect(fork.exists('.git/MERGE_HEAD')).toBe(false);
  expectNoAttemptLeft(fork);
});

test('in place, a check that needs ignored files is not mistaken for already failing', () => {
  const checks = ['test -f .env && test -f .venv/tool && test -f old.txt', 'false'];
  // Installs are on, but none of them makes this virtual environment.
  const { fork } = createCleanFork({ base: { '.gitignore': '.env\n.venv\n' }, manifest: { checks } });
  fork.write({ '.env': 'KEY=1\n', '.venv/tool': '' });
  expect(statusesOf(stop(fork, '--in-place'))).toEqual(['failed', 'already-failing']);
  expect(fork.exists('.venv/tool')).toBe(true);
});
