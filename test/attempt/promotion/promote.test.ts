import { expect, test } from 'vitest';
import { addOrigin, executable, lines } from '../../support/sandbox.js';
import {
  ask,
  createCleanFork,
  expectNoAttemptLeft,
  expectUpgraded,
  follow,
  MERGED,
  OURS,
  refusal,
  stop,
  upgrade,
} from '../../support/upgrade-scenarios.js';

function promoteCleanly(more = {}) {
  const { sandbox, upstream, fork } = createCleanFork(more);
  const origin = addOrigin(sandbox, fork);
  const before = fork.head();
  const validated = fork.head(upgrade(fork).branch);
  return { upstream, fork, origin, before, validated, promoted: upgrade(fork, '--promote') };
}

test('promotion moves the branch to exactly the validated commit, keeps a backup, and does not push', () => {
  const { fork, origin, before, validated, promoted } = promoteCleanly();
  expect([fork.head(), fork.head(promoted.backup), origin.head('main')]).toEqual([validated, before, before]);
  expectUpgraded(fork);
  follow(fork, promoted.pushCommand);
  expect(origin.head('main')).toBe(validated);
});

test('--push is never forced, even where the configuration would force it', () => {
  const { sandbox, fork } = createCleanFork();
  const origin = addOrigin(sandbox, fork);
  fork.git('config', 'remote.origin.push', '+refs/heads/*:refs/heads/*');
  sandbox.git('clone', '-q', origin.dir, 'teammate');
  const theirs = sandbox.at('teammate').commit({ 'team.txt': 'team\n' });
  sandbox.at('teammate').git('push', '-q');
  upgrade(fork);
  const { status, pushed, error } = stop(fork, '--promote', '--push');
  expect([status, pushed, error.code, origin.head('main')]).toEqual(['promoted', false, 'push-failed', theirs]);
  follow(fork, error.hints[0]);
  expect(origin.git('show', 'main:team.txt', 'main:new.txt')).toBe('team\nnew file');
});

test('--push never defaults to upstream, under whichever name', () => {
  const { upstream, fork } = createCleanFork();
  const tip = upstream.head();
  upstream.git('switch', '-q', '--detach');
  fork.git('remote', 'add', 'origin', `${upstream.dir}/`);
  upgrade(fork);
  expect(stop(fork, '--promote', '--push').error.code).toBe('push-failed');
  expect(upstream.head('main')).toBe(tip);
});

test('untracked and ignored files that upstream starts tracking are named, and untouched', () => {
  const { upstream, fork } = createCleanFork({ theirs: { 'data/a.txt': 'a\n', cache: 'a file\n' } });
  upstream.write({ 'settings.local': 'theirs\n' }).git('add', '-f', 'settings.local');
  upstream.commit();
  const mine = { 'new.txt': 'mine\n', 'settings.local': 'mine\n', data: 'mine\n', 'cache/deep/a.local': 'mine\n' };
  const before = fork.write(mine).head();
  expect(refusal(fork, '--in-place').code).toBe('untracked-in-the-way');
  upgrade(fork);
  const { message } = refusal(fork, '--promote');
  for (const path of Object.keys(mine))
    expect([message, fork.read(path)]).toEqual([expect.stringContaining(path), 'mine\n']);
  expect(fork.head()).toBe(before);

  for (const path of Object.keys(mine)) fork.write({ [path]: null });
  upgrade(fork, '--promote');
  expectUpgraded(fork);
});

test('what is inside a submodule is in the way of a file that replaces it', () => {
  const { upstream, fork } = createCleanFork();
  upstream.git('update-index', '--add', '--cacheinfo', `160000,${upstream.head()},lib`);
  upstream.git('commit', '-qm', 'Add a submodule');
  upgrade(fork);
  upgrade(fork, '--promote');
  fork.write({ 'lib/work.txt': 'mine\n' });
  upstream.commit({ lib: 'a file\n' });
  upgrade(fork);
  expect(refusal(fork, '--promote').message).toContain('lib/work.txt');
});

