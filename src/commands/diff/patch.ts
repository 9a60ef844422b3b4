import { classifyChange } from '../../plan/pair-changes.js';
import type { ChangeKind } from '../../plan/types.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, FIND_RENAMES, parseRawDiff, pathOf } from '../../system/git/trees.js';
import { type Written, writeDrafts } from '../../system/git/write-tree.js';

export interface DiffFile {
  path: string;
  /** The path it had before, when it was renamed. */
  from?: string;
  change: ChangeKind;
  /** Lines. Both are 0 for a binary file. */
  added: number;
  removed: number;
  binary: boolean;
  /** A unified diff. */
  patch: string;
}

const DIFF = ['diff-tree', '-r', '--no-abbrev', '--ignore-submodules=none', ...FIND_RENAMES];
const PATCH = ['-p', '-U3', '--abbrev=10', '--no-color', '--no-ext-diff', '--no-textconv'];
const SETTINGS = ['core.quotePath=false', 'diff.suppressBlankEmpty=false'];

/**
 * The patch of each change. It compares two trees of only these files, since a list of paths could be too long for a
 * command line.
 */
export async function describeChanges(repo: Repository, changes: Change[]): Promise<DiffFile[]> {
  if (changes.length === 0) return [];
  const [before, after] = (await writeDrafts(repo, [
    { edits: changes.flatMap((change) => change.from ?? []) },
    { edits: changes.flatMap((change) => change.to ?? []) },
  ])) as [Written, Written];
  const trees = [before.tree, after.tree, '--'];
  const [raw, text] = await Promise.all([
    repo.git.fields([...DIFF, '--raw', '-z', ...trees]),
    repo.git.run([...DIFF, ...PATCH, ...trees], { config: SETTINGS }),
  ]);
  // Not `^` with the m flag, which also matches after a carriage return inside a line.
  const patches = text.toString('utf8').split(/(?<=\n)(?=diff --git )/);
  let next = 0;
  return parseRawDiff(raw).map((change) => {
    const { from, to } = change;
    // git prints a file that became a link, or the reverse, as a deletion and an addition.
    const parts = from && to && from.mode.slice(0, 2) !== to.mode.slice(0, 2) ? 2 : 1;
    const own = patches.slice(next, next + parts);
    next += parts;
    const lines = own.flatMap((patch) =>
      patch.includes('\n@@ ') ? patch.slice(patch.indexOf('\n@@ ')).split('\n') : [],
    );
    const kind = classifyChange(from, to) ?? 'edited';
    return {
      path: pathOf(change),
      from: kind === 'renamed' ? from?.path : undefined,
      change: kind,
      added: lines.filter((line) => line.startsWith('+')).length,
      removed: lines.filter((line) => line.startsWith('-')).length,
      binary: own.some((patch) => patch.includes('\nBinary files ')),
      patch: own.join(''),
    };
  });
}
