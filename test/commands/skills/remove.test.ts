import { expect, test } from 'vitest';
import { renderUpgrade } from '../../../src/commands/shared/print-attempt.js';
import { renderWhole } from '../../../src/report/terminal/page.js';
import { lines } from '../../support/sandbox.js';
import {
  createSkillFork,
  editLine,
  feature,
  land,
  mergeInto,
  publish,
  readSkills,
  readStates,
  squash,
} from '../../support/skills.js';

test.each(['merge', 'squash'])('remove, upgrade, and add a newer version, with %s history', async (history) => {
  const { fork, upstream } = createSkillFork({ manifest: { history } });
  upstream.commit(editLine(upstream, 'app.txt', 25, 'came along'));
  mergeInto(upstream, 'skill/telegram', 'main');
  await land(fork, 'add', ['telegram']);
  fork.commit(editLine(fork, 'app.txt', 5, 'mine too'));
  const kept = { 1: 'mine', 5: 'mine too', 25: 'came along' };

  await land(fork, 'remove', ['telegram']);
  expect(fork.read('app.txt')).toBe(lines(30, kept));
  expect(fork.exists('telegram.txt')).toBe(false);
  expect(await readStates(fork)).toMatchObject({ telegram: 'available' });

  upstream.commit(editLine(upstream, 'app.txt', 30, 'core'));
  mergeInto(upstream, 'skill/telegram', 'main');
  publish(upstream, 'skill/telegram', { 'more.txt': 'more\n' });
  await land(fork, 'upgrade', { skills: true });
  expect(fork.read('app.txt')).toBe(lines(30, { ...kept, 30: 'core' }));

  await land(fork, 'add', ['telegram']);
  expect(fork.read('app.txt')).toBe(lines(30, { ...kept, 10: 'use telegram', 30: 'core' }));
  expect([fork.exists('telegram.txt'), fork.exists('more.txt')]).toEqual([true, true]);
  expect(await readStates(fork)).toMatchObject({ telegram: 'current' });
});

test('remove refuses while another skill needs it, and takes both out together', async () => {
  const { fork, upstream } = createSkillFork();
  const before = fork.tree();
  publish(upstream, 'skill/telegram-swarm', feature('swarm', 15, { 10: 'use telegram' }), 'skill/telegram');
  fork.git('pull', '-q', '--no-edit', 'upstream', 'skill/telegram-swarm');
  const installed = fork.tree();
  const refused = fork.forkline('skills', 'remove', 'telegram', '--json');
  expect([refused.status, refused.json.error.code]).toEqual([2, 'skill-needed']);

  await land(fork, 'remove', ['telegram', 'telegram-swarm']);
  expect(fork.tree()).toEqual(before);
  await land(fork, 'add', ['telegram-swarm']);
  expect(fork.tree()).toEqual(installed);
  await land(fork, 'remove', ['telegram-swarm']);
  expect(fork.read('app.txt')).toBe(lines(30, { 1: 'mine', 10: 'use telegram' }));
  expect(await readStates(fork)).toMatchObject({ telegram: 'current', 'telegram-swarm': 'available' });
});

test.each(['merge', 'squash'])(
  'what the user, upstream or another skill made too stays, with %s history',
  async (history) => {
    const { fork, upstream } = createSkillFork({
      ours: { 'app.txt': lines(30, { 5: 'also mine' }) },
      manifest: { history },
    });
    const shared = { 5: 'also mine', 15: 'also core' };
    publish(upstream, 'skill/telegram', { ...feature('telegram', 10, shared), 'shared.txt': 'shared\n' });
    publish(upstream, 'skill/voice', { 'shared.txt': 'shared\n' });
    await land(fork, 'add', ['telegram', 'voice']);
    upstream.commit(editLine(upstream, 'app.txt', 15, 'also core'));
    await land(fork, 'upgrade');
    await land(fork, 'remove', ['telegram']);
    expect(fork.read('app.txt')).toBe(lines(30, { ...shared, 20: 'use voice' }));
    expect([fork.exists('shared.txt'), fork.exists('telegram.txt')]).toEqual([true, false]);
  },
);

test("the user's edit to a skill's file is a conflict, even under accept-upstream", () => {
  const { fork } = createSkillFork({ manifest: { rules: { '*.txt': 'accept-upstream' } } });
  fork.git('merge', '-q', '--no-edit', 'upstream/skill/telegram');
  fork.commit(editLine(fork, 'telegram.txt', 3, 'my edit'));
  const { status, json } = fork.forkline('skills', 'remove', 'telegram', '--json');
  expect([status, json.conflicts]).toEqual([1, ['telegram.txt']]);
  expect(fork.at(json.worktree).read('telegram.txt')).toContain('my edit');
  expect(fork.at(json.worktree).read('app.txt')).toBe(lines(30, { 1: 'mine' }));
});

test('a skill squashed by hand is removed whole, also after an update', async () => {
  const { fork, upstream } = createSkillFork();
  const before = fork.tree();
  squash(fork, 'upstream/skill/telegram');
  squash(fork, 'upstream/skill/voice');
  publish(upstream, 'skill/voice', { 'more.txt': 'more\n' });
  await land(fork, 'update', { all: true });
  await land(fork, 'remove', ['telegram', 'voice']);
  expect(fork.tree()).toEqual(before);
  expect(await readStates(fork)).toEqual({ telegram: 'available', voice: 'available' });
});

test('a removed skill that lands in core stays out until it is added', async () => {
  const { fork, upstream } = createSkillFork();
  fork.git('merge', '-q', '--no-edit', 'upstream/skill/telegram');
  await land(fork, 'remove', ['telegram']);
  mergeInto(upstream, 'main', 'skill/telegram');
  upstream.commit({
    ...editLine(upstream, 'telegram.txt', 3, 'polished'),
    ...editLine(upstream, 'app.txt', 30, 'core'),
  });
  await land(fork, 'upgrade');
  expect(fork.exists('telegram.txt')).toBe(false);
  expect(await readSkills(fork)).toMatchObject({ telegram: { state: 'in-core', removed: true } });

  await land(fork, 'add', ['telegram']);
  expect(fork.read('telegram.txt')).toBe(upstream.read('telegram.txt'));
  expect(fork.read('app.txt')).toBe(lines(30, { 1: 'mine', 10: 'use telegram', 30: 'core' }));
});

test('a skill whose branch is gone can still be removed', async () => {
  const { fork, upstream } = createSkillFork();
  const before = fork.tree();
  await land(fork, 'add', ['telegram']);
  upstream.git('branch', '-D', 'skill/telegram');
  expect(await readSkills(fork)).toMatchObject({ telegram: { state: 'current', gone: true } });
  const result = await land(fork, 'remove', ['telegram']);
  expect(renderWhole(renderUpgrade(result))).toContain('1 removed');
  expect(renderWhole(renderUpgrade(result)) + fork.at('/').read(result.report)).not.toMatch(/removed upstream/i);
  expect(fork.tree()).toEqual(before);
  expect(await readStates(fork)).toEqual({ voice: 'available' });
});
