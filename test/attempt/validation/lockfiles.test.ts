import { expect, onTestFinished, test } from 'vitest';
import { regenerateLockfile } from '../../../src/system/packages/regenerate.js';
import {
  createManagerEnv,
  EMPTY_LOCKFILE,
  LOCKFILE_OF,
  startRegistry,
  type TestManager,
} from '../../support/package-managers.js';
import { createFork, createRepository, createSandbox } from '../../support/sandbox.js';
import { codesOf } from '../../support/upgrade-scenarios.js';

const scripts = { postinstall: 'echo > "$HOME/script-ran"' };
const declare = (more = {}) => ({
  'package.json': { name: 'app', private: true, scripts, dependencies: { ...more, pinned: '^1.0.0' } },
});

/** A fork with real lockfiles. The registry has since gained a newer `pinned`. */
async function createLockedFork(managers: TestManager[], { base = {}, ours = {}, theirs = {}, manifest = {} }) {
  const registry = await startRegistry();
  onTestFinished(() => registry.close());
  const release = (name, version, more = {}) => ({ name, version, ...more });
  registry.publish(
    release('pinned', '1.0.0', { optionalDependencies: { 'native-aix': '1.0.0' } }),
    release('native-aix', '1.0.0', { os: ['aix'] }),
    ...['1.0.0', '2.0.0', '3.0.0'].map((version) => release('added', version, { scripts })),
  );
  const files = { ...declare(), '.gitignore': 'node_modules\n.yarn\n.npmrc\n', ...base };
  const made = createFork({ base: files, ours, theirs, manifest, install: false });
  const fork = made.fork.with(createManagerEnv(managers[0], made.sandbox.path('home'), registry.url));
  for (const manager of managers) {
    const lockfile = LOCKFILE_OF[manager];
    fork.write({ [lockfile]: EMPTY_LOCKFILE[manager] });
    expect(await regenerateLockfile({ root: fork.dir, lockfile, env: fork.env })).toMatchObject({ ok: true });
  }
  fork.commit({}, 'Lock');
  registry.publish(release('pinned', '1.1.0'));
  return { ...made, fork, registry };
}

async function upgrade(fork, status: number, ...args: string[]) {
  const result = await fork.forklineAsync('upgrade', '--json', ...args);
  expect(result.status, result.output).toBe(status);
  return result.json;
}

test.each(['npm', 'pnpm12', 'berry'] as const)(
  "%s regenerates from the fork's lockfile, in a commit of its own, and installs without scripts",
  async (manager) => {
    const lockfile = LOCKFILE_OF[manager];
    const { sandbox, fork } = await createLockedFork([manager], {
      theirs: { ...declare({ added: '1.0.0' }), [lockfile]: "upstream's\n" },
      manifest: { checks: ['grep 1.0.0 node_modules/added/index.js && grep 1.0.0 node_modules/pinned/index.js'] },
    });
    const before = fork.tree()[lockfile];
    const ready = await upgrade(fork, 0);
    expect([ready.verified, codesOf(ready)]).toEqual([true, []]);
    expect(codesOf(await upgrade(fork, 0, '--promote'))).toEqual(['dependencies-changed']);

    expect(fork.git('show', '--name-only', '--format=%s')).toBe(`Regenerate ${lockfile}\n\n${lockfile}`);
    expect([fork.tree('HEAD^')[lockfile], fork.head('HEAD^^2')]).toEqual([before, fork.head('upstream/main')]);
    for (const name of ['added', 'native-aix']) expect(fork.read(lockfile)).toContain(name);
    expect([sandbox.exists('home/script-ran'), fork.exists('node_modules'), fork.status()]).toEqual([false, false, '']);
  },
);

