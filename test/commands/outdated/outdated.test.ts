import { renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { ImpatientGit } from '../../../src/system/git/impatient-git.js';
import { fetchRemote } from '../../../src/system/git/remote.js';
import { openRepository } from '../../../src/system/git/repository.js';
import { createManagerEnv, startRegistry } from '../../support/package-managers.js';
import { createFork } from '../../support/sandbox.js';
import { takeSnapshot } from '../../support/unchanged.js';

function createReleased(manifest = {}, ours = {}) {
  const world = createFork({ install: false, manifest, ours, base: { 'a.txt': '0\n' } });
  const release = (tag) => {
    world.upstream.commit({ 'a.txt': `${tag}\n` });
    world.upstream.git('tag', '-a', '-m', tag, tag);
  };
  world.upstream.git('tag', 'v1.0.0');
  return { ...world, release };
}

function backdate(fork, hours) {
  const memory = JSON.parse(fork.read('.git/forkline/outdated.json'));
  memory.inquiry.at = new Date(Date.now() - hours * 3_600_000).toISOString();
  fork.write({ '.git/forkline/outdated.json': memory });
}

test('outdated reports stable releases, changes no branch or file, and prints a command that works', () => {
  const { fork, release } = createReleased();
  for (const tag of ['v1.2.0', 'v1.10.0', 'v2.0.0-beta.1']) release(tag);
  fork.write({ 'a.txt': 'dirty\n' });
  const before = takeSnapshot(fork);
  const first = fork.forkline('outdated');
  expect([first.status, first.stderr]).toEqual([0, '']);
  expect(first.stdout).toContain('upstream  v1.0.0 → v1.10.0  2 new releases');
  const { status, json } = fork.forkline('outdated', '--exit-code', '--json');
  expect([status, json.status, json.cached]).toEqual([1, 'outdated', true]);
  expect(fork.forkline('outdated', '--commits', '--json').json.updates).toMatchObject([{ kind: 'commits', count: 3 }]);
  expect(takeSnapshot(fork)).toEqual(before);

  fork.git('checkout', '-q', '.');
  expect(fork.forkline(...json.updates[0].command.split(' ').slice(1)).status).toBe(0);
  fork.forkline('upgrade', '--promote');
  const after = fork.forkline('outdated', '--exit-code', '--json');
  expect([after.status, after.json.status, after.json.cached]).toEqual([0, 'up-to-date', true]);
});

test('the network is used once in 24 hours unless forced, and each version is announced once', () => {
  const { fork, release } = createReleased();
  const announce = (...flags) => fork.forkline('outdated', '--notify-once', '--exit-code', ...flags);
  expect(announce()).toMatchObject({ status: 0, output: '' });
  release('v1.1.0');
  backdate(fork, 23);
  expect(announce().output).toBe('');
  backdate(fork, 25);
  expect(announce()).toMatchObject({ status: 1, stdout: expect.stringContaining('v1.1.0') });
  expect(announce()).toMatchObject({ status: 0, output: '' });
  release('v1.2.0');
  expect(announce('--force').stdout).toContain('v1.2.0');

  const trace = fork.path('.git/trace');
  expect(fork.with({ GIT_TRACE: trace }).forkline('outdated').stdout).toContain('v1.2.0');
  expect(fork.read('.git/trace').match(/(?<=built-in: git )\S+/g)).toEqual(['rev-parse', 'show-ref']);
});

test('offline is unknown, not a failure, until any fetch succeeds', () => {
  const { fork, upstream, release } = createReleased();
  release('v1.1.0');
  renameSync(upstream.dir, `${upstream.dir}-gone`);
  fork.write({ '.git/forkline/outdated.json': '{"inquiry":' });
  expect(fork.forkline('outdated', '--exit-code')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('unknown'),
  });
  renameSync(`${upstream.dir}-gone`, upstream.dir);
  expect(fork.forkline('outdated', '--json').json).toMatchObject({ status: 'unknown', cached: true });
  fork.forkline('status');
  expect(fork.forkline('outdated', '--json').json).toMatchObject({ status: 'outdated', unknown: [] });
});

