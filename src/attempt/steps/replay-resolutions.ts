import { findMarkerLines } from '../../audit/marker-lines.js';
import type { Plan } from '../../plan/types.js';
import { needsReview } from '../../project/manifest/strategies.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import { stagePaths } from '../../system/git/checkout.js';
import { readFlag } from '../../system/git/config.js';
import type { Repository } from '../../system/git/repository.js';
import { runRerere } from '../../system/git/rerere.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import { listSome } from '../../system/text/words.js';
import { readLastPlan, saveAttempt } from '../journal/journal.js';
import { stopOnConflicts } from '../journal/transitions.js';
import type { Attempt } from '../journal/types.js';

// An attempt writes its conflicts itself, so it has to call git's rerere where `git merge` would.

/** Replays recorded resolutions into a step that has just stopped. As in git, only `rerere.autoUpdate` stages them. */
export async function replayResolutions(checkout: Repository, attempt: Attempt, plan: Plan): Promise<void> {
  await runRerere(checkout);
  const replayed = await listWithoutMarkers(checkout, plan, plan.conflicts);
  if (replayed.length === 0) return;
  const toReview = listPaths(plan.files.filter(({ strategy }) => needsReview(strategy)));
  const autoUpdate = await readFlag(checkout, 'rerere.autoUpdate');
  const staged = autoUpdate ? replayed.filter((path) => !toReview.includes(path)) : [];
  await stagePaths(checkout, staged);
  const message = `git rerere replayed your earlier resolution of ${listSome(replayed)}.`;
  const hints = staged.length < replayed.length ? ['Look the result over. --resume takes it as it is.'] : [];
  saveAttempt(checkout, attempt, { notices: [...attempt.notices, { code: 'rerere-replayed', message, hints }] });
}

/** Stops the attempt if a replayed resolution is not staged, so that a person sees it before it is committed. */
export async function stopForReplayed(checkout: Repository, attempt: Attempt<'merging'>): Promise<boolean> {
  if (!attempt.pending) return false;
  const unmerged = listPaths(await listUnmerged(checkout));
  const replayed = await listWithoutMarkers(checkout, readLastPlan(checkout, attempt), unmerged);
  if (replayed.length > 0) stopOnConflicts(checkout, attempt, unmerged);
  return replayed.length > 0;
}

/** Those of `paths` that have conflict markers in the plan, and none on disk. */
export async function listWithoutMarkers(checkout: Repository, plan: Plan, paths: string[]): Promise<string[]> {
  const found: string[] = [];
  for (const path of paths) {
    const planned = await checkout.objects.readFile(plan.tree, path);
    const current = readWorkFile(checkout.root, path);
    if (planned && current && findMarkerLines(planned).length > 0 && findMarkerLines(current).length === 0)
      found.push(path);
  }
  return found;
}
