import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { applyPicks } from '../../../src/commands/resolve/apply-picks.js';
import { pickChoices } from '../../../src/commands/resolve/pick-choices.js';
import { findStop } from '../../../src/commands/shared/find-stop.js';
import { accept, answerConflicts, conflicts, resume, upgrade } from '../../../src/index.js';
import { createFork, lines } from '../../support/sandbox.js';

const at = (folder, options = {}) => ({ cwd: folder.dir, env: folder.env, ...options });

test("choosing your whole file explains upstream's lost lines, and not yours", async () => {
  const { fork } = createFork({
    base: { 'a.txt': lines(20) },
    ours: { 'a.txt': lines(20, { 1: 'ours', 15: 'billing(tab)' }) },
    theirs: { 'a.txt': lines(20, { 1: 'theirs' }) },
    install: false,
  });
  await upgrade(at(fork));
  const { worktree } = await answerConflicts(at(fork, { take: 'our-file' }));
  fork.at(worktree).write({ 'a.txt': lines(20, { 1: 'ours' }) });
  const kinds = (await resume(at(fork))).findings.map(({ kind }) => kind);
  expect(kinds).toContain('lost-lines');
  expect(kinds).not.toContain('dropped-upstream');
});

test('an answer keeps the bytes of a legacy code page, and of a renamed file that git checks out with CRLF', async () => {
  const legacy = (word) => Buffer.from(lines(9, { 1: word, 9: 'caf\xe9 \x80' }), 'latin1');
  const { fork } = createFork({
    base: { legacy: legacy('base'), old: lines(20), '.gitattributes': 'old eol=crlf\nnew eol=crlf\n' },
    ours: { legacy: legacy('\xe0 nous'), old: lines(20, { 1: 'ours', 20: 'last' }) },
    theirs: { legacy: legacy('\xe0 eux'), old: null, new: lines(20, { 1: 'theirs' }) },
    install: false,
  });
  expect((await upgrade(at(fork))).conflicts).toEqual(['legacy', 'new']);
  const work = fork.at((await answerConflicts(at(fork, { take: 'theirs' }))).worktree);
  expect(await resume(at(fork))).toMatchObject({ status: 'ready', findings: [] });
  expect(readFileSync(work.path('legacy'))).toEqual(legacy('\xe0 eux'));
  expect(`${work.git('show', 'HEAD:new')}\n`).toBe(lines(20, { 1: 'theirs', 20: 'last' }));
});

test('conflicts and accept leave what -X theirs decided as it is', async () => {
  const { fork } = createFork({
    base: { clash: 'base\n', gone: lines(5) },
    ours: { clash: 'ours\n', gone: lines(6) },
    theirs: { clash: 'theirs\n', gone: null },
  });
  for (const command of [conflicts, accept]) {
    fork.tryGit('merge', '-X', 'theirs', 'upstream/main');
    await command(at(fork));
    expect(fork.read('clash')).toBe('theirs\n');
    expect((await conflicts(at(fork))).files.map(({ path }) => path)).toEqual(['gone']);
    fork.git('merge', '--abort');
  }
});

test('undoing a first rule leaves no manifest behind', async () => {
  const { fork } = createFork({
    base: { 'a.txt': 'base\n' },
    ours: { 'a.txt': 'ours\n' },
    theirs: { 'a.txt': 'theirs\n' },
    manifest: null,
    install: false,
  });
  const work = fork.at((await upgrade(at(fork))).worktree);
  const before = work.status();
  const picks = pickChoices((await conflicts(at(fork))).files, 'ours', undefined);
  const { undo } = await applyPicks(await findStop(at(fork)), picks, true);
  expect(work.exists('forkline.json')).toBe(true);
  await undo();
  expect(work.status()).toBe(before);
});