test('promotion overwrites no uncommitted edit, even one that git was told to hide', () => {
  const { fork } = createCleanFork();
  upgrade(fork);
  fork.write({ 'app.txt': 'local settings\n' });
  for (const flag of ['--no-skip-worktree', '--assume-unchanged', '--skip-worktree']) {
    fork.git('update-index', flag, 'app.txt');
    expect(refusal(fork, '--promote')).toMatchObject({
      code: 'uncommitted-changes',
      message: expect.stringContaining('app.txt'),
    });
  }
  expect(fork.read('app.txt')).toBe('local settings\n');
  fork.write({ 'app.txt': null });
  upgrade(fork, '--promote');
  expectUpgraded(fork);
});

test('a sparse checkout stays sparse', () => {
  const { fork } = createCleanFork({ base: { 'far/a.txt': 'a\n' }, theirs: { 'far/a.txt': 'b\n' } });
  fork.git('sparse-checkout', 'set', 'near', '.forkline');
  upgrade(fork);
  upgrade(fork, '--promote');
  expectUpgraded(fork);
  expect([fork.exists('far'), fork.git('show', 'HEAD:far/a.txt')]).toEqual([false, 'b']);
});

test('commits that the real branch gained are merged in and validated before promotion', () => {
  const { sandbox, fork } = createCleanFork({ manifest: { checks: ['git rev-parse HEAD > "$HOME/checked"'] } });
  const { worktree } = upgrade(fork);
  const gained = fork.commit({ 'app.txt': lines(9, { 1: 'ours', 9: 'later' }), 'later.txt': 'later\n' });
  expect(refusal(fork, '--promote').code).toBe('real-branch-moved');
  expect(stop(fork, '--resume').conflicts).toEqual(['app.txt']);
  fork.at(worktree).git('merge', '--abort');
  fork.at(worktree).write({ 'other.txt': 'staged\n' }).git('add', 'other.txt');
  expect(stop(fork, '--resume').conflicts).toEqual(['app.txt']);
  fork.at(worktree).write({ 'app.txt': MERGED });
  upgrade(fork, '--resume');
  expect(upgrade(fork, '--promote').before).toBe(gained);
  expect([`${fork.head()}\n`, fork.read('later.txt'), fork.head('HEAD^2')]).toEqual([
    sandbox.read('home/checked'),
    'later\n',
    gained,
  ]);
});

test('a commit that the real branch dropped is not brought back', () => {
  const { fork } = createCleanFork();
  fork.commit({ 'secret.txt': 'oops\n' });
  upgrade(fork);
  fork.git('reset', '-q', '--hard', 'HEAD^');
  for (const flag of ['--promote', '--resume']) expect(refusal(fork, flag).code).toBe('real-branch-rewritten');
});

test('edits and commits after validation need --resume', () => {
  const { fork } = createCleanFork();
  const worktree = fork.at(upgrade(fork).worktree).write({ 'other.txt': 'late\n' });
  expect(refusal(fork, '--promote').code).toBe('changed-since-validation');
  const late = worktree.commit();
  follow(fork, /forkline upgrade --resume.*/.exec(refusal(fork, '--promote').hints[0])[0]);
  expect(upgrade(fork, '--promote').commit).toBe(late);
});

test('rollback resets an unpushed promotion, keeps its commit, and overwrites nothing', () => {
  const { fork, before, validated } = promoteCleanly();
  fork.write({ 'new.txt': 'edited\n' });
  expect(ask(fork, 2, 'rollback').error.code).toBe('uncommitted-changes');
  fork.git('checkout', 'new.txt');
  fork.write({ 'other.txt': 'draft\n' });
  expect(ask(fork, 0, 'rollback')).toMatchObject({ method: 'reset', commit: before });
  expect([fork.head(), fork.status()]).toEqual([before, ' M other.txt']);
  expect(fork.git('for-each-ref', '--points-at', validated)).toContain('refs/forkline/rolled-back/');
  expect(ask(fork, 2, 'rollback').error.code).toBe('nothing-to-roll-back');
});

