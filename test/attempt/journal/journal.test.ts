import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createRepository, createSandbox, PROJECT } from '../../support/sandbox.js';
import { ask, expectNoAttemptLeft, refusal, stop, upgrade } from '../../support/upgrade-scenarios.js';

// Written by version 1 of the journal, and never to be regenerated: every later release must open it.
const FIXTURE = join(PROJECT, 'test/attempt/journal/journal-v1');

/** The repository, the journal and the worktree, as that release left them. */
function thaw(name: 'stopped' | 'ready') {
  const sandbox = createSandbox();
  const fork = createRepository(sandbox, 'fork');
  fork.run('git', ['fast-import', '--quiet'], readFileSync(join(FIXTURE, name, 'repository.txt'), 'utf8'));
  fork.git('reset', '-q', '--hard');
  const read = (file) => readFileSync(join(FIXTURE, name, file), 'utf8').replaceAll('/SANDBOX', sandbox.dir);
  const attempt = JSON.parse(read('attempt.json'));
  const folder = fork.at(`.git/forkline/attempts/${attempt.id}`);
  for (const file of readdirSync(join(FIXTURE, name))) if (file.endsWith('.json')) folder.write({ [file]: read(file) });

  fork.git('worktree', 'add', '-q', attempt.worktree, attempt.branch);
  const worktree = fork.at(attempt.worktree);
  if (attempt.pending) {
    const { tree, stages } = JSON.parse(read('plan-0.json'));
    const entries = stages.map(({ mode, oid, stage, path }) => `${mode} ${oid} ${stage}\t${path}\n`);
    worktree.git('read-tree', '-u', '--reset', tree);
    worktree.git('update-index', '--force-remove', 'app.txt');
    worktree.run('git', ['update-index', '--index-info'], entries.join(''));
    worktree.git('update-ref', 'MERGE_HEAD', attempt.pending.parents[0]);
  }
  return { fork, folder, attempt, worktree };
}

test('a stopped attempt of version 1 is resumed and promoted', () => {
  const { fork, attempt, worktree } = thaw('stopped');
  expect(stop(fork, '--resume')).toMatchObject({ branch: attempt.branch, conflicts: ['app.txt'] });
  worktree.write({ 'app.txt': 'resolved\n' });
  expect(upgrade(fork, '--resume').verified).toBe(true);
  upgrade(fork, '--promote');
  expect([fork.read('app.txt'), fork.read('new.txt'), fork.head('HEAD^2')]).toEqual([
    'resolved\n',
    'new\n',
    attempt.pending.parents[0],
  ]);
});

test('a ready attempt of version 1 is promoted and rolled back', () => {
  const { fork, attempt } = thaw('ready');
  expect(upgrade(fork, '--promote').commit).toBe(attempt.validated);
  expect([fork.read('new.txt'), fork.status()]).toEqual(['new\n', '']);
  fork.commit({ 'later.txt': 'later\n' });
  expect(ask(fork, 0, 'rollback').method).toBe('revert');
  expect(fork.exists('new.txt')).toBe(false);
});

test('a journal from a newer release is left alone', () => {
  const { fork, folder, attempt } = thaw('ready');
  folder.write({ 'attempt.json': { ...attempt, version: 2 } });
  expect(refusal(fork, '--abort').code).toBe('journal-too-new');
});

test('a damaged plan names --abort, which works and keeps the resolution', () => {
  const { fork, folder, worktree } = thaw('stopped');
  folder.write({ 'plan-0.json': '{' });
  worktree.write({ 'app.txt': 'resolved\n' });
  expect(refusal(fork, '--resume')).toMatchObject({
    code: 'journal-damaged',
    hints: [expect.stringContaining('--abort')],
  });
  expect(fork.git('show', `${upgrade(fork, '--abort').saved}:app.txt`)).toBe('resolved');
  expectNoAttemptLeft(fork);
});
