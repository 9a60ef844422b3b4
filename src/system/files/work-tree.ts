import { readlinkSync, rmdirSync, rmSync } from 'node:fs';
import { encodePath, listParents } from '../text/path-bytes.js';
import { readIfPresent, statIfPresent } from './store.js';

/** Where a git path is on disk. */
export function locate(root: string, path: string): Buffer {
  return encodePath(`${root}/${path}`);
}

/** The first parent of `path` that is a file or a link: nothing may be read or written through it. */
export function findBlockingParent(root: string, path: string): string | undefined {
  return listParents(path).find((parent) => statIfPresent(locate(root, parent))?.isDirectory() === false);
}

/** A file's bytes, or a link's target, as git would store them. */
export function readWorkFile(root: string, path: string): Buffer | undefined {
  if (findBlockingParent(root, path)) return undefined;
  const file = locate(root, path);
  return statIfPresent(file)?.isSymbolicLink() ? readlinkSync(file, 'buffer') : readIfPresent(file);
}

/** Removes a file, and the folders that this empties. */
export function removeWorkFile(root: string, path: string): void {
  if (findBlockingParent(root, path) || statIfPresent(locate(root, path))?.isDirectory()) return;
  rmSync(locate(root, path), { force: true });
  try {
    for (const parent of listParents(path).reverse()) rmdirSync(locate(root, parent));
  } catch {
    // The first folder that holds something else ends the walk.
  }
}