test('the lockfile waits for package.json; a failure leaves the old one and says so', async () => {
  const { fork } = await createLockedFork(['npm'], {
    ours: declare({ added: '1.0.0' }),
    theirs: { ...declare({ added: 'npm:added@2.0.0' }), 'package-lock.json': "upstream's\n" },
  });
  const old = fork.read('package-lock.json');
  const stopped = await upgrade(fork, 1);
  const worktree = fork.at(stopped.worktree);
  expect([stopped.conflicts, worktree.read('package-lock.json')]).toEqual([['package.json'], old]);

  worktree.write(declare({ added: '9.9.9' }));
  expect((await upgrade(fork, 1, '--resume')).error).toMatchObject({
    code: 'lockfile-failed',
    message: expect.stringContaining('the old lockfile stands'),
  });
  expect(worktree.read('package-lock.json')).toBe(old);
  expect(codesOf(await upgrade(fork, 0, '--resume', '--no-install'))).toContain('lockfile-stale');

  worktree.write(declare({ added: '3.0.0' }));
  fork.commit({ 'later.txt': 'later\n' });
  await upgrade(fork, 0, '--abort');
  worktree.at((await upgrade(fork, 1)).worktree).write(declare({ added: '3.0.0' }));
  const ready = await upgrade(fork, 0, '--resume');
  expect(fork.git('show', `${ready.branch}:package-lock.json`)).toContain('added-3.0.0.tgz');
});

test('a lockfile that the real branch changed meanwhile is regenerated, not merged', async () => {
  const { fork } = await createLockedFork(['npm'], { theirs: declare({ added: '1.0.0' }) });
  await upgrade(fork, 0);
  fork.commit({ 'package-lock.json': `${JSON.stringify(JSON.parse(fork.read('package-lock.json')), null, 4)}\n` });
  const { branch } = await upgrade(fork, 0, '--resume');
  expect(fork.tree(`${branch}^`)['package-lock.json']).toBe(fork.tree()['package-lock.json']);
  expect(fork.git('show', `${branch}:package-lock.json`)).toContain('added-1.0.0.tgz');
});

test('PACKAGE_MGR beats the manifest and loses to its flag', async () => {
  const { fork } = await createLockedFork(['npm', 'yarn'], {
    theirs: declare({ added: '1.0.0' }),
    manifest: { packageManager: 'npm' },
  });
  const regenerated = async (...flags) =>
    fork.git(
      'show',
      '--name-only',
      '--format=',
      (await upgrade(fork.with({ PACKAGE_MGR: 'yarn' }), 0, ...flags)).branch,
    );
  expect(await regenerated()).toBe('yarn.lock');
  expect(await regenerated('--package-manager', 'npm')).toContain('package-lock.json');
});

test('a change to the lockfile alone is not taken, and the notice says how to get it', () => {
  const lock = (version) => ({
    'package-lock.json': { lockfileVersion: 3, packages: { '': {}, 'node_modules/pinned': { version } } },
  });
  const { fork } = createFork({
    base: { ...declare(), ...lock('1.0.0') },
    theirs: lock('1.0.1'),
    manifest: { install: false },
    install: false,
  });
  expect(fork.forkline('upgrade').stdout).toMatch(/That change was not taken.\n.*npm update pinned/);
  fork.forkline('upgrade', '--promote');
  expect([fork.read('package-lock.json'), fork.head('HEAD^2')]).toEqual([
    expect.stringContaining('1.0.0'),
    fork.head('upstream/main'),
  ]);
});

test("under any strategy, a lockfile that the frozen install refuses is regenerated, from the fork's own registry", async () => {
  const { sandbox, fork, registry } = await createLockedFork(['npm'], {
    theirs: declare({ added: '1.0.0' }),
    manifest: { rules: { 'package-lock.json': 'keep-ours' } },
  });
  // Only an ignored file names the registry that has the packages.
  const other = await startRegistry();
  onTestFinished(() => other.close());
  other.publish({ name: 'added', version: '1.0.0' });
  sandbox.write({ 'home/.npmrc': `registry=${other.url}\n` });
  fork.write({ '.npmrc': `registry=${registry.url}\n` });
  const { branch } = await upgrade(fork.with({ npm_config_registry: undefined }), 0);
  expect(fork.git('show', `${branch}:package-lock.json`)).toContain(`${registry.url}/added/-/added-1.0.0.tgz`);
});

test.each([
  ['pnpm12', 'pnpm-lock.yaml'],
  ['bun', 'bun.lock'],
])("when upstream moves to %s, the fork's pins move into %s", async (manager, lockfile) => {
  const { sandbox, fork, registry } = await createLockedFork(['npm'], {
    base: { 'package-lock.json': '{}\n' },
    theirs: { ...declare({ added: '1.0.0' }), 'package-lock.json': null, [lockfile]: "upstream's\n" },
  });
  const moved = fork.with(createManagerEnv(manager, sandbox.path('home'), registry.url));
  const ready = await upgrade(moved, 0);
  expect(codesOf(ready)).toContain('package-manager-changed');
  await upgrade(moved, 0, '--promote');
  expect([fork.exists('package-lock.json'), fork.status()]).toEqual([false, '']);
  expect(fork.read(lockfile)).toMatch(/added@1\.0\.0[\s\S]*pinned@1\.0\.0/);
});

