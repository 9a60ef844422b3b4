import { expect, test } from 'vitest';
import { addOrigin, createFork, executable, lines, PLAIN_PROCESSES } from '../../support/sandbox.js';

const scenario = {
  base: {
    'app.txt': lines(9),
    'brand/logo.txt': lines(9, {}, 'logo'),
    'brand/old.txt': 'old\n',
    'docs/guide.txt': lines(9, {}, 'guide'),
    'run.sh': 'echo\n',
  },
  ours: { 'app.txt': lines(9, { 1: 'renderBilling()' }), 'brand/logo.txt': 'ours\n', 'docs/guide.txt': 'our guide\n' },
  theirs: {
    'app.txt': lines(9, { 9: 'upstream' }),
    'brand/logo.txt': 'theirs\n',
    'brand/old.txt': null,
    'brand/new.txt': 'brand new\n',
    'docs/guide.txt': 'their guide\n',
    'run.sh': executable('echo\n'),
  },
  manifest: {
    rules: {
      'brand/**': 'keep-ours',
      'docs/**': 'accept-upstream',
      'app.txt': { intent: 'Adds the billing tab', mustPreserve: ['renderBilling('] },
    },
    checks: ['grep -q upstream app.txt'],
  },
};

function expectObeyed(fork) {
  expect(fork.read('app.txt')).toBe(lines(9, { 1: 'renderBilling()', 9: 'upstream' }));
  expect(fork.read('brand/logo.txt')).toBe('ours\n');
  expect(fork.exists('brand/old.txt')).toBe(true);
  expect(fork.exists('brand/new.txt')).toBe(false);
  expect(fork.read('docs/guide.txt')).toBe('their guide\n');
  expect(fork.tree()['run.sh']).toMatch(/^100755/);
  expect(fork.head('HEAD^2')).toBe(fork.head('upstream/main'));
  expect(fork.status()).toBe('');
}

test('git merge obeys the rules, and says what they passed over', () => {
  const fork = createFork({ ...scenario, install: false }).fork.with(PLAIN_PROCESSES);
  expect(fork.forkline('install').status).toBe(0);
  const merge = fork.tryGit('merge', 'upstream/main');
  expect(merge.status, merge.output).toBe(0);
  expect(merge.stderr).toMatch(/passed over\n {2}brand\/logo.txt/);
  expect(merge.stderr).toMatch(/discarded by accept-upstream\n {2}docs\/guide.txt/);
  expectObeyed(fork);
});

test('upgrade validates aside, promotion moves the branch, and rollback moves it back', () => {
  const fork = createFork(scenario).fork.with(PLAIN_PROCESSES);
  const before = fork.head();
  const { json } = fork.forkline('upgrade', '--json');
  expect(json).toMatchObject({ status: 'ready', verified: true, target: fork.head('upstream/main') });
  expect(fork.head()).toBe(before);

  expect(fork.forkline('upgrade', '--promote').status).toBe(0);
  expectObeyed(fork);
  expect(fork.at(json.worktree).exists('.')).toBe(false);
  expect(fork.forkline('upgrade', '--json').json.status).toBe('up-to-date');

  expect(fork.forkline('rollback').status).toBe(0);
  expect([fork.head(), fork.status()]).toEqual([before, '']);
});

test('a conflict is resolved by hand, to the same tree both ways', () => {
  const conflicting = { ...scenario, theirs: { ...scenario.theirs, 'app.txt': lines(9, { 1: 'upstream' }) } };
  const resolved = { 'app.txt': lines(9, { 1: 'upstream renderBilling()' }) };

  const plain = createFork(conflicting).fork;
  expect(plain.tryGit('merge', 'upstream/main').status).toBe(1);
  expect(plain.read('app.txt')).toContain('<<<<<<< fork\nrenderBilling()\n=======\nupstream\n>>>>>>> upstream/main');
  expect(plain.forkline('resolve', '--json').json.conflicts).toEqual(['app.txt']);
  plain.commit(resolved);

  const { sandbox, fork } = createFork(conflicting);
  const origin = addOrigin(sandbox, fork);
  const { json } = fork.forkline('upgrade', '--json');
  expect(json).toMatchObject({ status: 'conflicts', conflicts: ['app.txt'] });
  fork.at(json.worktree).write(resolved);
  expect(fork.forkline('upgrade', '--resume', '--json').json.status).toBe('ready');
  expect(fork.forkline('upgrade', '--promote', '--push').status).toBe(0);

  expect({ ...fork.tree(), 'forkline.json': '' }).toEqual({ ...plain.tree(), 'forkline.json': '' });
  expect(origin.head('main')).toBe(fork.head());
});

test("a teammate's branch is merged as git alone merges it", () => {
  const { fork } = createFork(scenario);
  fork.git('switch', '-qc', 'feature');
  fork.commit({ 'brand/logo.txt': 'teammate\n' });
  fork.git('switch', '-q', 'main');
  fork.commit({ 'brand/logo.txt': 'mine\n' });
  expect(fork.tryGit('merge', 'feature').status).toBe(1);
  expect(fork.read('brand/logo.txt')).toBe('<<<<<<< HEAD\nmine\n=======\nteammate\n>>>>>>> feature\n');
});

test('pre-push refuses a commit that lost a pattern', () => {
  const { sandbox, fork } = createFork(scenario);
  addOrigin(sandbox, fork);
  fork.commit({ 'other.txt': 'fine\n' });
  expect(fork.tryGit('push').status).toBe(0);
  fork.commit({ 'app.txt': lines(9) });
  const push = fork.tryGit('push');
  expect(push.status).toBe(1);
  expect(push.stderr).toMatch(/app.txt no longer holds {2}renderBilling\(\n.*Adds the billing tab/);
});
