import { join } from 'node:path';
import { refuse } from '../../../system/errors.js';
import { statIfPresent, writeAtomically } from '../../../system/files/store.js';
import { readWorkFile } from '../../../system/files/work-tree.js';
import { overwritePaths, stagePaths } from '../../../system/git/checkout.js';
import type { Repository } from '../../../system/git/repository.js';
import { listPaths, listUnmerged } from '../../../system/git/status.js';
import { listSome } from '../../../system/text/words.js';
import type { StoppedMerge } from '../open-conflict.js';
import type { Edits } from './compose-edits.js';

/** Puts the files and the index back as they were before some edits. */
export type Undo = () => Promise<void>;

/** Writes the edits, and stages every file that has no question left. */
export async function writeEdits({ checkout, plan }: StoppedMerge, edits: Edits): Promise<Undo> {
  const { contents, entries, finished } = edits;
  const stages = await listUnmerged(checkout);
  const unmerged = new Set(listPaths(stages));
  const paths = [...new Set([...contents.keys(), ...finished])];
  const before = readFiles(checkout, paths);

  for (const [path, content] of contents) rewriteFile(checkout, path, content);
  await overwritePaths(checkout, { files: Array.from(entries, ([path, entry]) => ({ path, entry })) });
  await stagePaths(
    checkout,
    paths.filter((path) => !entries.has(path) && (finished.includes(path) || !unmerged.has(path))),
  );
  const after = readFiles(checkout, paths);

  return async () => {
    requireUnchanged(checkout, after);
    const conflicts = paths.filter((path) => unmerged.has(path));
    const files = conflicts.map((path) => ({ path, entry: plan.files.find((file) => file.path === path)?.result }));
    await overwritePaths(checkout, { files, stages: stages.filter(({ path }) => conflicts.includes(path)) });
    for (const [path, content] of before)
      if (content && statIfPresent(join(checkout.root, path))?.isFile()) rewriteFile(checkout, path, content);
    await stagePaths(
      checkout,
      paths.filter((path) => !unmerged.has(path)),
    );
  };
}

export function readFiles(checkout: Repository, paths: string[]): Map<string, Buffer | undefined> {
  return new Map(paths.map((path) => [path, readWorkFile(checkout.root, path)]));
}

/** A person may save a file in their editor while a question about it is on the screen. */
export function requireUnchanged(checkout: Repository, seen: Map<string, Buffer | undefined>): void {
  const now = readFiles(checkout, [...seen.keys()]);
  const changed = [...seen].filter(
    ([path, content]) => now.get(path)?.toString('latin1') !== content?.toString('latin1'),
  );
  if (changed.length === 0) return;
  throw refuse(
    'conflict-edited',
    `${listSome(changed.map(([path]) => path))} changed meanwhile, and is left as it is.`,
  );
}

function rewriteFile(checkout: Repository, path: string, content: Buffer): void {
  const file = join(checkout.root, path);
  writeAtomically(file, content, statIfPresent(file)?.mode);
}
