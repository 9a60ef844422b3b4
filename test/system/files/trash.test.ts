import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { discardFolder, emptyTrash, reserveTrash } from '../../../src/system/files/trash.js';

function createFolders() {
  const dir = mkdtempSync(join(tmpdir(), 'forkline-trash-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  const fill = (folder, count) => {
    mkdirSync(folder);
    for (let i = 0; i < count; i++) writeFileSync(join(folder, `${i}`), '');
  };
  return { dir, data: join(dir, 'data'), worktree: join(dir, 'worktree'), fill };
}

test('a large folder is out of the way at once, and is deleted in the background', async () => {
  const { dir, data, worktree, fill } = createFolders();
  fill(worktree, 1100);
  discardFolder(data, worktree);
  expect([existsSync(worktree), readdirSync(join(data, 'trash')).length]).toEqual([false, 1]);
  await expect.poll(() => readdirSync(dir), { timeout: 30_000 }).toEqual(['data']);
  emptyTrash(data);
  expect(readdirSync(join(data, 'trash'))).toEqual([]);
});

test('what a killed command left is deleted, and nothing that a damaged note names', () => {
  const { dir, data, worktree, fill } = createFolders();
  fill(worktree, 1);
  fill(reserveTrash(data, worktree), 1);
  writeFileSync(join(data, 'trash/.forkline-trash-0123456789ab'), worktree);
  emptyTrash(data);
  expect([readdirSync(dir).sort(), readdirSync(join(data, 'trash'))]).toEqual([['data', 'worktree'], []]);
});