test('when the new manager cannot import, the upgrade stops, and its advice works', async () => {
  const { fork } = await createLockedFork(['pnpm12'], {
    base: { 'pnpm-lock.yaml': '' },
    theirs: { 'pnpm-lock.yaml': null, 'package-lock.json': "upstream's\n" },
  });
  const stopped = await upgrade(fork, 1);
  expect(stopped.error).toMatchObject({
    code: 'package-manager-changed',
    hints: [expect.stringContaining('git add package-lock.json'), expect.any(String)],
  });
  const worktree = fork.at(stopped.worktree).write({ 'package-lock.json': '{}\n' });
  await regenerateLockfile({ root: worktree.dir, lockfile: 'package-lock.json', env: fork.env });
  worktree.git('add', 'package-lock.json');
  const { branch } = await upgrade(fork, 0, '--resume');
  expect(Object.keys(fork.tree(branch)).filter((path) => path.includes('-lock'))).toEqual(['package-lock.json']);
});

test('a new pnpmfile with hooks stops the upgrade, since its checksum belongs in the lockfile', async () => {
  const hooks = 'module.exports = { hooks: { readPackage: (manifest) => manifest } };';
  const { fork } = await createLockedFork(['pnpm12'], { theirs: { '.pnpmfile.cjs': hooks } });
  expect((await upgrade(fork, 1)).error.message).toContain('pnpm install --lockfile-only');
});

test('in place, a new lockfile that is there but untracked is committed', async () => {
  const { fork } = await createLockedFork(['pnpm12'], {
    base: { 'pnpm-lock.yaml': '' },
    theirs: { 'pnpm-lock.yaml': null, 'package-lock.json': "upstream's\n" },
  });
  await upgrade(fork, 1, '--in-place');
  fork.write({ 'package-lock.json': '{}\n' });
  await upgrade(fork, 0, '--resume');
  expect([fork.git('show', 'HEAD:package-lock.json'), fork.status()]).toEqual([
    expect.stringContaining('pinned-1.1.0'),
    '',
  ]);
});

test('when upstream drops one of two lockfiles, so does the fork', async () => {
  const { fork } = await createLockedFork(['npm'], {
    base: { 'package-lock.json': '{}\n', 'yarn.lock': '' },
    theirs: { 'yarn.lock': null },
  });
  const tree = fork.tree((await upgrade(fork, 0)).branch);
  expect([tree['yarn.lock'], tree['package-lock.json']]).toEqual([undefined, fork.tree()['package-lock.json']]);
});

test("a template in a workspace's folder updates the shared lockfile, and is checked there", async () => {
  const registry = await startRegistry();
  onTestFinished(() => registry.close());
  registry.publish({ name: 'pinned', version: '1.0.0' }, { name: 'added', version: '1.0.0' });
  const sandbox = createSandbox();
  const app = (more) => ({ ...declare(more)['package.json'], scripts: { test: 'node -e "require(\'added\')"' } });
  const template = { 'package.json': app({}), 'yarn.lock': "upstream's\n", 'main.js': 'main\n' };
  const upstream = createRepository(sandbox, 'upstream', template);
  const mono = createRepository(sandbox, 'mono').with(createManagerEnv('npm', sandbox.path('home'), registry.url));
  mono.at('apps/shop').write(template);
  mono.write({
    'package.json': { workspaces: ['apps/*'] },
    'package-lock.json': EMPTY_LOCKFILE.npm,
    '.gitignore': 'node_modules\n',
  });
  await regenerateLockfile({ root: mono.dir, lockfile: 'package-lock.json', env: mono.env });
  mono.commit();
  expect(mono.forkline('init', upstream.dir).status).toBe(0);
  const start = mono.commit();
  upstream.commit({ 'package.json': app({ added: '1.0.0' }) });

  const { branch, checks } = await upgrade(mono, 0);
  expect(checks).toMatchObject([{ run: 'cd apps/shop && npm run test', status: 'passed' }]);
  const changed = mono.git('diff', '--name-only', start, branch).split('\n');
  expect(changed).toEqual(['.forkline/state.json', 'apps/shop/package.json', 'package-lock.json']);
});
