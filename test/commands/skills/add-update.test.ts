import { expect, test } from 'vitest';
import { upgrade } from '../../../src/commands/upgrade/upgrade.js';
import { lines } from '../../support/sandbox.js';
import {
  BASE,
  createSkillFork,
  editLine,
  land,
  mergeInto,
  publish,
  readSkills,
  readStates,
} from '../../support/skills.js';

const codesOf = (result) => result.notices.map((notice) => notice.code);

test('add installs prerequisites first, and names what must be set up', async () => {
  const { fork, upstream } = createSkillFork({
    base: { ...BASE, 'package.json': { dependencies: { a: '1' } } },
    manifest: { install: false },
  });
  const files = {
    '.env.example': 'PORT=1\nBOT_TOKEN=sample-value\nBOT_POOL=\n',
    'package.json': { dependencies: { a: '1', grammy: '2' } },
  };
  publish(upstream, 'skill/telegram-swarm', files, 'skill/telegram');
  fork.write({ '.env': 'export BOT_POOL=secret-value\n' });

  const before = fork.head();
  const preview = fork.forkline('skills', 'add', 'skill/telegram-swarm', '--dry-run');
  expect(preview.stdout).toMatch(/\.env lacks: BOT_TOKEN\n.*package.json: grammy\n/);
  expect(preview.output).not.toMatch(/-value|BOT_POOL/);
  expect(fork.head()).toBe(before);

  const result = await land(fork, 'add', ['telegram-swarm']);
  expect(result.steps.map((step) => step.skill)).toEqual(['telegram', 'telegram-swarm']);
  expect(result).toMatchObject({ envVariables: ['BOT_TOKEN'], newDependencies: ['grammy'] });
  expect(fork.head('HEAD^2')).toBe(fork.head('upstream/skill/telegram-swarm'));
  expect(await readStates(fork)).toEqual({ telegram: 'current', 'telegram-swarm': 'current', voice: 'available' });
  expect(fork.forkline('skills', 'add', 'telegram', '--json').json.status).toBe('up-to-date');
});

test('add warns of upstream commits that come along, and of a branch far behind', () => {
  const { fork, upstream } = createSkillFork();
  upstream.run('sh', ['-c', 'for i in $(seq 60); do git commit -q --allow-empty -m $i; done']);
  mergeInto(upstream, 'skill/voice', 'main');
  const preview = (name) => fork.forkline('skills', 'add', name, '--dry-run', '--json').json;
  expect(preview('voice').notices[0].message).toContain('60 upstream commits');
  fork.git('merge', '-q', '--no-edit', 'upstream/main');
  expect(codesOf(preview('voice'))).toEqual([]);
  expect(codesOf(preview('telegram'))).toEqual(['skill-far-behind']);
});

test('bad requests are refused with the next step', () => {
  const { fork, upstream } = createSkillFork();
  fork.git('merge', '-q', '--no-edit', 'upstream/skill/telegram');
  publish(upstream, 'skill/telegram', { 'fix.txt': 'fix\n' });
  for (const [args, hint] of [
    [['add', 'telegran'], 'Did you mean "telegram"?'],
    [['update', 'voice'], 'forkline skills add voice'],
    [['update'], 'forkline skills update --all'],
    [['remove', 'voice'], 'forkline skills list'],
  ]) {
    const { status, json } = fork.forkline('skills', ...args, '--json');
    expect([status, json.error.hints[0]]).toEqual([2, hint]);
  }
});

test('update sets a conflicting skill aside, goes on, and says how to take it up', async () => {
  const { fork, upstream } = createSkillFork();
  publish(upstream, 'skill/quiet', { 'quiet.txt': 'quiet\n' });
  await land(fork, 'add', ['telegram', 'voice', 'quiet']);
  fork.commit(editLine(fork, 'telegram.txt', 3, 'my words'));
  publish(upstream, 'skill/telegram', { 'telegram.txt': lines(12, { 3: 'their text' }, 'telegram') });
  publish(upstream, 'skill/voice', { 'more.txt': 'more\n' });

  const update = fork.forkline('skills', 'update', '--all');
  expect(update.status).toBe(1);
  expect(update.stdout).toMatch(/Updated: +voice\nSet aside: telegram\nCurrent: +quiet/);
  expect(update.stdout).toContain('forkline skills update telegram');
  expect(fork.forkline('upgrade', '--promote').status).toBe(0);
  expect(await readStates(fork)).toEqual({ quiet: 'current', telegram: 'outdated1', voice: 'current' });

  const { json } = fork.forkline('skills', 'update', 'telegram', '--json');
  expect(json).toMatchObject({ status: 'conflicts', conflicts: ['telegram.txt'], updated: [] });
  fork
    .at(json.worktree)
    .write({ 'telegram.txt': lines(12, { 3: 'my words, their text' }, 'telegram') })
    .git('add', '-A');
  await land(fork, 'resume');
  expect(await readStates(fork)).toMatchObject({ telegram: 'current' });
});

