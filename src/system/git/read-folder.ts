import { EXIT, ForklineError } from '../errors.js';
import type { GitObject } from './object-reader.js';
import type { Repository } from './repository.js';

/** One line of a tree object. */
export interface FolderEntry {
  /** One character for each byte, and a slash after a folder's name. git sorts a tree by exactly this. */
  name: string;
  mode: string;
  oid: string;
}

export const FOLDER_MODE = '040000';

const parsed = new WeakMap<GitObject, FolderEntry[]>();

/** What is directly in a tree, or at the top of a commit, in git's order. It starts no process of its own. */
export async function readFolder(repo: Repository, treeish: string): Promise<FolderEntry[]> {
  const object = await repo.objects.read(treeish);
  const tree = object && object.type !== 'tree' ? await repo.objects.read(`${object.oid}^{tree}`) : object;
  if (!tree) throw describeDamagedTree(treeish);
  const entries = parsed.get(tree) ?? parseTree(tree);
  parsed.set(tree, entries);
  return entries;
}

/** Each entry is stored as `<mode> <name>\0<id as bytes>`. */
function parseTree(tree: GitObject): FolderEntry[] {
  const [bytes, hex] = [tree.content.toString('latin1'), tree.content.toString('hex')];
  const entries: FolderEntry[] = [];
  for (let start = 0; start < bytes.length; ) {
    const space = bytes.indexOf(' ', start);
    const idStart = bytes.indexOf('\0', space) + 1;
    const end = idStart + tree.oid.length / 2;
    if (space === -1 || idStart === 0 || end > bytes.length) throw describeDamagedTree(tree.oid);
    const mode = normaliseMode(bytes.slice(start, space));
    const name = bytes.slice(space + 1, idStart - 1) + (mode === FOLDER_MODE ? '/' : '');
    entries.push({ name, mode, oid: hex.slice(idStart * 2, end * 2) });
    start = end;
  }
  return entries;
}

/** Old trees hold modes such as 100664. git shows only five, and so do we. */
function normaliseMode(stored: string): string {
  const bits = Number.parseInt(stored, 8);
  switch (bits & 0o170000) {
    case 0o100000:
      return bits & 0o100 ? '100755' : '100644';
    case 0o120000:
      return '120000';
    case 0o040000:
      return FOLDER_MODE;
    default:
      return '160000';
  }
}

function describeDamagedTree(name: string): ForklineError {
  return new ForklineError('object-missing', `This repository lacks the tree ${name}, or it is damaged.`, {
    hints: ['Run `git fsck` to see what is missing, and `git fetch --refetch` to get it.'],
    exitCode: EXIT.fault,
  });
}
