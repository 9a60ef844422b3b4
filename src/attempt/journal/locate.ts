import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readCurrentBranch, resolveCommit, updateRef } from '../../system/git/history.js';
import { openCheckout, type Repository } from '../../system/git/repository.js';
import { listWorktrees, locateBranch } from '../../system/git/worktrees.js';
import { clearOwnLocks } from '../workspace/git-locks.js';
import type { Attempt } from './types.js';

/**
 * Opens the checkout that the attempt was started from. The command may be running in a worktree that it will
 * remove.
 */
export async function openStartingCheckout(repo: Repository, attempt: Attempt): Promise<Repository> {
  const startingCheckout =
    (await openOwnCheckout(repo, attempt.root)) ??
    (await openCheckout(repo, (await listWorktrees(repo))[0]?.path ?? repo.root));
  attempt.root = startingCheckout.root;
  if (attempt.inPlace) attempt.worktree = startingCheckout.root;
  return startingCheckout;
}

/**
 * Since the last command, the user may have moved, copied or deleted folders, and a killed git may have left locks.
 * Repairs all that, and returns the checkout that the attempt was started from. The caller holds the lock.
 */
export async function reclaimAttempt(repo: Repository, attempt: Attempt): Promise<Repository> {
  const startingCheckout = await openStartingCheckout(repo, attempt);
  const worktree = !attempt.inPlace && attempt.opened ? await findWorktree(startingCheckout, attempt) : undefined;
  clearOwnLocks(startingCheckout, attempt, worktree);
  if (worktree) await restoreBranch(worktree, attempt);
  return startingCheckout;
}

function tryOpening(repo: Repository, path: string): Promise<Repository | undefined> {
  return openCheckout(repo, path).catch(() => undefined);
}

/** Opens `path` only if it belongs to this repository. In a copied repository, the journals still name the original. */
async function openOwnCheckout(repo: Repository, path: string): Promise<Repository | undefined> {
  const checkout = await tryOpening(repo, path);
  return checkout?.commonDir === repo.commonDir && checkout.root === path ? checkout : undefined;
}

async function findWorktree(repo: Repository, attempt: Attempt): Promise<Repository | undefined> {
  const { worktree: path } = attempt;
  const own = await openOwnCheckout(repo, path);
  if (own) return own;
  if (!existsSync(path)) return followMovedWorktree(repo, attempt);

  // Renaming the main checkout breaks the link to it.
  if (!(await tryOpening(repo, path))) await repo.git.attempt(['worktree', 'repair', '--', path]);
  const repaired = await openOwnCheckout(repo, path);
  if (repaired) return repaired;
  attempt.notices.push({
    code: 'worktree-disowned',
    message: `${path} is no longer a worktree of this repository, and was left as it is.`,
  });
  while (existsSync(attempt.worktree)) attempt.worktree += '-new';
  attempt.opened = false;
  return undefined;
}

/** After `git worktree move`, git's own folder for the worktree keeps the first name. */
async function followMovedWorktree(repo: Repository, attempt: Attempt): Promise<Repository | undefined> {
  const listed = await locateBranch(repo, attempt.branch);
  const moved = listed && (await openOwnCheckout(repo, listed));
  if (!moved || !basename(moved.gitDir).endsWith(`-forkline-${attempt.id}`)) return undefined;
  attempt.worktree = moved.root;
  return moved;
}

/**
 * Makes the temporary branch again if it was deleted. Without it, every file in the worktree would look newly
 * added.
 */
async function restoreBranch(worktree: Repository, attempt: Attempt): Promise<void> {
  if ((await resolveCommit(worktree, 'HEAD')) || (await readCurrentBranch(worktree)) !== attempt.branch) return;
  await updateRef(worktree, { ref: `refs/heads/${attempt.branch}`, to: attempt.tip, expected: '', reason: 'restore' });
}
