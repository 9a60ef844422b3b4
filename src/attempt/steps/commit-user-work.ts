import { findGoverning } from '../../audit/manifest-edit.js';
import { findLeftoverMarkers } from '../../audit/markers.js';
import { snapshotTree } from '../../audit/snapshots.js';
import { findRecordUpdate } from '../../plan/record-update.js';
import type { Plan } from '../../plan/types.js';
import { wordCommit } from '../../project/commit-message.js';
import type { Project } from '../../project/project.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import { overwritePaths, requireRoomFor, stagePaths } from '../../system/git/checkout.js';
import { createCommit } from '../../system/git/commit.js';
import { resolveCommit, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { findOperation, listPaths, listUnmerged, UNTRACKED } from '../../system/git/status.js';
import { diffTrees } from '../../system/git/trees.js';
import { listSome, quoteForShell } from '../../system/text/words.js';
import { readLastPlan, saveAttempt } from '../journal/journal.js';
import { failBeforeValidation, recordUserCommit, stopOnConflicts } from '../journal/transitions.js';
import type { Attempt } from '../journal/types.js';
import { listUserChanges } from '../workspace/leftovers.js';
import { requireNoOperation } from '../workspace/move.js';
import { clearMergeState, finishMove } from './apply-step.js';
import { listWithoutMarkers } from './replay-resolutions.js';
import { requeueUnlessCommitted, wasStepDropped } from './stopped-step.js';

/**
 * Commits what a person did in the worktree. Returns false if they have more to do, which the journal then
 * describes.
 */
export async function commitUserWork(
  project: Project,
  checkout: Repository,
  attempt: Attempt<'merging'>,
): Promise<boolean> {
  const head = (await resolveCommit(checkout, 'HEAD')) as string;
  if (attempt.pending && attempt.pending.from !== head)
    await requeueUnlessCommitted(checkout, attempt, attempt.pending, head);
  if (head !== attempt.tip) saveAttempt(checkout, attempt, { tip: head, byHand: true });
  const { pending } = attempt;
  if (!pending) {
    requireNoOperation(checkout);
    if ((await listUserChanges(checkout, attempt)).length === 0) return true;
  }
  const plan = pending && readLastPlan(checkout, attempt);
  if (pending && plan && (await wasStepDropped(checkout, pending, plan))) {
    await requireRoomFor(checkout, await diffTrees(checkout, head, plan.tree));
    saveAttempt(checkout, attempt, { move: { branch: attempt.branch, from: head, to: plan.tree } });
    await finishMove(checkout, attempt, false);
  }

  const conflicts = await stageResolved(checkout, plan);
  if (conflicts.length > 0) {
    stopOnConflicts(checkout, attempt, conflicts);
    return false;
  }
  if (pending && plan && findOperation(checkout) !== 'merge') await stageNewFiles(checkout, head, plan);
  const changes = await listUserChanges(checkout, attempt);
  const untracked = listPaths(changes.filter(({ code }) => code === UNTRACKED));
  if (untracked.length > 0) {
    // The checks would run with these files, but they would not be promoted.
    const message = `The worktree has new files that are not part of the branch: ${listSome(untracked)}.`;
    const hints = [`Add them with \`git -C ${quoteForShell(attempt.worktree)} add <file>\`, or delete them.`];
    failBeforeValidation(checkout, attempt, { problem: { code: 'untracked-in-worktree', message, hints } });
    return false;
  }

  await stagePaths(checkout, listPaths(changes.filter(({ code }) => code[1] !== ' ')));
  if (plan) await restoreState(checkout, plan);
  const tree = await checkout.git.text(['write-tree']);
  if (plan) {
    const snapshot = snapshotTree(checkout, tree);
    const { manifest } = (await findGoverning(project, [plan], snapshot.read)).project;
    const violations = await findLeftoverMarkers(snapshot, manifest, {
      paths: plan.conflicts,
      listTrusted: async () => [plan.trees.ours, plan.trees.theirs].map((side) => snapshotTree(checkout, side)),
    });
    if (violations.length > 0) {
      failBeforeValidation(checkout, attempt, { verdict: { violations, findings: [] } });
      return false;
    }
  }
  const message = pending?.message ?? (await wordCommit(project, 'Fix the upgrade by hand'));
  const tip = await createCommit(checkout, { tree, parents: [head, ...(pending?.parents ?? [])], message });
  await updateRef(checkout, { ref: `refs/heads/${attempt.branch}`, to: tip, expected: head, reason: 'resume' });
  await clearMergeState(checkout);
  recordUserCommit(checkout, attempt, tip);
  return true;
}

/**
 * Stages the files whose markers the user has removed, and returns the conflicts that remain. A conflict that never had
 * markers remains until the user runs `git add` or `git rm`.
 */
async function stageResolved(checkout: Repository, plan: Plan | undefined): Promise<string[]> {
  const unmerged = listPaths(await listUnmerged(checkout));
  const resolved = plan ? await listWithoutMarkers(checkout, plan, unmerged) : [];
  await stagePaths(checkout, resolved);
  return unmerged.filter((path) => !resolved.includes(path));
}

/** `git reset` leaves the files that the step added untracked. */
async function stageNewFiles(checkout: Repository, head: string, plan: Plan): Promise<void> {
  const added = (await diffTrees(checkout, head, plan.tree)).flatMap(({ from, to }) => (to && !from ? to.path : []));
  await stagePaths(
    checkout,
    added.filter((path) => !plan.conflicts.includes(path) && readWorkFile(checkout.root, path)),
  );
}

/** Puts the plan's state file back, in case the user undid it with something like `git checkout --ours .`. */
async function restoreState(checkout: Repository, plan: Plan): Promise<void> {
  const update = await findRecordUpdate(checkout, plan);
  if (update) await overwritePaths(checkout, update);
}
