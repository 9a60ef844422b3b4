import { expect, test } from 'vitest';
import { abort, resume, upgrade } from '../../src/index.js';
import { createFork, lines } from '../support/sandbox.js';

const MENDED = lines(9, { 5: 'both' });

function createClash(manifest = {}) {
  const { fork } = createFork({
    base: { app: lines(9) },
    ours: { app: lines(9, { 5: 'ours' }) },
    theirs: { app: lines(9, { 5: 'theirs' }) },
    manifest,
  });
  fork.git('config', 'rerere.enabled', 'true');
  return { fork, options: { cwd: fork.dir, env: fork.env } };
}

function resolveInPlainMerge(fork) {
  fork.tryGit('merge', 'upstream/main');
  fork.commit({ app: MENDED });
  fork.git('reset', '-q', '--hard', 'HEAD^');
}

test('a resolution made in an attempt is replayed in the next one and in a plain merge, for a person to see', async () => {
  const { fork, options } = createClash();
  fork.at((await upgrade(options)).worktree).write({ app: MENDED });
  expect((await resume(options)).status).toBe('ready');
  await abort(options);

  const again = await upgrade(options);
  expect(again).toMatchObject({ status: 'conflicts', conflicts: ['app'], notices: [{ code: 'rerere-replayed' }] });
  expect(fork.at(again.worktree).read('app')).toBe(MENDED);
  expect((await resume(options)).status).toBe('ready');
  await abort(options);

  fork.tryGit('merge', 'upstream/main');
  fork.forkline('resolve');
  expect(fork.read('app')).toBe(MENDED);
});

test('with rerere.autoUpdate, an attempt goes on with a resolution from a plain merge', async () => {
  const { fork, options } = createClash();
  resolveInPlainMerge(fork);
  fork.git('config', 'rerere.autoUpdate', 'true');
  const attempt = await upgrade(options);
  expect([attempt.status, fork.at(attempt.worktree).read('app')]).toEqual(['ready', MENDED]);
  await abort(options);

  fork.git('config', 'rerere.enabled', 'false');
  expect(fork.at((await upgrade(options)).worktree).read('app')).toContain('<<<<<<<');
});

test('a file whose rule asks for review waits for a person, even with rerere.autoUpdate', async () => {
  const { fork, options } = createClash({ rules: { app: 'review' } });
  resolveInPlainMerge(fork);
  fork.git('config', 'rerere.autoUpdate', 'true');
  const attempt = await upgrade(options);
  expect([attempt.conflicts, fork.at(attempt.worktree).read('app')]).toEqual([['app'], MENDED]);
});
