import { decodeLatin1Path } from '../text/path-bytes.js';
import { askOnce } from './memo.js';
import { FOLDER_MODE, type FolderEntry, readFolder } from './read-folder.js';
import type { Repository } from './repository.js';

/** A file, link or submodule in a tree. */
export interface Entry {
  path: string;
  mode: string;
  oid: string;
}

/** `from` is missing for an add, `to` for a delete; their paths differ for a rename. */
export interface Change {
  from?: Entry;
  to?: Entry;
}

export const FILE_MODE = '100644';
export const SUBMODULE_MODE = '160000';

/** git's merge uses the same limit, and pairs no empty files. */
export const FIND_RENAMES = ['-M', '-l7000', '--no-rename-empty'];

export function isRegularFile(entry: Pick<Entry, 'mode'> | undefined): boolean {
  return entry?.mode.startsWith('100') ?? false;
}

/** Same content and mode, whatever the path. */
export function isSameEntry(a: Omit<Entry, 'path'> | undefined, b: Omit<Entry, 'path'> | undefined): boolean {
  return a?.oid === b?.oid && a?.mode === b?.mode;
}

export function isRename(change: Change): change is Required<Change> {
  return change.from !== undefined && change.to !== undefined && change.from.path !== change.to.path;
}

/** Where the change ends up, or the path it deletes. */
export function pathOf(change: Change): string {
  return (change.to ?? change.from)?.path ?? '';
}

export async function listTree(repo: Repository, treeish: string): Promise<Entry[]> {
  return (await compareFolders(repo, '', undefined, treeish)).map(({ to }) => to as Entry);
}

/** What `git diff-tree -r` gives. Only the search for renames needs a process. */
export async function diffTrees(
  repo: Repository,
  from: string,
  to: string,
  options: { renames?: boolean } = {},
): Promise<Change[]> {
  if (from === to) return [];
  const changes = await askOnce(repo, 'changes', [from, to], () => compareFolders(repo, '', from, to));
  // A rename shows as one deleted and one added file, so without both there is none to look for.
  const mayHoldRename = changes.some((change) => !change.from) && changes.some((change) => !change.to);
  if (!options.renames || !mayHoldRename) return changes;
  const args = ['diff-tree', '-r', '-z', '--raw', '--no-abbrev', '--ignore-submodules=none', ...FIND_RENAMES];
  return askOnce(repo, 'renames', [from, to], async () =>
    parseRawDiff(await repo.git.fields([...args, from, to, '--'])),
  );
}

/** The changes between two versions of the folder at `prefix`, either of which may be missing. */
async function compareFolders(repo: Repository, prefix: string, from?: string, to?: string): Promise<Change[]> {
  const [before = [], after = []] = await Promise.all([from, to].map((tree) => (tree ? readFolder(repo, tree) : [])));
  const changes = pairDifferences(before, after).map(([old, next]) => {
    const { name, mode } = (old ?? next) as FolderEntry;
    if (mode === FOLDER_MODE) return compareFolders(repo, prefix + name, old?.oid, next?.oid);
    const path = decodeLatin1Path(prefix + name);
    return {
      from: old && { path, mode: old.mode, oid: old.oid },
      to: next && { path, mode: next.mode, oid: next.oid },
    };
  });
  return (await Promise.all(changes)).flat();
}

type Pair = [before: FolderEntry | undefined, after: FolderEntry | undefined];

/** Walks two sorted folders side by side. A file and a folder of one name are no pair. */
function pairDifferences(before: FolderEntry[], after: FolderEntry[]): Pair[] {
  const pairs: Pair[] = [];
  for (let i = 0, j = 0; i < before.length || j < after.length; ) {
    const old = before[i];
    const next = after[j];
    if (old && (!next || old.name < next.name)) pairs.push([before[i++], undefined]);
    else if (next && (!old || next.name < old.name)) pairs.push([undefined, after[j++]]);
    else {
      if (!isSameEntry(old, next)) pairs.push([old, next]);
      i++;
      j++;
    }
  }
  return pairs;
}

/** Reads the fields of `--raw -z` output. */
export function parseRawDiff(fields: string[]): Change[] {
  const changes: Change[] = [];
  for (let i = 0; i < fields.length; ) {
    const [oldMode = '', newMode = '', oldOid = '', newOid = '', status = ''] = (fields[i++] ?? '').slice(1).split(' ');
    const oldPath = fields[i++] ?? '';
    const newPath = /^[RC]/.test(status) ? (fields[i++] ?? '') : oldPath;
    changes.push({
      from: oldMode === '000000' ? undefined : { path: oldPath, mode: oldMode, oid: oldOid },
      to: newMode === '000000' ? undefined : { path: newPath, mode: newMode, oid: newOid },
    });
  }
  return changes;
}
