import { refuse } from '../../system/errors.js';
import { overwritePaths, requireRoomFor, toPathUpdate } from '../../system/git/checkout.js';
import { readFlag } from '../../system/git/config.js';
import { resolveCommit, updateRef } from '../../system/git/history.js';
import { openCheckout, type Repository } from '../../system/git/repository.js';
import { findOperation } from '../../system/git/status.js';
import { diffTrees } from '../../system/git/trees.js';
import { locateBranch } from '../../system/git/worktrees.js';
import type { Attempt, Move } from '../journal/types.js';
import { requireUnlocked } from './git-locks.js';
import { rescueEdits } from './rescue.js';

export function requireNoOperation(checkout: Repository): void {
  const operation = findOperation(checkout);
  if (!operation) return;
  throw refuse(
    'operation-in-progress',
    `A git ${operation} is under way in ${checkout.root}. Nothing was changed.`,
    `Finish it with \`git ${operation} --continue\`, or drop it with \`git ${operation} --abort\`.`,
  );
}

/** The checkout that has `branch`, if one does. */
export async function findCheckoutOf(repo: Repository, branch: string): Promise<Repository | undefined> {
  const folder = await locateBranch(repo, branch);
  return folder === undefined ? undefined : openCheckout(repo, folder);
}

/** Refuses a move that would overwrite anything uncommitted. */
export async function requireSafeMove(repo: Repository, move: Move): Promise<void> {
  const checkout = await findCheckoutOf(repo, move.branch);
  // git does not list a branch as checked out while it is being rebased, so look for a rebase here too.
  requireNoOperation(checkout ?? repo);
  requireUnlocked(checkout ?? repo, move.branch);
  if (checkout) await requireRoomFor(checkout, await diffTrees(repo, move.from, move.to));
}

/**
 * Changes the files first and the ref last, as git does. After a crash, the ref shows whether the move was
 * finished.
 */
export async function carryOutMove(
  repo: Repository,
  attempt: Attempt,
  move: Move,
  options: { reason: string; resuming: boolean },
): Promise<void> {
  const ref = `refs/heads/${move.branch}`;
  if (options.resuming && (await resolveCommit(repo, ref)) === move.to) return;
  const checkout = await findCheckoutOf(repo, move.branch);
  // A git that was killed while moving a checked-out branch leaves two locks. Name both, since git would name only one.
  if (options.resuming) requireUnlocked(checkout ?? repo, move.branch);
  if (checkout) {
    const changes = await diffTrees(repo, move.from, move.to);
    if (options.resuming) rescueEdits(checkout, attempt, changes);
    await overwritePaths(checkout, toPathUpdate(changes));
    if (await readFlag(checkout, 'core.sparseCheckout')) await checkout.git.attempt(['sparse-checkout', 'reapply']);
  }
  await updateRef(checkout ?? repo, { ref, to: move.to, expected: move.from, reason: options.reason });
}
