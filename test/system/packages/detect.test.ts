import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { detectPackageManager, isSecondLockfile } from '../../../src/system/packages/detect.js';
import { listInstallTargets } from '../../../src/system/packages/install-targets.js';
import { writeFiles } from '../../support/package-managers.js';
import { createSandbox } from '../../support/sandbox.js';

let root: string;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'forkline-detect-'));
  return () => rmSync(root, { recursive: true });
});

test('the override beats packageManager, which beats the lockfile', () => {
  expect(detectPackageManager(root, '')).toBe('npm');
  writeFiles(root, { 'yarn.lock': '', 'package-lock.json': '' });
  expect(detectPackageManager(root)).toBe('yarn');
  writeFiles(root, { 'package.json': '\ufeff{"packageManager":"pnpm@10.0.0"}' });
  expect(detectPackageManager(root)).toBe('pnpm');
  expect(detectPackageManager(root, 'bun')).toBe('bun');
});

test('an unknown override is refused', () => {
  expect(() => detectPackageManager(root, 'pip')).toThrow(expect.objectContaining({ code: 'unknown-package-manager' }));
});

test('a nested project is installed if the root has none, or its scripts go there', () => {
  const folders = ['client', 'tools', 'test/fixture'];
  const manifest = { dependencies: { a: '1' } };
  for (const folder of folders) writeFiles(join(root, folder), { 'package.json': manifest, 'yarn.lock': '' });
  const lockfiles = folders.map((folder) => `${folder}/yarn.lock`);
  const list = () => listInstallTargets(root, lockfiles).map(({ folder, manager }) => `${manager} ${folder}`);

  expect(list()).toEqual(['yarn client', 'yarn tools']);
  writeFiles(root, { 'package.json': { ...manifest, scripts: { build: 'cd ./client/ && yarn build' } } });
  expect(list()).toEqual(['npm .', 'yarn client']);
});

test("a lockfile is second only beside that of the project's own manager", () => {
  const { dir } = createSandbox().write({
    'package-lock.json': '',
    'bun.lockb': '',
    'Cargo.lock': '',
    'app/bun.lock': '',
  });
  const second = ['package-lock.json', 'bun.lockb', 'Cargo.lock', 'app/bun.lock'].filter((path) =>
    isSecondLockfile(dir, path),
  );
  expect(second).toEqual(['bun.lockb']);
  expect(['package-lock.json', 'bun.lockb'].filter((path) => isSecondLockfile(dir, path, 'bun'))).toEqual([
    'package-lock.json',
  ]);
});
