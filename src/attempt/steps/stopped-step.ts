import { join } from 'node:path';
import type { Plan } from '../../plan/types.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import { isAncestor, treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { findOperation, listUnmerged } from '../../system/git/status.js';
import { readLastPlan } from '../journal/journal.js';
import { clearPendingCommit } from '../journal/transitions.js';
import type { Attempt, PendingCommit } from '../journal/types.js';
import { requireNoOperation } from '../workspace/move.js';
import { clearMergeState } from './apply-step.js';

// Finds out what the user did with a step that stopped on conflicts.
// Mistaking a dropped step for a resolved one would record upstream's changes as taken,
// and nobody would be offered them again.

async function readStateFile(checkout: Repository, treeish: string): Promise<string | undefined> {
  return (await checkout.objects.readFile(treeish, STATE_FILE))?.toString('utf8');
}

function readMergeHeads(checkout: Repository): string[] {
  return (readTextIfPresent(join(checkout.gitDir, 'MERGE_HEAD')) ?? '').split('\n').filter(Boolean);
}

async function includesAll(checkout: Repository, head: string, commits: string[]): Promise<boolean> {
  return (await Promise.all(commits.map((commit) => isAncestor(checkout, commit, head)))).every(Boolean);
}

/**
 * The branch has moved since the step stopped. If its new commits do not include the step, the step is queued
 * again.
 */
export async function requeueUnlessCommitted(
  checkout: Repository,
  attempt: Attempt<'merging'>,
  pending: PendingCommit,
  head: string,
): Promise<void> {
  const { from, parents, queue } = pending;
  const plan = readLastPlan(checkout, attempt);
  const merging = readMergeHeads(checkout);
  // A run that was interrupted just after its commit has left MERGE_HEAD behind.
  if (merging.length > 0 && (await includesAll(checkout, head, merging))) await clearMergeState(checkout);
  requireNoOperation(checkout);

  const [before, planned, now] = await Promise.all(
    [from, plan.tree, head].map((tree) => readStateFile(checkout, tree)),
  );
  const joined = parents.length > 0 && (await includesAll(checkout, head, parents));
  // A step that joins no history shows in the state file. One that changes neither leaves no trace, and counts as done.
  const committed = joined || (planned === before ? parents.length === 0 : now !== before);
  const undone = committed ? undefined : attempt.steps.pop();
  if (undone) attempt.queue = queue ?? [undone.step, ...attempt.queue];
  clearPendingCommit(checkout, attempt);
}

/** Whether `git merge --abort`, a reset or a stash has taken the step's changes out of the worktree. */
export async function wasStepDropped(checkout: Repository, pending: PendingCommit, plan: Plan): Promise<boolean> {
  if (findOperation(checkout)) {
    // If the user started the merge again with git, it lacks the plan's rules and state file, and cannot be used.
    const stoppedAt = await checkout.git.ask(['rev-parse', '--verify', '--quiet', 'AUTO_MERGE']);
    const isOurMerge =
      readMergeHeads(checkout).join() === pending.parents.join() && (stoppedAt ?? plan.tree) === plan.tree;
    if (!isOurMerge || findOperation(checkout) !== 'merge') requireNoOperation(checkout);
    return false;
  }
  const [before, planned] = await Promise.all([pending.from, plan.tree].map((tree) => readStateFile(checkout, tree)));
  if (planned !== before) {
    const now = readWorkFile(checkout.root, STATE_FILE)?.toString('utf8').replaceAll('\r\n', '\n');
    return now === before;
  }
  if (pending.parents.length > 0) return true;
  if ((await listUnmerged(checkout)).length > 0) return false;
  return (await checkout.git.text(['write-tree'])) === (await treeOf(checkout, pending.from));
}
