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

// What became of a step that stopped on conflicts. Mistaking a dropped step for a resolved one would record
// upstream's changes as taken, and nobody would be offered them again.

async function readRecord(checkout: Repository, treeish: string): Promise<string | undefined> {
  return (await checkout.objects.readFile(treeish, STATE_FILE))?.toString('utf8');
}

function readMergeHeads(checkout: Repository): string[] {
  return (readTextIfPresent(join(checkout.gitDir, 'MERGE_HEAD')) ?? '').split('\n').filter(Boolean);
}

async function includesAll(checkout: Repository, head: string, commits: string[]): Promise<boolean> {
  return (await Promise.all(commits.map((commit) => isAncestor(checkout, commit, head)))).every(Boolean);
}

/** The branch has moved since the step stopped. Either that concluded the step, or the step is queued again. */
export async function adoptCommits(
  checkout: Repository,
  attempt: Attempt<'merging'>,
  pending: PendingCommit,
  head: string,
): Promise<void> {
  const { from, parents, queue } = pending;
  const plan = readLastPlan(checkout, attempt);
  const merging = readMergeHeads(checkout);
  // A run that was interrupted after its commit has not tidied up.
  if (merging.length > 0 && (await includesAll(checkout, head, merging))) await clearMergeState(checkout);
  requireNoOperation(checkout);

  const [before, planned, now] = await Promise.all([from, plan.tree, head].map((tree) => readRecord(checkout, tree)));
  const joined = parents.length > 0 && (await includesAll(checkout, head, parents));
  const concluded = joined || (planned === before ? parents.length === 0 : now !== before);
  const undone = concluded ? undefined : attempt.steps.pop();
  if (undone) attempt.queue = queue ?? [undone.step, ...attempt.queue];
  clearPendingCommit(checkout, attempt);
}

/** Whether `git merge --abort`, a reset or a stash has taken the step's changes out of the worktree. */
export async function wasStepDropped(checkout: Repository, pending: PendingCommit, plan: Plan): Promise<boolean> {
  if (findOperation(checkout)) {
    // A merge that the user started afresh is git's, without the plan's rules and record.
    const stoppedAt = await checkout.git.ask(['rev-parse', '--verify', '--quiet', 'AUTO_MERGE']);
    const ours = readMergeHeads(checkout).join() === pending.parents.join() && (stoppedAt ?? plan.tree) === plan.tree;
    if (!ours || findOperation(checkout) !== 'merge') requireNoOperation(checkout);
    return false;
  }
  const [before, planned] = await Promise.all([pending.from, plan.tree].map((tree) => readRecord(checkout, tree)));
  if (planned !== before) {
    const now = readWorkFile(checkout.root, STATE_FILE)?.toString('utf8').replaceAll('\r\n', '\n');
    return now === before;
  }
  if (pending.parents.length > 0) return true;
  if ((await listUnmerged(checkout)).length > 0) return false;
  return (await checkout.git.text(['write-tree'])) === (await treeOf(checkout, pending.from));
}