test.each([
  ['later commits', (fork) => fork.commit({ 'other.txt': 'later\n' })],
  ['a push', (fork) => fork.git('push', '-q')],
])('after %s, rollback reverts, and the next upgrade offers the changes again', (_, goOn) => {
  const { fork, origin } = promoteCleanly();
  goOn(fork);
  const [tip, other, published] = [fork.head(), fork.read('other.txt'), origin.head('main')];
  expect(ask(fork, 0, 'rollback').method).toBe('revert');
  expect([fork.head('HEAD^'), origin.head('main'), fork.status()]).toEqual([tip, published, '']);
  expect([fork.read('app.txt'), fork.exists('new.txt'), fork.exists('old.txt')]).toEqual([OURS, false, true]);

  upgrade(fork);
  upgrade(fork, '--promote');
  expectUpgraded(fork);
  expect([fork.read('other.txt'), upgrade(fork).status]).toEqual([other, 'up-to-date']);
});

test('a rollback that conflicts is an attempt, finished like any other', () => {
  const { fork } = promoteCleanly();
  const later = fork.commit({ 'app.txt': lines(9, { 1: 'ours', 9: 'theirs, improved' }) });
  const { conflicts, worktree } = ask(fork, 1, 'rollback');
  expect([conflicts, fork.head()]).toEqual([['app.txt'], later]);
  fork.at(worktree).write({ 'app.txt': OURS });
  upgrade(fork, '--resume');
  const { stdout } = fork.forkline('upgrade', '--promote');
  expect(stdout).toMatch(/^Rolled back/);
  expect(stdout).not.toContain('forkline rollback');
  expect([fork.head('HEAD^'), fork.exists('new.txt')]).toEqual([later, false]);
  expectNoAttemptLeft(fork);
  expect(upgrade(fork, '--dry-run').files.map((file) => file.path)).toEqual(['app.txt', 'new.txt', 'old.txt']);
});

test('a push that was cut short counts as a push', () => {
  const { sandbox, fork } = createCleanFork();
  const origin = addOrigin(sandbox, fork);
  // The remote has the commit, and neither git nor forkline lives to note that.
  origin.write({ 'hooks/post-receive': executable('#!/bin/sh\nkill -9 0\n') });
  upgrade(fork);
  return fork.start('upgrade', '--promote', '--push').done.then(() => {
    expect(fork.head('origin/main')).not.toBe(origin.head('main'));
    expect(ask(fork, 0, 'rollback').method).toBe('revert');
  });
});

test('two promotions roll back one at a time', () => {
  const { upstream, fork, before, validated } = promoteCleanly();
  upstream.commit({ 'second.txt': 'second\n' });
  upgrade(fork);
  upgrade(fork, '--promote');
  expect([ask(fork, 0, 'rollback').commit, ask(fork, 0, 'rollback').commit]).toEqual([validated, before]);
});

test('upstream under another protocol is no place to push to', () => {
  const { fork } = createCleanFork();
  fork.git('remote', 'set-url', 'upstream', 'https://forge.invalid/Acme/starter');
  fork.git('remote', 'add', 'origin', 'git@forge.invalid:acme/starter.git');
  upgrade(fork, '--no-fetch');
  expect(upgrade(fork, '--promote').pushCommand).toBeUndefined();
});

test('--target-branch never leads to the attempt of another branch', () => {
  const { fork } = createCleanFork();
  fork.git('branch', 'release');
  upgrade(fork);
  expect(refusal(fork, '--promote', '--target-branch', 'release').code).toBe('no-attempt');
  upgrade(fork, '--promote', '--target-branch', 'main');
  expectUpgraded(fork);
});

test('rollback keeps a skip that was recorded after the promotion', () => {
  const { upstream, fork } = createCleanFork();
  const early = upstream.commit({ 'early.txt': 'early\n' }, 'Add an early feature');
  ask(fork, 0, 'skip', early);
  upgrade(fork);
  upgrade(fork, '--promote');
  const late = upstream.commit({ 'late.txt': 'late\n' }, 'Add a late feature');
  ask(fork, 0, 'skip', late);
  ask(fork, 0, 'rollback');
  expect(JSON.parse(fork.read('.forkline/state.json')).skips.map(({ to }) => to)).toEqual([early, late]);
});
