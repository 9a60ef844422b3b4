import { expect, test } from 'vitest';
import { readGitFolder } from './install-once.js';
import { createFork } from './sandbox.js';

test('a fork that was given a copy of an installation lacks nothing that `install` writes', () => {
  createFork({ base: { 'first.txt': 'first\n' } });
  const { fork } = createFork({
    base: { 'app.txt': 'app\n', 'package.json': { name: 'app' } },
    theirs: { 'app.txt': 'theirs\n' },
    manifest: { rules: { 'app.txt': { mustPreserve: ['app'] } }, mustPreserve: ['app'], checks: ['true'] },
  });
  const copied = readGitFolder(fork);
  expect(fork.forkline('install', '--json').json).toMatchObject({ status: 'installed', notices: [] });
  expect(readGitFolder(fork)).toEqual(copied);
});
