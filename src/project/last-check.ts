import { join } from 'node:path';
import { readCache, writeCache } from '../system/files/store.js';
import type { Repository } from '../system/git/repository.js';

function locateRecord(repo: Repository): string {
  return join(repo.dataDir, 'last-check.json');
}

/** Notes that `remote` was fetched just now. */
export function recordCheck(repo: Repository, remote: string): void {
  writeCache(locateRecord(repo), { ...readCache<object>(locateRecord(repo)), [remote]: new Date().toISOString() });
}

/** When forkline last fetched `remote` in this clone. */
export function readLastCheck(repo: Repository, remote: string): string | undefined {
  const time = readCache<Record<string, unknown>>(locateRecord(repo))?.[remote];
  return typeof time === 'string' && !Number.isNaN(Date.parse(time)) ? time : undefined;
}
