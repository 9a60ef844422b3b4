import { expect, test } from 'vitest';
import { init, planUpgrade, promote, rollback, upgrade } from '../../src/index.js';
import { parseState } from '../../src/project/manifest/state.js';
import { createFork, createRepository, createSandbox, type Folder, lines } from '../support/sandbox.js';
import { codesOf, createCleanFork, MERGED, OURS } from '../support/upgrade-scenarios.js';

const STATE = '.forkline/state.json';
const at = (folder: Folder, options = {}) => ({ cwd: folder.dir, env: folder.env, ...options });
const readState = (folder: Folder) => JSON.parse(folder.read(STATE));

async function take(folder: Folder, options = {}) {
  const result = await upgrade(at(folder, options));
  expect(result.status).toBe('ready');
  await promote(at(folder));
  return result;
}

test('each of two templates has its own base, left-out files and rollback', async () => {
  const sandbox = createSandbox();
  const filesOf = (name) =>
    Object.fromEntries([...'abcd'].map((file) => [`${name}/${file}`, lines(30, {}, name + file)]));
  const [site, ops] = ['site', 'ops'].map((name) => createRepository(sandbox, name, filesOf(name)));
  ops.git('branch', '-m', 'trunk');
  const app = createRepository(sandbox, 'app', { ...filesOf('site'), ...filesOf('ops') });
  await init(at(app, { url: site.dir }));
  app.commit();
  const first = readState(app).upstream;
  const second = { upstreamRemote: 'ops' };
  const onTrunk = { ...second, upstreamBranch: 'trunk' };
  app.git('remote', 'add', 'ops', ops.dir);
  await expect(upgrade(at(app, onTrunk))).rejects.toMatchObject({ code: 'unrelated-history' });
  await expect(upgrade(at(app, { ...onTrunk, base: first.commit }))).rejects.toMatchObject({ code: 'foreign-base' });

  expect(codesOf(await init(at(app, onTrunk)))).toContain('further-upstream');
  app.commit();
  const opsBase = ops.head();
  ops.commit({ 'ops/e': 'new\n', 'ops/f': 'later\n' });
  await take(app, { ...second, exclude: ['ops/f'] });
  expect(readState(app)).toEqual({
    version: 1,
    upstream: first,
    remotes: { ops: { upstream: { commit: ops.head(), branch: 'trunk' }, deferred: { 'ops/f': opsBase } } },
  });
  site.commit({ 'site/e': 'new\n' });
  await take(app);
  await take(app, second);
  expect(['site/a', 'site/e', 'ops/a', 'ops/e', 'ops/f'].filter((file) => !app.exists(file))).toEqual([]);

  app.commit({ 'own.txt': 'own\n' });
  await rollback(at(app));
  expect([app.exists('ops/f'), readState(app).upstream.commit]).toEqual([false, site.head()]);
  expect((await planUpgrade(at(app, second))).files.map(({ path }) => path)).toEqual(['ops/f']);
});

test('a mirror shares the first record, and its own commits are no force-push', async () => {
  const { sandbox, upstream, fork } = createCleanFork();
  await take(fork);
  sandbox.git('clone', '-q', upstream.dir, 'mirror');
  const commit = sandbox.at('mirror').commit({ 'mirrored.txt': 'x\n' });
  fork.git('remote', 'add', 'mirror', sandbox.path('mirror'));
  await take(fork, { upstreamRemote: 'mirror' });
  expect(readState(fork)).toEqual({ version: 1, upstream: { commit, branch: 'main', remote: 'mirror' } });
  upstream.commit({ 'later.txt': 'x\n' });
  expect((await planUpgrade(at(fork))).files.map(({ path }) => path)).toEqual(['later.txt']);
});

test("a further remote's record holds only commit ids", () => {
  const state = { version: 1, remotes: { ops: { upstream: { commit: '--all' } } } };
  expect(() => parseState(Buffer.from(JSON.stringify(state)))).toThrow('whole commit id');
});

test('from a release on its own branch, a later release replaces it, and anything else goes on top', async () => {
  const { upstream, fork } = createFork({
    base: { VERSION: '1.0.0\n', 'auth.txt': lines(9) },
    manifest: { track: 'tags' },
    install: false,
  });
  const cut = (branch, files, tag?) => {
    upstream.git('switch', '-qc', branch, 'main');
    const commit = upstream.commit(files);
    if (tag) upstream.git('tag', tag);
    return commit;
  };
  cut('release-1.0', { VERSION: '1.0.1\n', 'auth.txt': lines(8) }, 'v1.0.1');
  await take(fork);
  cut('feature', { 'feature.txt': 'x\n' });
  cut('release-0.9', { 'fix.txt': 'x\n' }, 'v0.9.1');
  for (const to of ['feature', 'v0.9.1']) expect((await planUpgrade(at(fork, { to }))).files).toHaveLength(1);

  cut('release-1.1', { VERSION: '1.1.0\n' }, 'v1.1.0');
  expect(codesOf(await take(fork))).toContain('release-branch-left');
  expect([fork.read('VERSION'), fork.read('auth.txt')]).toEqual(['1.1.0\n', lines(9)]);

  upstream.git('switch', '-q', 'main');
  const byHand = upstream.commit({ 'main.txt': 'x\n' });
  fork.git('pull', '-q', '--no-edit', 'upstream', 'main');
  cut('release-1.2', { 'next.txt': 'x\n' }, 'v1.2.0');
  expect((await planUpgrade(at(fork))).base).toBe(byHand);
});

test('upgrades that were undone with git revert are offered again, until someone merges without forkline', async () => {
  const { upstream, fork } = createCleanFork();
  const baseNow = async () => (await planUpgrade(at(fork))).base;
  const [start, one] = [upstream.head('HEAD^'), upstream.head()];
  await take(fork);
  const firstMerge = fork.head();
  upstream.commit({ 'two.txt': 'two\n' });
  await take(fork);
  fork.git('revert', '--no-edit', '-m1', 'HEAD');
  expect(await baseNow()).toBe(one);
  fork.git('revert', '--no-edit', '-m1', firstMerge);
  expect([fork.read('app.txt'), await baseNow()]).toEqual([OURS, start]);
  const reverted = fork.head();

  await take(fork, { to: one });
  await take(fork);
  expect([fork.read('app.txt'), fork.exists('two.txt'), readState(fork).rolledBack]).toEqual([MERGED, true, undefined]);
  expect((await planUpgrade(at(fork))).status).toBe('up-to-date');
  fork.commit({ [STATE]: null });
  expect((await planUpgrade(at(fork))).status).toBe('up-to-date');

  fork.git('reset', '-q', '--hard', reverted);
  const three = upstream.commit({ 'three.txt': 'three\n' });
  fork.git('pull', '-q', '--no-edit', 'upstream', 'main');
  expect(await baseNow()).toBe(three);
});

test('a plain merge that was reverted comes back with the next one', () => {
  const { upstream, fork } = createCleanFork({ install: true });
  fork.git('merge', '-q', '--no-edit', 'upstream/main');
  fork.git('revert', '--no-edit', '-m1', 'HEAD');
  upstream.commit({ 'two.txt': 'two\n' });
  fork.git('pull', '-q', '--no-edit', 'upstream', 'main');
  expect([fork.read('app.txt'), fork.exists('new.txt'), fork.exists('two.txt'), fork.status()]).toEqual([
    MERGED,
    true,
    true,
    '',
  ]);
});
