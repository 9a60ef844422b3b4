import { expect, test } from 'vitest';
import { isDependencyFile, isJsonDependencyFile } from '../../../src/system/packages/dependency-files.js';
import { managerOf } from '../../../src/system/packages/lockfiles.js';
import { JS_MANAGERS, MANAGERS } from '../../../src/system/packages/managers/index.js';

test('no two managers claim one lockfile', () => {
  for (const manager of MANAGERS) {
    for (const lockfile of manager.lockfiles) expect(managerOf(`apps/shop/${lockfile}`)).toBe(manager);
  }
});

test('no JavaScript manager runs scripts when a workflow installs with it', () => {
  for (const manager of JS_MANAGERS) {
    for (const lockText of [undefined, '', '__metadata:\n']) {
      expect(manager.planCi({ declared: '', lockText }).install).toMatch(/--ignore-scripts|--mode=skip-build/);
    }
  }
});

test('a dependency file is known by its whole name, in any folder', () => {
  const paths = ['package.json', 'api/composer.json', 'Gemfile', 'pnpm-workspace.yaml', 'my-package.json', 'Gemfile/x'];
  expect(paths.filter(isDependencyFile)).toEqual(paths.slice(0, 4));
  expect(paths.filter(isJsonDependencyFile)).toEqual(paths.slice(0, 2));
});
