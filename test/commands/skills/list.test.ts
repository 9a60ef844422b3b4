import { expect, test } from 'vitest';
import { createFork, lines } from '../../support/sandbox.js';
import {
  BASE,
  createSkillFork,
  editLine,
  land,
  mergeInto,
  publish,
  readSkills,
  readStates,
  squash,
} from '../../support/skills.js';

test('a skill merged by hand is outdated by its own commits only', async () => {
  const { fork, upstream } = createSkillFork();
  fork.git('merge', '-q', '--no-edit', 'upstream/skill/telegram');
  upstream.commit({ 'core.txt': 'core\n' });
  mergeInto(upstream, 'skill/telegram', 'main');
  expect(await readStates(fork)).toEqual({ telegram: 'current', voice: 'available' });

  publish(upstream, 'skill/telegram', { 'two.txt': 'two\n' });
  publish(upstream, 'skill/telegram', { 'three.txt': 'three\n' });
  mergeInto(upstream, 'main', 'skill/voice');
  mergeInto(upstream, 'skill/voice', 'main');
  expect(fork.forkline('skills', 'list', '--json').json.skills).toMatchObject([
    { name: 'telegram', state: 'outdated', newCommits: 2 },
    { name: 'voice', state: 'in-core', newCommits: 0 },
  ]);
  expect(fork.forkline('skills', 'list').stdout).toMatch(/telegram +outdated +2 new commits\n +voice +in-core\n/);
});

test.each(['telegram-swarm', 'bots'])('having telegram does not make %s installed', async (name) => {
  const { fork, upstream } = createSkillFork();
  const dated = (day) => upstream.with({ GIT_AUTHOR_DATE: `2030-01-0${day}T00:00:00Z` });
  publish(dated(1), `skill/${name}`, { 'swarm.txt': 'swarm\n' }, 'skill/telegram');
  fork.git('merge', '-q', '--no-edit', 'upstream/skill/telegram');
  expect(await readStates(fork)).toMatchObject({ telegram: 'current', [name]: 'available' });

  publish(dated(2), 'skill/telegram', { 'fix.txt': 'fix\n' });
  expect(await readSkills(fork)).toMatchObject({
    telegram: { state: 'outdated', newCommits: 1, requires: [] },
    [name]: { state: 'available', requires: ['telegram'] },
  });
});

test('skills that merged the same side branch are unrelated', async () => {
  const { fork, upstream } = createSkillFork();
  publish(upstream, 'fix', { 'fix.txt': 'fix\n' });
  for (const name of ['telegram', 'voice']) mergeInto(upstream, `skill/${name}`, 'fix');
  fork.git('pull', '-q', '--no-edit', 'upstream', 'skill/telegram');
  expect(await readSkills(fork)).toMatchObject({
    telegram: { state: 'current', requires: [] },
    voice: { state: 'available', requires: [] },
  });
});

test('a skill squashed by hand is recognised by its content, also after edits', async () => {
  const { fork, upstream } = createSkillFork();
  publish(upstream, 'skill/telegram', { 'telegram.txt': lines(12, { 2: 'second' }, 'telegram') });
  fork.git('fetch', '-q', 'upstream');
  squash(fork, 'upstream/skill/telegram');
  fork.commit(editLine(fork, 'telegram.txt', 6, 'my edit'));
  expect(await readStates(fork)).toEqual({ telegram: 'current', voice: 'available' });

  publish(upstream, 'skill/telegram', { 'telegram.txt': lines(12, { 2: 'third' }, 'telegram') });
  expect(await readStates(fork)).toEqual({ telegram: 'outdated1', voice: 'available' });
  await land(fork, 'update', ['telegram']);
  expect(fork.read('telegram.txt')).toBe(lines(12, { 2: 'third', 6: 'my edit' }, 'telegram'));
});

test('a line or a chore in common is no sign of a skill', async () => {
  const { fork, upstream } = createSkillFork();
  const chore = { 'chore.txt': lines(100, {}, 'chore') };
  publish(upstream, 'skill/small', { 'small.txt': 'small\n' });
  publish(upstream, 'skill/small', chore);
  upstream.commit(chore);
  fork.commit({ ...chore, ...editLine(fork, 'app.txt', 10, 'use telegram') });
  expect(await readStates(fork)).toEqual({ small: 'available', telegram: 'available', voice: 'available' });
});

test('a skill that upstream squashed into its main line is in-core', async () => {
  const { fork, upstream } = createSkillFork();
  squash(upstream, 'skill/voice');
  expect(await readStates(fork)).toEqual({ telegram: 'available', voice: 'in-core' });
  const add = fork.forkline('skills', 'add', 'voice', '--json');
  expect([add.status, add.json.error.code]).toEqual([2, 'skill-in-core']);
});

test('a merge that was reverted by hand is available, and can be added', async () => {
  const { fork } = createSkillFork();
  fork.git('merge', '-q', '--no-edit', 'upstream/skill/telegram');
  const installed = fork.tree();
  fork.git('revert', '--no-edit', '-m1', 'HEAD');
  expect(await readStates(fork)).toMatchObject({ telegram: 'available' });
  await land(fork, 'add', ['telegram']);
  expect(fork.tree()).toEqual(installed);
});

test('a further remote, with a prefix of its own, is added and fetched', async () => {
  const { fork, upstream, sandbox } = createSkillFork();
  sandbox.git('clone', '-q', upstream.dir, 'community');
  const community = sandbox.at('community');
  community.git('branch', 'addon-telegram', 'origin/skill/telegram');
  publish(community, 'addon-voice', { 'other-voice.txt': 'other\n' });
  publish(community, 'addon-constructor', { 'built.txt': 'built\n' });
  const remotes = [
    { remote: 'community', url: community.dir, prefix: 'addon-' },
    { remote: 'lost', url: sandbox.path('nowhere') },
  ];
  fork.commit({ 'forkline.json': { upstream: { branch: 'main' }, skills: { remotes } } });
  const { notices } = await land(fork, 'add', ['community/voice', 'constructor']);
  expect(notices).toMatchObject([{ code: 'skill-remote-not-fetched' }]);
  expect(await readStates(fork)).toEqual({
    'community/voice': 'current',
    constructor: 'current',
    telegram: 'available',
    voice: 'available',
  });
});

test('offline, the list rests on what was fetched before, and says so', () => {
  const { fork, sandbox } = createSkillFork();
  fork.git('remote', 'set-url', 'upstream', sandbox.path('nowhere'));
  expect(fork.forkline('skills', 'list', '--json')).toMatchObject({
    status: 0,
    json: { skills: [{ name: 'telegram' }, { name: 'voice' }], notices: [{ code: 'not-fetched' }] },
  });
  fork.git('update-ref', '-d', 'refs/remotes/upstream/main');
  expect(fork.forkline('skills', 'list', '--json').json.error.code).toBe('upstream-unreachable');
});

test('the prefix is configurable, and an empty list says where it looked', async () => {
  const { fork, upstream } = createFork({ base: BASE, manifest: { skills: { prefix: 'extras' } }, install: false });
  publish(upstream, 'skill/ignored', { 'a.txt': 'a\n' });
  expect(fork.forkline('skills', 'list').stdout).toContain('No branch matches upstream/extras/*');
  publish(upstream, 'extras/chat/$(irc)', { 'b.txt': 'b\n' });
  expect(await readStates(fork)).toEqual({ 'chat/$(irc)': 'available' });
});
