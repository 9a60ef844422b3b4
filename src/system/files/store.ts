import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, type Stats, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errnoOf } from '../errors.js';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'EISDIR']);

function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.has(errnoOf(error) ?? '')) return undefined;
    throw error;
  }
}

export function readIfPresent(file: string | Buffer): Buffer | undefined {
  return unlessAbsent(() => readFileSync(file));
}

export function readTextIfPresent(file: string): string | undefined {
  return readIfPresent(file)?.toString('utf8');
}

/** Does not follow a link. */
export function statIfPresent(file: string | Buffer): Stats | undefined {
  return unlessAbsent(() => lstatSync(file));
}

/** Readers see the old file or the new one, even when the process is killed or the disk is full. */
export function writeAtomically(file: string, content: string | Uint8Array, mode?: number): void {
  mkdirSync(dirname(file), { recursive: true });
  const draft = `${file}.${process.pid}.tmp`;
  const discard = (): void => rmSync(draft, { force: true });
  try {
    // In a work tree, upstream could have put a link under the draft's name.
    discard();
    writeFileSync(draft, content, { mode, flag: 'wx' });
    renameSync(draft, file);
  } catch (error) {
    discard();
    throw error;
  }
}

export function writeJson(file: string, value: unknown): void {
  writeAtomically(file, `${JSON.stringify(value, null, 2)}\n`);
}

/** For data that can be made again: a missing or damaged file is no error. */
export function readCache<T>(file: string): T | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as T;
  } catch {
    return undefined;
  }
}

export function writeCache(file: string, value: unknown): void {
  try {
    writeAtomically(file, JSON.stringify(value));
  } catch {
    // A read-only repository works without its caches.
  }
}
