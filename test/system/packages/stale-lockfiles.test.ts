import { expect, test } from 'vitest';
import { isLockfile } from '../../../src/system/packages/lockfiles.js';
import { findStaleLockfiles } from '../../../src/system/packages/stale-lockfiles.js';

type Content = string | object | undefined;

function findStale(lockfiles: Record<string, string>, path: string, before: Content, after: Content) {
  const reader = (content: Content) => async (wanted: string) => {
    const found = wanted === path ? content : lockfiles[wanted];
    return found === undefined ? undefined : Buffer.from(typeof found === 'string' ? found : JSON.stringify(found));
  };
  return findStaleLockfiles({
    lockfiles: Object.keys(lockfiles),
    changedPaths: [path],
    readBefore: reader(before),
    readAfter: reader(after),
  });
}

test('knows lockfiles at any depth, by their whole name', () => {
  const paths = ['bun.lockb', 'a/b/Cargo.lock', 'my-yarn.lock', 'uv.lock/readme', 'constructor'];
  expect(paths.filter(isLockfile)).toEqual(['bun.lockb', 'a/b/Cargo.lock']);
});

test.each<[boolean, string, string, Content, Content]>([
  [true, 'package-lock.json', 'package.json', { dependencies: { a: '1' } }, { dependencies: { a: '2' } }],
  [false, 'package-lock.json', 'package.json', { scripts: { a: '1' } }, { scripts: { a: '2' } }],
  [false, 'package-lock.json', 'package.json', { overrides: { a: 1, b: 1 } }, '\ufeff{"overrides":{"b":1,"a":1}}'],
  [true, 'package-lock.json', 'package.json', { version: '1' }, { version: '2' }],
  [true, 'package-lock.json', 'package.json', {}, '<<<<<<< ours'],
  [false, 'package-lock.json', 'package.json', { dependencies: { a: '1' } }, undefined],
  [true, 'package-lock.json', 'packages/new/package.json', undefined, { name: 'new' }],
  [true, 'pnpm-lock.yaml', 'package.json', { packageManager: 'pnpm@12.0.0' }, { packageManager: 'pnpm@12.1.0' }],
  [true, 'pnpm-lock.yaml', 'package.json', {}, { pnpm: { overrides: { a: '1' } } }],
  [true, 'pnpm-lock.yaml', 'pnpm-workspace.yaml', 'catalog:\n  a: ^1', 'catalog:\n  a: ^2'],
  [true, 'yarn.lock', 'package.json', {}, { resolutions: { a: '1' } }],
  [true, 'composer.lock', 'composer.json', {}, { require: { 'a/b': '1' } }],
  [true, 'Cargo.lock', 'crates/a/Cargo.toml', '[dependencies]\na = "1"', '[dependencies]\na = "2"'],
  [true, 'uv.lock', 'pyproject.toml', '[project]\ndependencies = []', '[project]\ndependencies = ["a"]'],
  [true, 'Gemfile.lock', 'app.gemspec', 's.add_dependency "a"', 's.add_dependency "b"'],
  [false, 'Gemfile.lock', 'app.rb', 'a', 'b'],
])('stale is %s for %s when %s goes from %j to %j', async (stale, lockfile, path, before, after) => {
  expect(await findStale({ [lockfile]: '' }, path, before, after)).toEqual(stale ? [lockfile] : []);
});

test('a manifest belongs to the nearest lockfile of its own ecosystem', async () => {
  const lockfiles = { 'package-lock.json': '', 'web/yarn.lock': '', 'native/Cargo.lock': '' };
  const change = (path: string) => findStale(lockfiles, path, {}, { dependencies: { a: '1' } });
  expect(await change('web/ui/package.json')).toEqual(['web/yarn.lock']);
  expect(await change('website/package.json')).toEqual(['package-lock.json']);
  expect(await change('native/package.json')).toEqual(['package-lock.json']);
});

test('a patch counts only if the lockfile names it', async () => {
  const lockfiles = { 'pnpm-lock.yaml': 'path: patches/a.patch' };
  expect(await findStale(lockfiles, 'patches/a.patch', '1', '2')).toEqual(['pnpm-lock.yaml']);
  expect(await findStale(lockfiles, 'patches/b.patch', '1', '2')).toEqual([]);
});
