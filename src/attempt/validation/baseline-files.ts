import { constants, cpSync, lstatSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { statIfPresent } from '../../system/files/store.js';
import { findBlockingParent } from '../../system/files/work-tree.js';
import type { Repository } from '../../system/git/repository.js';

const DEPENDENCIES = new Set(['node_modules', 'vendor', '.venv', 'venv']);
const CACHES = new Set(['.cache', '.next', '.nuxt', '.turbo', '__pycache__', 'coverage', 'target']);
export const COPIED_MEGABYTES = 256;

// With `--in-place`, the checks see every untracked and ignored file of the checkout. The baseline needs them too.
// Otherwise a check would fail there only because `.env` or `.venv` is missing, and be excused as already failing.

async function listUntracked(checkout: Repository, root: string): Promise<string[]> {
  const listed = await checkout.git.fields(['ls-files', '-z', '--others', '--directory']);
  return listed
    .map((path) => path.replace(/\/$/, ''))
    .filter((path) => !CACHES.has(basename(path)) && !findBlockingParent(root, path));
}

/** Copies all but dependencies and caches. False when they are too large. */
export async function copyUntracked(checkout: Repository, root: string): Promise<boolean> {
  const paths = (await listUntracked(checkout, root)).filter((path) => !DEPENDENCIES.has(basename(path)));
  if (!fitsLimit(paths.map((path) => join(checkout.root, path)))) return false;
  const options = { recursive: true, force: false, verbatimSymlinks: true, mode: constants.COPYFILE_FICLONE };
  for (const path of paths) cpSync(join(checkout.root, path), join(root, path), { ...options, filter: isCopyable });
  return true;
}

/** Links the dependencies that are missing. Call it after any install, which would write through a link. */
export async function linkDependencies(checkout: Repository, root: string): Promise<void> {
  for (const path of await listUntracked(checkout, root)) {
    if (!DEPENDENCIES.has(basename(path)) || statIfPresent(join(root, path))) continue;
    mkdirSync(dirname(join(root, path)), { recursive: true });
    symlinkSync(join(checkout.root, path), join(root, path), 'junction');
  }
}

/** A running service leaves sockets and pipes. */
function isCopyable(file: string): boolean {
  const stats = lstatSync(file);
  return stats.isFile() || stats.isDirectory() || stats.isSymbolicLink();
}

function fitsLimit(files: string[]): boolean {
  let room = COPIED_MEGABYTES * 1024 * 1024;
  for (let file = files.pop(); file !== undefined && room >= 0; file = files.pop()) {
    const stats = statIfPresent(file);
    room -= stats?.size ?? 0;
    if (stats?.isDirectory()) for (const name of readdirSync(file)) files.push(join(file, name));
  }
  return room >= 0;
}
