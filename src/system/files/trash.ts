// Deleting tens of thousands of files takes seconds, so a large folder is renamed and then deleted in the background.
// Its new path is written down first, so that the next command can finish a deletion that was killed.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readTextIfPresent, statIfPresent, writeAtomically } from './store.js';

const TRASH_NAME = /^\.forkline-trash-[0-9a-f]{12}$/;
/** Up to this many files are deleted in about the time that it takes to start a process. */
const FEW_FILES = 1000;

/**
 * A new path that `emptyTrash` will delete. It lies beside `neighbour`, because a rename cannot leave its file system.
 * `dataDir` is forkline's folder in the repository.
 */
export function reserveTrash(dataDir: string, neighbour: string): string {
  const name = `.forkline-trash-${randomBytes(6).toString('hex')}`;
  const path = join(dirname(neighbour), name);
  writeAtomically(join(dataDir, 'trash', name), path);
  return path;
}

/** When this returns, nothing is left at `folder`. The caller holds forkline's lock. */
export function discardFolder(dataDir: string, folder: string): void {
  try {
    if (hasManyFiles(folder)) renameSync(folder, reserveTrash(dataDir, folder));
  } catch {
    // The disk is full, or the folder cannot be renamed. It is then deleted where it is.
  }
  removeNow(folder);
  emptyTrash(dataDir);
}

/** Deletes all that was reserved, by this command or an earlier one. The caller holds forkline's lock. */
export function emptyTrash(dataDir: string): void {
  const list = join(dataDir, 'trash');
  for (const name of existsSync(list) ? readdirSync(list) : []) {
    try {
      const path = readTextIfPresent(join(list, name)) ?? '';
      // A damaged note must never lead to anything else being deleted.
      const isTrash = TRASH_NAME.test(name) && basename(path) === name;
      if (isTrash && hasManyFiles(path)) removeInBackground(path);
      else for (const each of [...(isTrash ? [path] : []), join(list, name)]) removeNow(each);
    } catch {
      // Trash stops no command. Its note stays, so the next one tries again.
    }
  }
}

export function removeNow(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

function removeInBackground(path: string): void {
  const script = 'fs.rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 3 })';
  const [program, ...args] = process.platform === 'win32' ? [process.execPath, '-e', script] : ['rm', '-rf', '--'];
  spawn(program as string, [...args, path], { cwd: dirname(path), detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', () => {})
    .unref();
}

function hasManyFiles(root: string): boolean {
  const folders = statIfPresent(root)?.isDirectory() ? [root] : [];
  let seen = 0;
  for (let folder = folders.pop(); folder !== undefined && seen <= FEW_FILES; folder = folders.pop()) {
    const entries = readdirSync(folder, { withFileTypes: true });
    seen += entries.length;
    for (const entry of entries) if (entry.isDirectory()) folders.push(join(folder, entry.name));
  }
  return seen > FEW_FILES;
}
