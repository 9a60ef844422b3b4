import { askOnce } from './memo.js';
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
export function isSameEntry(a: Entry | undefined, b: Entry | undefined): boolean {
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
  const fields = await repo.git.fields(['ls-tree', '-r', '-z', '--full-tree', treeish]);
  return fields.map((field) => {
    const tab = field.indexOf('\t');
    const [mode = '', , oid = ''] = field.slice(0, tab).split(' ');
    return { path: field.slice(tab + 1), mode, oid };
  });
}

export async function diffTrees(
  repo: Repository,
  from: string,
  to: string,
  options: { renames?: boolean } = {},
): Promise<Change[]> {
  if (from === to) return [];
  const renames = options.renames ? FIND_RENAMES : ['--no-renames'];
  const args = ['diff-tree', '-r', '-z', '--raw', '--no-abbrev', '--ignore-submodules=none', ...renames];
  return askOnce(repo, args.join(' '), [from, to], async () =>
    parseRawDiff(await repo.git.fields([...args, from, to, '--'])),
  );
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