test('a remote that never answers is given up on', async () => {
  const { fork } = createReleased();
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  fork.git('remote', 'set-url', 'upstream', `http://127.0.0.1:${server.address().port}/silent.git`);
  const repo = await openRepository(fork.dir, { ...fork.env, GIT_SSH_COMMAND: 'false' });
  await expect(fetchRemote({ ...repo, git: new ImpatientGit(repo.git, 300) }, 'upstream')).rejects.toMatchObject({
    code: 'upstream-unreachable',
    message: expect.stringContaining('no answer within'),
  });
});

test('an upstream without releases is watched by commits, beside its skills', () => {
  const { fork, upstream } = createFork({ install: false, base: { 'a.txt': '0\n' } });
  upstream.git('switch', '-qc', 'skill/chat');
  upstream.commit({ 'chat.txt': '1\n' });
  fork.git('pull', '-q', 'upstream', 'skill/chat');
  upstream.commit({ 'chat.txt': '2\n' });
  upstream.git('switch', '-q', 'main');
  upstream.commit({ 'a.txt': '1\n' });
  expect(fork.forkline('outdated', '--json').json.updates).toMatchObject([
    { kind: 'commits', name: 'upstream/main', count: 1, command: 'forkline upgrade' },
    { kind: 'skill', name: 'chat', count: 1, command: 'forkline skills update chat' },
  ]);
});

test("packages are asked for through the user's npm", async () => {
  const registry = await startRegistry();
  onTestFinished(() => registry.close());
  registry.publish({ name: '@shop/core', version: '2.0.0' }, { name: 'shop-ui', version: '1.4.0' });
  const { sandbox, fork } = createReleased(
    { outdated: { packages: ['@shop/core', 'shop-ui', 'shop-unpublished'] } },
    {
      'package.json': { dependencies: { '@shop/core': '^1.1.0', 'shop-ui': '^1.0.0' } },
      'package-lock.json': { packages: { 'node_modules/shop-ui': { version: '1.4.0' } } },
    },
  );
  const user = fork.with(createManagerEnv('npm', sandbox.path('home'), registry.url));
  const expected = {
    status: 'outdated',
    updates: [{ kind: 'package', current: '1.1.0', latest: '2.0.0', command: 'npm install @shop/core@2.0.0' }],
    unknown: [{ name: 'shop-unpublished', reason: expect.stringContaining('E404') }],
  };
  expect((await user.start('outdated', '--json').done).json).toMatchObject(expected);
  registry.close();
  expect(user.forkline('outdated', '--json').json).toMatchObject({ ...expected, cached: true });

  fork.commit({ 'forkline.json': { outdated: { packages: ['--global'] } } });
  expect(user.forkline('outdated').stderr).toContain('is not an npm package name');
});

test('a global package is compared with the installed one, and updating it is seen at once', async () => {
  const registry = await startRegistry();
  onTestFinished(() => registry.close());
  registry.publish({ name: 'shop-cli', version: '2.0.0' });
  const { sandbox, fork } = createReleased({ outdated: { globalPackages: ['shop-cli'] } });
  const install = (version: string) => sandbox.write({ 'global/lib/node_modules/shop-cli/package.json': { version } });
  const env = createManagerEnv('npm', sandbox.path('home'), registry.url);
  const user = fork.with({ ...env, npm_config_prefix: sandbox.path('global') });
  install('1.0.0');
  expect((await user.start('outdated', '--json').done).json.updates).toMatchObject([
    { kind: 'package', current: '1.0.0', command: 'npm install --global shop-cli@2.0.0' },
  ]);
  install('2.0.0');
  expect(user.forkline('outdated', '--json').json).toMatchObject({ status: 'up-to-date', cached: true });
});
