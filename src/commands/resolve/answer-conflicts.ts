import { composeEdits, type Picked } from '../../attempt/conflicts/choose/compose-edits.js';
import { explainConflict, readHistory } from '../../attempt/conflicts/explain/explain.js';
import { withLock } from '../../attempt/journal/lock.js';
import type { Verdict } from '../../audit/types.js';
import { openRepositoryFor } from '../../project/project.js';
import { mapInBatches } from '../../system/batches.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import type { Notice } from '../../system/notice.js';
import type { ConflictsOptions } from '../conflicts/conflicts.js';
import { findStop, type Stop } from '../shared/find-stop.js';
import { selectConflicts } from '../shared/select-conflicts.js';
import { type Answered, type Applied, applyPicks, applyRules, settlePlainMerge } from './apply-picks.js';
import { pickChoices } from './pick-choices.js';
import { proposeRules, type RememberedRule } from './remember.js';

export interface AnswerOptions extends ConflictsOptions {
  /** The name of a choice, or `suggested`, which leaves the questions that have no suggestion. */
  take: string;
  /** Only this one of the hunks that the file has now, counted from 1. */
  hunk?: number;
  /** Also write the narrowest rule that gives this answer. Only for `ours` and `theirs`. */
  always?: boolean;
}

/** In a plain merge with no conflict left, the verdict is on what is staged. An attempt is judged when it resumes. */
export interface AnswerResult extends Verdict {
  /** The attempt's temporary branch. Null in a plain merge. */
  branch: string | null;
  worktree: string;
  answered: Answered[];
  /** The conflicts that were finished, and those that are still open. */
  staged: string[];
  conflicts: string[];
  /** What `always` added to the manifest. */
  rules: RememberedRule[];
  notices: Notice[];
}

/** Answers conflicts in the stopped merge here, or else in the attempt, and stages the files that this finishes. */
export async function answerConflicts(options: AnswerOptions): Promise<AnswerResult> {
  return withLock(await openRepositoryFor(options), async () => {
    const found = await findStop(options);
    const paths = selectConflicts(found, options.paths ?? [], options);
    const history = await readHistory(found, paths);
    const pick = async (stop: Stop): Promise<Picked[]> => {
      const open = paths.filter((path) => stop.open.includes(path));
      const explained = await mapInBatches(open, (path) => explainConflict(stop, history, path));
      return pickChoices(explained, options.take, options.hunk);
    };
    // A bad answer must change nothing, so it is tried before the rules touch a plain merge.
    if (!found.applied) {
      const picks = await pick(found);
      await Promise.all([composeEdits(found, picks), options.always && proposeRules(found, picks)]);
    }
    const stop = await applyRules(found, options);
    return summariseAnswers(stop, [await applyPicks(stop, await pick(stop), options.always)], options);
  });
}

export async function summariseAnswers(
  stop: Stop,
  applied: Applied[],
  options: ConflictsOptions,
): Promise<AnswerResult> {
  const conflicts = listPaths(await listUnmerged(stop.checkout));
  const report = conflicts.length === 0 ? await settlePlainMerge(stop, options) : undefined;
  const { violations = [], findings = [], notices = [] } = report ?? {};
  return {
    branch: stop.branch,
    worktree: stop.checkout.root,
    answered: applied.flatMap(({ answered }) => answered),
    staged: applied.flatMap(({ staged }) => staged),
    conflicts,
    rules: applied.flatMap(({ rules }) => rules),
    violations,
    findings,
    notices: [...applied.flatMap((one) => one.notices), ...notices],
  };
}