test('upgrade --skills takes core and skills in one attempt, with squashed history', async () => {
  const { fork, upstream } = createSkillFork({ manifest: { history: 'squash' } });
  await land(fork, 'add', ['telegram', 'voice']);
  upstream.commit(editLine(upstream, 'app.txt', 30, 'core'));
  mergeInto(upstream, 'skill/telegram', 'main');
  publish(upstream, 'skill/telegram', { 'telegram.txt': lines(12, { 3: 'newer' }, 'telegram') });
  publish(upstream, 'skill/voice', { 'more.txt': 'more\n' });
  mergeInto(upstream, 'main', 'skill/voice');

  const partial = await upgrade({
    cwd: fork.dir,
    env: fork.env,
    skills: true,
    dryRun: true,
    exclude: ['telegram.txt'],
  });
  expect(partial.files.map(({ path }) => path)).not.toContain('telegram.txt');
  expect(partial.notices.map(({ code }) => code)).toContain('skill-put-off');
  const { steps } = await land(fork, 'upgrade', { skills: true });
  expect(steps.map(({ skill, outcome }) => [skill, outcome])).toEqual([
    [undefined, 'applied'],
    ['telegram', 'applied'],
  ]);
  expect(fork.read('app.txt')).toBe(lines(30, { 1: 'mine', 10: 'use telegram', 20: 'use voice', 30: 'core' }));
  expect(fork.read('telegram.txt')).toContain('newer');
  expect(fork.git('rev-list', '--merges', 'HEAD')).toBe('');
  expect(await readStates(fork)).toEqual({ telegram: 'current', voice: 'in-core' });
});

test('a force-pushed skill is updated from the version that the fork has', async () => {
  const { fork, upstream } = createSkillFork();
  publish(upstream, 'skill/telegram', { 'dropped.txt': 'dropped\n' });
  publish(upstream, 'skill/telegram-swarm', { 'swarm.txt': 'swarm\n' }, 'skill/telegram');
  fork.git('pull', '-q', '--no-edit', 'upstream', 'skill/telegram');
  fork.commit(editLine(fork, 'telegram.txt', 9, 'my edit'));
  upstream.commit({ 'core.txt': 'core\n' });
  upstream.git('branch', '-D', 'skill/telegram');
  publish(upstream, 'skill/telegram', {
    'app.txt': lines(30, { 10: 'use telegram' }),
    'telegram.txt': lines(12, { 2: 'amended' }, 'telegram'),
  });
  expect(await readSkills(fork)).toMatchObject({
    telegram: { state: 'outdated', newCommits: 1, rewritten: true },
    'telegram-swarm': { state: 'available' },
  });
  await land(fork, 'update', { all: true });
  expect(fork.read('telegram.txt')).toBe(lines(12, { 2: 'amended', 9: 'my edit' }, 'telegram'));
  expect([fork.exists('dropped.txt'), fork.exists('core.txt')]).toEqual([false, true]);
  expect(await readStates(fork)).toMatchObject({ telegram: 'current', 'telegram-swarm': 'available' });
});

test('accept-upstream does not let an old skill undo later upstream changes', async () => {
  const { fork, upstream } = createSkillFork({ ours: {}, manifest: { rules: { '*.txt': 'accept-upstream' } } });
  upstream.commit(editLine(upstream, 'app.txt', 30, 'core'));
  fork.git('pull', '-q', '--no-edit', 'upstream', 'main');
  await land(fork, 'add', ['telegram', 'voice']);
  expect(fork.read('app.txt')).toBe(lines(30, { 10: 'use telegram', 20: 'use voice', 30: 'core' }));
});

test('a skill that was rolled back is available, and can be added again', async () => {
  const { fork } = createSkillFork();
  await land(fork, 'add', ['telegram']);
  fork.commit({ 'later.txt': 'later\n' });
  const installed = fork.tree();
  expect(fork.forkline('rollback', '--json').json.method).toBe('revert');
  expect(await readStates(fork)).toMatchObject({ telegram: 'available' });
  await land(fork, 'add', ['telegram']);
  expect(fork.tree()).toEqual(installed);
  expect(JSON.parse(fork.read('.forkline/state.json')).rolledBack).toBeUndefined();
});

test("the fork's own branch with a skill's name is not taken for an old version of it", async () => {
  const { fork, upstream } = createSkillFork();
  publish(fork, 'skill/telegram', { 'my-addition.txt': 'mine\n' });
  fork.git('merge', '-q', '--no-edit', 'skill/telegram');
  publish(upstream, 'skill/telegram', { 'fix.txt': 'fix\n' });
  await land(fork, 'update', ['telegram']);
  expect([fork.exists('my-addition.txt'), fork.exists('fix.txt')]).toEqual([true, true]);
});
