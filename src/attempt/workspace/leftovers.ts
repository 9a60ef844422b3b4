import { statIfPresent } from '../../system/files/store.js';
import { locate, readWorkFile } from '../../system/files/work-tree.js';
import { overwritePaths } from '../../system/git/checkout.js';
import type { Repository } from '../../system/git/repository.js';
import { listIgnoredFiles, listPaths, readStatus, type StatusEntry, UNTRACKED } from '../../system/git/status.js';
import { listTree } from '../../system/git/trees.js';
import { hashBlob } from '../../system/git/write-tree.js';
import { saveAttempt } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';
import { rescueFiles } from './rescue.js';

// A leftover is an uncommitted file that forkline, an install or a check wrote. It does not count as the user's work.

/** What `git mergetool`, Finder and an install leave behind, whether or not the project ignores it. */
const JUNK_FILES = /\.orig$|(^|\/)(\.DS_Store$|node_modules\/)/;
const HASHED_BYTES = 32 * 1024 * 1024;

export function fingerprint(checkout: Repository, path: string): string {
  const stats = statIfPresent(locate(checkout.root, path));
  if (stats && stats.size > HASHED_BYTES) return `${stats.size}@${stats.mtimeMs}`;
  const content = readWorkFile(checkout.root, path);
  return content ? hashBlob(content, '') : 'absent';
}

function isLeftover(checkout: Repository, attempt: Attempt, path: string): boolean {
  return Object.hasOwn(attempt.leftovers, path) && attempt.leftovers[path] === fingerprint(checkout, path);
}

/** With `--in-place`, untracked files are not listed. They are the user's everyday files, and are never removed. */
async function listUncommitted(checkout: Repository, attempt: Attempt): Promise<StatusEntry[]> {
  const entries = await readStatus(checkout, { untracked: !attempt.inPlace });
  return entries.filter(({ path, code }) => code !== UNTRACKED || !JUNK_FILES.test(path));
}

/** Uncommitted changes that forkline and the checks did not make. */
export async function listUserChanges(checkout: Repository, attempt: Attempt): Promise<StatusEntry[]> {
  return (await listUncommitted(checkout, attempt)).filter(
    ({ path, code }) => (code !== UNTRACKED && code[0] !== ' ') || !isLeftover(checkout, attempt, path),
  );
}

/** Ignored files, such as `.env`, that the user wrote or edited in the worktree. */
export async function listIgnoredWork(checkout: Repository, attempt: Attempt): Promise<string[]> {
  if (attempt.inPlace) return [];
  const paths = new Set([...(await listIgnoredFiles(checkout)), ...(attempt.copied ?? [])]);
  return [...paths].filter(
    (path) =>
      !JUNK_FILES.test(path) && !isLeftover(checkout, attempt, path) && statIfPresent(locate(checkout.root, path)),
  );
}

/**
 * Returns a function to call after each of the project's commands. It records the files that were written as
 * leftovers.
 */
export async function watchOutput(checkout: Repository, attempt: Attempt): Promise<() => Promise<void>> {
  const userFiles = new Set(await listIgnoredWork(checkout, attempt));
  return async () => {
    const [visible, ignored] = await Promise.all([
      listUncommitted(checkout, attempt),
      listIgnoredWork(checkout, attempt),
    ]);
    const copies = new Set(attempt.copied);
    const paths = [...listPaths(visible), ...ignored].filter((path) => !userFiles.has(path) && !copies.has(path));
    for (const path of paths) attempt.leftovers[path] = fingerprint(checkout, path);
    if (paths.length > 0) saveAttempt(checkout, attempt);
  };
}

/** Puts back tracked files that an install or a check changed, so that what is validated is what is committed. */
export async function undoLeftovers(checkout: Repository, attempt: Attempt): Promise<void> {
  if (Object.keys(attempt.leftovers).length === 0) return;
  const changed = (await readStatus(checkout, { untracked: false })).filter(
    ({ path, code }) => code[0] === ' ' && isLeftover(checkout, attempt, path),
  );
  await restoreCommitted(checkout, attempt, listPaths(changed));
}

/**
 * Restores files from HEAD. It saves a copy first, since an edit made while the checks ran looks just like their
 * output.
 */
export async function restoreCommitted(checkout: Repository, attempt: Attempt, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  rescueFiles(checkout, attempt, paths);
  const entries = new Map((await listTree(checkout, 'HEAD')).map((entry) => [entry.path, entry]));
  await overwritePaths(checkout, { files: paths.map((path) => ({ path, entry: entries.get(path) })) });
}

/** Before a worktree is removed, saves a copy of the uncommitted files that the user may have written. */
export async function rescueLeftovers(checkout: Repository, attempt: Attempt): Promise<void> {
  const output = listPaths(await listUncommitted(checkout, attempt)).filter(
    (path) => isLeftover(checkout, attempt, path) && !attempt.copied?.includes(path),
  );
  rescueFiles(checkout, attempt, [...output, ...(await listIgnoredWork(checkout, attempt))]);
}
