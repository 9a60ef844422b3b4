import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { installProject } from '../../../src/system/packages/install.js';
import { listInstallTargets } from '../../../src/system/packages/install-targets.js';
import { describeLockfileUpdate } from '../../../src/system/packages/lockfile-advice.js';
import { regenerateLockfile } from '../../../src/system/packages/regenerate.js';
import { runCommand } from '../../../src/system/process/run-command.js';
import {
  createManagerEnv,
  EMPTY_LOCKFILE,
  LOCKFILE_OF,
  packTarball,
  startRegistry,
  type TestManager,
  TOOLS,
  writeFiles,
} from '../../support/package-managers.js';

async function createProject(manager: TestManager) {
  const home = mkdtempSync(join(tmpdir(), 'forkline-packages-'));
  const registry = await startRegistry();
  onTestFinished(() => {
    registry.close();
    rmSync(home, { recursive: true, force: true });
  });
  const root = join(home, 'work/app');
  const lockfile = LOCKFILE_OF[manager];
  const env: NodeJS.ProcessEnv = { ...createManagerEnv(manager, home, registry.url), NODE_ENV: 'production' };
  const options = { root, lockfile, lockfiles: [lockfile], env, logFile: join(home, 'log') };
  const marker = join(home, 'script-ran');
  const scripts = Object.fromEntries(
    ['preinstall', 'postinstall', 'prepare'].map((name) => [name, `echo > "${marker}"`]),
  );
  const write = (files: Parameters<typeof writeFiles>[1]): void => writeFiles(root, files);
  const read = (path: string): string => readFileSync(join(root, path), 'utf8');
  return { root, lockfile, registry, options, marker, scripts, write, read };
}

function install(options) {
  const [target] = listInstallTargets(options.root, options.lockfiles, options.manager);
  return installProject({ ...options, lockfile: undefined, ...target });
}

const release = (name: string, version = '1.0.0', more = {}) => ({ name, version, ...more });

describe.each(['npm', 'pnpm', 'pnpm12', 'yarn', 'berry', 'bun'] as const)('%s', (manager) => {
  test('keeps pins and other platforms, runs no script, and survives a failure', async () => {
    const { root, lockfile, registry, options, marker, scripts, write, read } = await createProject(manager);
    registry.publish(
      release('pinned'),
      release('added', '1.0.0', { scripts }),
      release('tool'),
      release('native', '1.0.0', { optionalDependencies: { 'native-aix': '1.0.0' } }),
      release('native-aix', '1.0.0', { os: ['aix'] }),
    );
    const declare = (added: object): void =>
      write({
        'package.json': {
          name: 'app',
          private: true,
          workspaces: ['packages/*'],
          scripts,
          dependencies: { ...added, native: '^1.0.0', packed: 'file:vendor/packed.tgz', pinned: '^1.0.0' },
        },
      });
    declare({});
    write({
      [lockfile]: EMPTY_LOCKFILE[manager],
      'vendor/packed.tgz': packTarball(release('packed')),
      'packages/member/package.json': release('member', '1.0.0', { devDependencies: { tool: '^1.0.0' } }),
      'pnpm-workspace.yaml': 'packages:\n  - packages/*\n',
      '.pnpmfile.cjs': `require('fs').writeFileSync(${JSON.stringify(marker)}, '')`,
      'bunfig.toml': '[install]\nfrozenLockfile = true\n',
      '.yarnrc': manager === 'yarn' ? '--install.pure-lockfile true\n' : '',
    });
    expect(await regenerateLockfile(options)).toEqual({ ok: true, changed: true, command: expect.any(String) });
    const first = read(lockfile);

    // The lockfile is now out of step, and a newer `pinned` is on offer.
    registry.publish(release('pinned', '1.1.0'));
    declare({ added: '^1.0.0' });
    expect(await install(options)).toMatchObject({ ok: false });
    expect(read(lockfile)).toBe(first);

    write({ 'node_modules/added/package.json': release('added', '1.7.7') });
    const listing = readdirSync(root, { recursive: true });
    expect(await regenerateLockfile(options)).toMatchObject({ ok: true, changed: true });
    const second = read(lockfile);
    for (const name of ['added', 'native-aix', 'tool', 'packed.tgz']) expect(second).toContain(name);
    expect(second).not.toMatch(/1\.1\.0|1\.7\.7|forkline-lock-/);
    expect(readdirSync(root, { recursive: true })).toEqual(listing);
    expect(read('node_modules/added/package.json')).toContain('1.7.7');

    rmSync(join(root, 'node_modules'), { recursive: true });
    expect(await install(options)).toEqual({ ok: true });
    expect(read(lockfile)).toBe(second);
    expect(read('node_modules/pinned/index.js')).toContain('1.0.0');
    expect(read('node_modules/added/index.js')).toContain('1.0.0');
    expect(['.', 'packages/member'].some((folder) => existsSync(join(root, folder, 'node_modules/tool')))).toBe(true);
    expect(existsSync(marker)).toBe(false);

    const bumped = Buffer.from(second.replaceAll('1.0.0', '1.0.1'));
    expect(describeLockfileUpdate(lockfile, Buffer.from(second), bumped).packages).toEqual(
      expect.arrayContaining(['added', 'pinned']),
    );

    declare({ absent: '^1.0.0' });
    const failure = await regenerateLockfile(options);
    expect(failure).toMatchObject({ ok: false, changed: false, reason: expect.stringContaining('absent') });
    expect(read(lockfile)).toBe(second);
  });

  test('a fork with no lockfile installs and gets none', async () => {
    const { root, lockfile, options, write, read } = await createProject(manager);
    write({
      'package.json': { name: 'app', dependencies: { packed: 'file:./packed.tgz' } },
      'packed.tgz': packTarball(release('packed')),
    });
    const override = { berry: 'yarn', pnpm12: 'pnpm' }[manager] ?? manager;
    expect(await install({ ...options, lockfiles: [], manager: override })).toMatchObject({ ok: true });
    expect(read('node_modules/packed/index.js')).toContain('1.0.0');
    expect(existsSync(join(root, lockfile))).toBe(false);
  });
});

