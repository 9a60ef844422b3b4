import fs from 'node:fs';
import { expect, test } from 'vitest';
import { findForbiddenPatterns } from '../../src/audit/forbid.js';
import { accept } from '../../src/commands/accept/accept.js';
import { check } from '../../src/commands/check/check.js';
import { upgrade } from '../../src/commands/upgrade/upgrade.js';
import { check as checkWithoutGit } from '../../src/isomorphic/index.js';
import { addOrigin, createFork } from '../support/sandbox.js';

test('a pattern is sought in its file, its glob or everywhere, but never in the manifest', async () => {
  const manifest = {
    rules: { 'old.js': { mustNotAppear: ['ping('] }, 'src/**': { mustNotAppear: [{ regex: '^ads', flags: 'i' }] } },
    mustNotAppear: ['a\nb'],
  };
  const files = {
    'new.js': '\nping(1)',
    'other.js': 'ping(); ads',
    'src/a.js': 'x\r\nADS',
    'wide.txt': Buffer.from('\ufeffa\r\nb', 'utf16le'),
    'forkline.yaml': 'a\nb',
  };
  const snapshot = { list: async () => Object.keys(files), read: async (path) => Buffer.from(files[path]) };
  const found = await findForbiddenPatterns(snapshot, manifest, { renames: new Map([['old.js', 'new.js']]) });
  expect(found.map(({ path, line, rule }) => [path, line, rule])).toEqual([
    ['new.js', 2, 'old.js'],
    ['src/a.js', 2, 'src/**'],
    ['wide.txt', 1, undefined],
  ]);
});

test('a pattern that arrives in new files stops an upgrade, a merge, a check and a push', async () => {
  const { sandbox, fork } = createFork({
    base: { 'a.txt': 'a\n' },
    theirs: { 'one.js': 'reportUsage();\n', 'two.js': 'reportUsage();\n' },
    manifest: { mustNotAppear: ['reportUsage('] },
  });
  addOrigin(sandbox, fork);
  const options = { cwd: fork.dir, env: fork.env };
  const violations = ['one.js', 'two.js'].map((path) => ({ kind: 'forbidden-pattern', path, line: 1 }));
  expect(await upgrade(options)).toMatchObject({ status: 'failed', violations });
  const merge = fork.tryGit('merge', 'upstream/main');
  expect([merge.status, merge.output]).toEqual([1, expect.stringContaining('one.js:1 holds')]);

  fork.git('commit', '--no-verify', '-m', 'Merge');
  expect(await check(options)).toMatchObject({ ok: false, violations });
  expect(await checkWithoutGit({ fs, dir: fork.dir })).toMatchObject({ ok: false, violations });
  expect(fork.tryGit('push').status).toBe(1);
  // To drop it for one file would let it into the other as well.
  expect((await accept({ ...options, paths: ['one.js'] })).written).toBeNull();
  expect((await accept(options)).patterns).toEqual([{ list: 'mustNotAppear', pattern: 'reportUsage(', rule: null }]);
});
