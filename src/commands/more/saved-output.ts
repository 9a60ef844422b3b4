import { join } from 'node:path';
import { readCache, writeJson } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';

/** The whole output of the last command that was shortened, and that cannot simply be run again. */
export interface SavedOutput {
  /** Such as `forkline upgrade` or `git merge`. */
  command: string;
  at: string;
  text: string;
}

function fileOf(repo: Repository): string {
  return join(repo.dataDir, 'last-output.json');
}

export function saveOutput(repo: Repository, output: SavedOutput): void {
  writeJson(fileOf(repo), output);
}

export function readSavedOutput(repo: Repository): SavedOutput | undefined {
  const saved = readCache<SavedOutput>(fileOf(repo));
  return typeof saved?.text === 'string' ? saved : undefined;
}