test('a lockfile keeps its name and line endings, and finds a package outside the root', async () => {
  const { root, lockfile, options, write, read } = await createProject('npm');
  write({
    'package.json': { dependencies: { library: 'file:../library' } },
    '../library/package.json': release('library', '3.2.1'),
    '.npmrc': 'package-lock=false\n',
    [lockfile]: '{\r\n  "name": "original",\r\n  "lockfileVersion": 3,\r\n  "packages": {}\r\n}\r\n',
  });
  expect(await regenerateLockfile(options)).toMatchObject({ ok: true, changed: true });
  expect(JSON.parse(read(lockfile))).toMatchObject({
    name: 'original',
    packages: { '../library': { version: '3.2.1' } },
  });
  expect(read(lockfile)).not.toMatch(/[^\r]\n/);
  expect(await regenerateLockfile(options)).toMatchObject({ ok: true, changed: false });
  expect(existsSync(join(root, 'node_modules'))).toBe(false);
});

test.each(['npm', 'pnpm'] as const)('%s records no path to the temporary copy', async (manager) => {
  const { root, lockfile, options, write, read } = await createProject(manager);
  write({
    'package.json': { name: 'app', dependencies: { packed: `file:${join(root, '../packed.tgz')}` } },
    '../packed.tgz': packTarball(release('packed')),
    [lockfile]: EMPTY_LOCKFILE[manager],
  });
  expect(await regenerateLockfile(options)).toMatchObject({ ok: true, changed: true });
  expect(read(lockfile)).toContain('file:../packed.tgz');
  expect(await regenerateLockfile(options)).toMatchObject({ ok: true, changed: false });
});

test('Yarn 1 on PATH hands over to the Berry that the project names', async () => {
  const { lockfile, options, write, read } = await createProject('yarn');
  const berry = join(TOOLS, 'yarn-berry/bin/yarn.js');
  write({
    'package.json': { name: 'app', dependencies: { library: 'file:./library' } },
    'library/package.json': release('library'),
    '.yarnrc.yml': 'yarnPath: .yarn/releases/yarn.cjs\nenableNetwork: false\nenableTelemetry: false\n',
    '.yarn/releases/yarn.cjs': readFileSync(berry),
    [lockfile]: '',
  });
  const env = { PATH: options.env.PATH, HOME: options.env.HOME, CI: 'true' };
  expect(await regenerateLockfile({ ...options, env })).toMatchObject({ ok: true, changed: true });
  expect(read(lockfile)).toContain('__metadata:');
  expect(await install({ ...options, env })).toEqual({ ok: true });
});

