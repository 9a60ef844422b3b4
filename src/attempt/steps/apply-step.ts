import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { rememberPlan } from '../../plan/merge-cache.js';
import type { Plan } from '../../plan/types.js';
import { refuse } from '../../system/errors.js';
import { writeAtomically } from '../../system/files/store.js';
import { overwritePaths, requireRoomFor } from '../../system/git/checkout.js';
import { createCommit } from '../../system/git/commit.js';
import { resolveCommit, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { runRerere } from '../../system/git/rerere.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import { type Written, writeDrafts } from '../../system/git/write-tree.js';
import { readLastPlan, refOf, saveAttempt, savePlan } from '../journal/journal.js';
import { beginStep } from '../journal/transitions.js';
import type { Attempt, PendingCommit } from '../journal/types.js';
import { carryOutMove } from '../workspace/move.js';
import { rescueEdits } from '../workspace/rescue.js';
import { replayResolutions } from './replay-resolutions.js';
import { completeStep, type PlannedStep } from './step-queue.js';

/** Puts a step on the temporary branch: as a commit, or as a stopped merge that git's own tools understand. */
export async function applyStep(
  checkout: Repository,
  attempt: Attempt<'merging'>,
  planned: PlannedStep,
): Promise<void> {
  const { plan, message, parents } = planned.change;
  const from = attempt.tip;
  await requireRoomFor(checkout, await diffTrees(checkout, from, plan.tree));
  const stops = plan.conflicts.length > 0;
  const to = stops
    ? plan.tree
    : await createCommit(checkout, { tree: plan.tree, parents: [from, ...parents], message });
  savePlan(checkout, attempt, attempt.steps.length, plan);
  const queue = [...attempt.queue];
  completeStep(attempt, planned);
  const pending = stops ? { from, message, parents, queue } : undefined;
  beginStep(checkout, attempt, { branch: attempt.branch, from, to }, pending);
  await finishMove(checkout, attempt, false);
}

/**
 * Carries out the move that is in the journal, if there is one. `resuming` says that an earlier run was
 * interrupted.
 */
export async function finishMove(checkout: Repository, attempt: Attempt, resuming: boolean): Promise<void> {
  const { move, pending } = attempt;
  if (!move) return;
  if (resuming && ![move.from, move.to].includes((await resolveCommit(checkout, 'HEAD')) ?? '')) {
    throw refuse(
      'attempt-diverged',
      `${attempt.branch} gained commits while a step was only half applied. Nothing was changed.`,
      `Start over; your commits are kept under a ref: forkline upgrade --abort ${attempt.branch}`,
    );
  }
  if (pending) await writeStoppedMerge(checkout, attempt, pending, resuming);
  else await carryOutMove(checkout, attempt, move, { reason: attempt.steps.at(-1)?.step.title ?? 'step', resuming });
  saveAttempt(checkout, attempt, { move: undefined, tip: pending ? move.from : move.to });
}

/** Leaves the files, the index and `MERGE_HEAD` as a `git merge` with these conflicts would. */
async function writeStoppedMerge(
  checkout: Repository,
  attempt: Attempt,
  pending: PendingCommit,
  resuming: boolean,
): Promise<void> {
  const { from, message, parents } = pending;
  const plan = readLastPlan(checkout, attempt);
  await keepFromGc(checkout, attempt, plan, parents);
  const changes = await diffTrees(checkout, from, plan.tree);
  if (resuming) rescueEdits(checkout, attempt, changes);
  const files = changes.map((change) => ({ path: pathOf(change), entry: change.to }));
  await overwritePaths(checkout, { files, stages: plan.stages });
  // The hooks then check a `git commit` here against this plan, and leave the files as the user resolved them.
  rememberPlan(checkout, plan, { applied: true });
  await checkout.git.run(['update-ref', 'AUTO_MERGE', plan.tree]);
  writeAtomically(join(checkout.gitDir, 'MERGE_MSG'), `${message}\n`);
  if (parents.length > 0)
    writeAtomically(join(checkout.gitDir, 'MERGE_HEAD'), parents.map((oid) => `${oid}\n`).join(''));
  await replayResolutions(checkout, attempt, plan);
}

/**
 * Conflicts may wait for weeks, and no branch holds the plan's trees. A ref to them stops `git gc` from deleting
 * them.
 */
async function keepFromGc(checkout: Repository, attempt: Attempt, plan: Plan, parents: string[]): Promise<void> {
  const ref = refOf('pending', attempt);
  const earlier = await resolveCommit(checkout, ref);
  const commits = earlier ? [...parents, earlier] : parents;
  const drafts = [
    { tree: plan.trees.base },
    { tree: plan.trees.theirs },
    { tree: plan.tree, parents: [{ draft: 0 }, { draft: 1 }, ...commits] },
  ];
  const { commit } = (await writeDrafts(checkout, drafts)).at(-1) as Written;
  await updateRef(checkout, { ref, to: commit, reason: 'stop' });
}

/** Does what `git commit` does once it has concluded a merge, which includes letting rerere record the resolutions. */
export async function clearMergeState(checkout: Repository): Promise<void> {
  await runRerere(checkout);
  for (const file of ['MERGE_HEAD', 'MERGE_MSG', 'MERGE_MODE']) rmSync(join(checkout.gitDir, file), { force: true });
  await checkout.git.attempt(['update-ref', '-d', 'AUTO_MERGE']);
}
