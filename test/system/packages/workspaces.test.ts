import { expect, test } from 'vitest';
import { listInstallTargets } from '../../../src/system/packages/install-targets.js';
import { findWorkspace, listFolderLockfiles } from '../../../src/system/packages/workspaces.js';
import { createSandbox } from '../../support/sandbox.js';

const APP = { dependencies: { left: '1.0.0' } };

test.each([
  [{ 'package.json': { workspaces: ['./apps/*'] } }, '.'],
  [{ 'package.json': { workspaces: { packages: ['apps/**'] } } }, '.'],
  [{ 'package.json': { workspaces: ['packages/*'] } }, undefined],
  [{ 'apps/package.json': { workspaces: ['shop'] } }, 'apps'],
  [{ 'pnpm-workspace.yaml': "packages:\n  # all\n  - libs/*\n\n  - 'apps/*'\n" }, '.'],
  [{ 'pnpm-workspace.yaml': 'packages: [libs/*, "apps/*"]\n' }, '.'],
  [{ 'pnpm-workspace.yaml': 'packages:\n- apps/*\n- "!apps/shop"\n' }, undefined],
  [{ 'pnpm-workspace.yaml': 'packages:\n  - libs/*\nother:\n  - apps/*\n' }, undefined],
])('the workspace of apps/shop in %j is %s', (files, workspace) => {
  expect(findWorkspace(createSandbox().write(files).dir, 'apps/shop')).toBe(workspace);
});

test("a member uses the workspace's lockfile, and any other folder its own", () => {
  const lockfiles = ['package-lock.json', 'apps/shop/yarn.lock', 'apps/blog/package-lock.json', 'apps/api/uv.lock'];
  const root = createSandbox().write({
    ...Object.fromEntries(lockfiles.map((path) => [path, ''])),
    'package.json': { workspaces: ['apps/shop'] },
    'apps/shop/package.json': APP,
    'apps/blog/package.json': APP,
  }).dir;
  expect(listFolderLockfiles(root, 'apps/shop', lockfiles)).toEqual(['package-lock.json']);
  expect(listFolderLockfiles(root, 'apps/blog', lockfiles)).toEqual(['apps/blog/package-lock.json']);
  const targets = listInstallTargets(root, lockfiles, undefined, ['apps/shop', 'apps/blog']);
  expect(targets.map(({ lockfile }) => lockfile)).toEqual(['package-lock.json', 'apps/blog/package-lock.json']);
});