test('a lockfile shaped by a pnpmfile is left to its owner, and still installs', async () => {
  const { root, lockfile, registry, options, write, read } = await createProject('pnpm');
  registry.publish(release('one'), release('two'));
  write({
    'package.json': { dependencies: { one: '^1.0.0' } },
    '.pnpmfile.cjs': 'module.exports = { hooks: { readPackage: (manifest) => manifest } };',
  });
  await runCommand(['pnpm', 'install', '--lockfile-only'], { cwd: root, env: options.env });
  const before = read(lockfile);
  expect(before).toContain('pnpmfileChecksum');
  expect(await regenerateLockfile(options)).toMatchObject({ ok: true, changed: false });
  expect(await install(options)).toMatchObject({ ok: true });

  write({ 'package.json': { dependencies: { one: '^1.0.0', two: '^1.0.0' } } });
  expect(await regenerateLockfile(options)).toMatchObject({ ok: false, reason: expect.stringContaining('pnpmfile') });
  expect(read(lockfile)).toBe(before);
});

test('a missing manager, or the wrong Yarn, leaves the lockfile and says why', async () => {
  const { root, lockfile, options, write, read } = await createProject('yarn');
  write({ 'package.json': { dependencies: { one: '1' } }, [lockfile]: '__metadata:\n  version: 8\n' });
  expect(await regenerateLockfile({ ...options, env: { PATH: root } })).toMatchObject({
    ok: false,
    reason: 'yarn is not installed, or not on PATH.',
  });
  const refusal = { ok: false, reason: expect.stringContaining('is Yarn 1') };
  expect(await regenerateLockfile(options)).toMatchObject(refusal);
  expect(await install(options)).toMatchObject(refusal);
  expect(read(lockfile)).toBe('__metadata:\n  version: 8\n');
});

test("Yarn 1's lockfile is converted, with its pins, once the project asks for a later Yarn", async () => {
  const { root, lockfile, registry, options, write, read } = await createProject('yarn');
  registry.publish(release('pinned'));
  const packageJson = { name: 'app', dependencies: { pinned: '^1.0.0' } };
  write({ 'package.json': packageJson, [lockfile]: '' });
  await regenerateLockfile(options);
  registry.publish(release('pinned', '1.1.0'));
  write({ 'package.json': { ...packageJson, packageManager: 'yarn@4.0.0' } });
  const env = createManagerEnv('berry', join(root, '../..'), registry.url);
  expect(await regenerateLockfile({ ...options, env })).toMatchObject({ ok: true, changed: true });
  expect(read(lockfile)).toContain('version: 1.0.0');
});

test('the override chooses between two lockfiles in one folder', async () => {
  const { options, write } = await createProject('npm');
  write({ 'package.json': {}, 'package-lock.json': '{}', 'yarn.lock': '' });
  expect(await regenerateLockfile({ ...options, manager: 'yarn' })).toMatchObject({ changed: false, command: '' });
});

test('nothing to install runs nothing', async () => {
  const { root, write } = await createProject('npm');
  write({ 'package.json': { scripts: { test: 'node --test' } } });
  expect(listInstallTargets(root, [])).toEqual([]);
});

test.skipIf(spawnSync('cargo', ['--version']).status !== 0)('Cargo locks without building', async () => {
  const { root, options, write, read } = await createProject('npm');
  const crate = (name: string, rest = ''): string => `[package]\nname = "${name}"\nversion = "1.0.0"\n${rest}`;
  const env = { ...process.env, CARGO_NET_OFFLINE: 'true' };
  const cargo = { ...options, env, lockfile: 'Cargo.lock', lockfiles: ['Cargo.lock'] };
  write({
    'Cargo.toml': crate('app', '[dependencies]\nhelper = { path = "helper" }\n'),
    'Cargo.lock': 'version = 3\n',
    'src/lib.rs': '',
    'helper/Cargo.toml': crate('helper'),
    'helper/src/lib.rs': '',
  });
  expect(await install(cargo)).toMatchObject({ ok: false });
  expect(read('Cargo.lock')).toBe('version = 3\n');
  expect(await regenerateLockfile(cargo)).toMatchObject({ ok: true, changed: true });
  expect(await install(cargo)).toEqual({ ok: true });
  const locked = read('Cargo.lock');
  expect(locked).toContain('name = "helper"');
  expect(existsSync(join(root, 'target'))).toBe(false);

  write({ 'Cargo.toml': crate('app', '[dependencies]\ngone = { path = "gone" }\n') });
  expect(await regenerateLockfile(cargo)).toMatchObject({ ok: false, reason: expect.stringContaining('gone') });
  expect(read('Cargo.lock')).toBe(locked);
});
