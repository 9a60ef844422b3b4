import type { Repository } from '../../system/git/repository.js';
import { decodeText } from '../../system/text/decode.js';
import { createImportResolver, type ImportResolver } from '../resolve-import.js';
import { snapshotTree } from '../snapshots.js';
import type { Snapshot } from '../types.js';
import { guessExports, listStarExports } from './guess-links.js';

export const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/;
/** Modules searched for one name, through `export *`. */
const MOST_MODULES = 300;

/** A tree's files, and how imports resolve among them. */
export interface Modules {
  snapshot: Snapshot;
  resolve: ImportResolver;
}

export function openModules(repo: Repository, tree: string): Modules {
  const snapshot = snapshotTree(repo, tree);
  return { snapshot, resolve: createImportResolver(snapshot) };
}

interface Exports {
  names: Set<string>;
  /** The specifiers of its `export *` lines. */
  stars: string[];
  /** It may export more than we can read, as CommonJS does. */
  open: boolean;
}

const exportsByPath = new WeakMap<Snapshot, Map<string, Promise<Exports>>>();

/** Follows `export *`. Undefined where that leaves the project, or meets CommonJS. */
export async function hasExport(
  { snapshot, resolve }: Modules,
  start: string,
  name: string,
): Promise<boolean | undefined> {
  const known = exportsByPath.get(snapshot) ?? new Map();
  exportsByPath.set(snapshot, known);
  const describe = async (path: string): Promise<Exports> => {
    const text = decodeText((await snapshot.read(path)) ?? Buffer.of())?.text ?? '';
    const open = !/\.[cm]?[jt]sx?$/.test(path) || /\bmodule\.exports\b|\bexports\.\w|^export\s*=/m.test(text);
    return { names: guessExports(text), stars: listStarExports(text), open };
  };
  const paths = new Set([start]);
  let unsure = false;
  for (const path of paths) {
    if (paths.size > MOST_MODULES) return undefined;
    if (!known.has(path)) known.set(path, describe(path));
    const { names, stars, open } = await known.get(path);
    if (names.has(name)) return true;
    unsure ||= open;
    for (const star of name === 'default' ? [] : stars) {
      const target = await resolve(path, star);
      if (target.kind === 'file') paths.add(target.path);
      else unsure = true;
    }
  }
  return unsure ? undefined : false;
}
