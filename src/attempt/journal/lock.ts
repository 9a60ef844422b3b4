import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { errnoOf, refuse } from '../../system/errors.js';
import { readCache, readTextIfPresent } from '../../system/files/store.js';
import { emptyTrash } from '../../system/files/trash.js';
import type { Repository } from '../../system/git/repository.js';

interface Holder {
  pid: number;
  host: string;
  /** When the process started, if the system says. The id alone is not enough, because ids are reused. */
  started?: string;
}

/** We cannot tell whether a process on another machine is still running, so its lock is trusted for this long. */
const FOREIGN_LOCK_MS = 2 * 60 * 60 * 1000;

function readProcess(pid: number): { state?: string; started?: string } {
  const stat = readTextIfPresent(`/proc/${pid}/stat`) ?? '';
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0], started: fields[19] };
}

function isAlive(holder: Holder & { at: number }): boolean {
  if (holder.host !== hostname()) return Date.now() - holder.at < FOREIGN_LOCK_MS;
  try {
    process.kill(holder.pid, 0);
    const { state, started } = readProcess(holder.pid);
    return state !== 'Z' && started === holder.started;
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}

/**
 * Runs `work` as the only writer of this repository's attempts. The lock is a folder with one file in it, named after
 * the process that holds it. It is taken by renaming a prepared folder into place, which fails unless the old one is
 * empty. Since each holder's file has its own name, clearing a dead holder's lock can never clear a live one's.
 */
export async function withLock<T>(repo: Repository, work: () => Promise<T>): Promise<T> {
  const lock = join(repo.dataDir, 'lock');
  const name = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  const draft = `${lock}.${name}`;
  try {
    mkdirSync(draft, { recursive: true });
    const holder = { pid: process.pid, host: hostname(), started: readProcess(process.pid).started, at: Date.now() };
    writeFileSync(join(draft, name), JSON.stringify(holder));
    for (let tries = 0; !tryToTake(draft, lock, tries); tries++) removeDeadHolders(lock);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  try {
    emptyTrash(repo.dataDir);
    return await work();
  } finally {
    rmSync(join(lock, name), { force: true });
  }
}

function tryToTake(draft: string, lock: string, tries: number): boolean {
  try {
    renameSync(draft, lock);
    return true;
  } catch (error) {
    if (tries < 5 && ['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(errnoOf(error) ?? '')) return false;
    throw error;
  }
}

/** Another process may have just removed the folder. */
function listHolders(lock: string): string[] {
  try {
    return readdirSync(lock);
  } catch (error) {
    if (errnoOf(error) === 'ENOENT') return [];
    throw error;
  }
}

function removeDeadHolders(lock: string): void {
  for (const name of listHolders(lock)) {
    const holder = readCache<Holder & { at: number }>(join(lock, name));
    if (holder && isAlive(holder)) {
      throw refuse(
        'locked',
        `Another forkline command is running in this repository (process ${holder.pid} on ${holder.host}). Nothing was changed.`,
        `Wait for it to finish. If it is not running, delete ${join(lock, name)}.`,
      );
    }
    rmSync(join(lock, name), { force: true });
  }
  try {
    // Windows cannot rename onto a folder, even an empty one. If another process has just taken the lock, this fails.
    rmdirSync(lock);
  } catch {}
}
