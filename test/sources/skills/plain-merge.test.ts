import { expect, test } from 'vitest';
import { addOrigin, lines } from '../../support/sandbox.js';
import { createSkillFork, editLine, land, publish, readStates } from '../../support/skills.js';

test('git merge of a skill obeys the rules, and is recorded without moving the base', () => {
  const { fork } = createSkillFork({ manifest: { rules: { 'app.txt': 'keep-ours' } }, install: true });
  fork.git('merge', '--no-edit', 'upstream/skill/telegram');
  expect(fork.read('app.txt')).toBe(lines(30, { 1: 'mine' }));
  expect(fork.exists('telegram.txt')).toBe(true);
  expect(JSON.parse(fork.read('.forkline/state.json'))).toEqual({
    version: 1,
    skills: { telegram: { commit: fork.head('upstream/skill/telegram'), remote: 'upstream' } },
  });
  expect(fork.status()).toBe('');
});

test('git merge of an old skill does not undo upstream changes under accept-upstream', () => {
  const manifest = { rules: { 'app.txt': 'accept-upstream' } };
  const { fork, upstream } = createSkillFork({ ours: {}, manifest, install: true });
  upstream.commit(editLine(upstream, 'app.txt', 30, 'core'));
  fork.git('pull', '-q', '--no-edit', 'upstream', 'main');
  fork.git('merge', '--no-edit', 'upstream/skill/telegram');
  expect(fork.read('app.txt')).toBe(lines(30, { 10: 'use telegram', 30: 'core' }));
});

test('git merge of a newer version brings a removed skill back whole', async () => {
  const { fork, upstream } = createSkillFork({ install: true });
  publish(upstream, 'skill/telegram-swarm', { 'swarm.txt': 'swarm\n' }, 'skill/telegram');
  fork.git('merge', '--no-edit', 'upstream/skill/telegram');
  await land(fork, 'remove', ['telegram']);
  const dependent = fork.tryGit('merge', '--no-edit', 'upstream/skill/telegram-swarm');
  expect(dependent.status).not.toBe(0);
  expect(dependent.stderr).toContain('forkline skills add telegram-swarm');
  expect(fork.status()).toBe('');

  publish(upstream, 'skill/telegram', { 'more.txt': 'more\n' });
  fork.git('pull', '--no-edit', 'upstream', 'skill/telegram');
  expect(fork.read('app.txt')).toBe(lines(30, { 1: 'mine', 10: 'use telegram' }));
  expect([fork.exists('telegram.txt'), fork.exists('more.txt')]).toEqual([true, true]);
  expect(await readStates(fork)).toMatchObject({ telegram: 'current' });
});

test("of a further remote, skill branches obey the rules and teammates' branches do not", () => {
  const manifest = { rules: { 'app.txt': 'keep-ours' }, skills: { remotes: [{ remote: 'origin' }] } };
  const { fork, sandbox } = createSkillFork({ manifest, install: true });
  addOrigin(sandbox, fork);
  publish(fork, 'teammate', editLine(fork, 'app.txt', 5, 'teammate'));
  publish(fork, 'skill/ours', { ...editLine(fork, 'app.txt', 15, 'skill'), 'ours.txt': 'ours\n' }, 'upstream/main');
  fork.git('push', '-q', '--no-verify', 'origin', 'teammate', 'skill/ours');
  fork.commit(editLine(fork, 'app.txt', 30, 'later'));
  fork.git('merge', '--no-edit', 'origin/teammate');
  fork.git('merge', '--no-edit', 'origin/skill/ours');
  expect(fork.read('app.txt')).toBe(lines(30, { 1: 'mine', 5: 'teammate', 30: 'later' }));
  expect(fork.exists('ours.txt')).toBe(true);
});
