import { join } from 'node:path';
import { readTextIfPresent } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';

/** The commits that a stopped `git merge` is bringing in. Empty when no merge is under way. */
export function readIncoming(repo: Repository): string[] {
  const merging = readTextIfPresent(join(repo.gitDir, 'MERGE_HEAD'));
  if (merging) return merging.split('\n').filter(Boolean);
  // `git merge --squash` writes no MERGE_HEAD. Its prepared message lists the merged commits, newest first.
  return /^commit ([0-9a-f]{40,64})/m.exec(readTextIfPresent(join(repo.gitDir, 'SQUASH_MSG')) ?? '')?.slice(1) ?? [];
}
