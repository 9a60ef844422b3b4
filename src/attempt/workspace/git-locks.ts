import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../../system/errors.js';
import type { Repository } from '../../system/git/repository.js';
import { refOf } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';

const CHECKOUT_LOCKS = ['index.lock', 'HEAD.lock', 'AUTO_MERGE.lock'];

/**
 * Refuses if git has a lock in the checkout. It is not removed, since only the user knows whether that git still
 * runs.
 */
export function requireUnlocked(checkout: Repository, branch: string): void {
  const locks = [
    ...CHECKOUT_LOCKS.map((name) => join(checkout.gitDir, name)),
    join(checkout.commonDir, `refs/heads/${branch}.lock`),
  ].filter((lock) => existsSync(lock));
  if (locks.length === 0) return;
  throw refuse(
    'git-locked',
    `Another git process holds ${locks[0]}, or was killed while it did. Nothing was changed.`,
    `If no git command is running, delete ${locks.join(' and ')} and run this command again.`,
  );
}

/** A command never ends in one of these statuses, so the last one was killed while it was using the worktree. */
function wasInterrupted({ status }: Attempt): boolean {
  return ['merging', 'validating', 'promoting', 'aborting'].includes(status);
}

/** Removes the locks that a killed git left on forkline's own refs and worktree. The caller holds forkline's lock. */
export function clearOwnLocks(repo: Repository, attempt: Attempt, worktree: Repository | undefined): void {
  const refs = (['backups', 'aborted', 'rolled-back', 'pending'] as const).map((kind) => refOf(kind, attempt));
  const interrupted = wasInterrupted(attempt);
  const locks = [
    ...[...refs, ...(interrupted ? [`refs/heads/${attempt.branch}`] : [])].map((ref) =>
      join(repo.commonDir, `${ref}.lock`),
    ),
    ...(interrupted && worktree ? CHECKOUT_LOCKS.map((name) => join(worktree.gitDir, name)) : []),
  ];
  for (const lock of locks) if (existsSync(lock)) rmSync(lock, { force: true });
}
