import { composeEdits, type Edits, type Picked } from '../../attempt/conflicts/choose/compose-edits.js';
import { type Undo, writeEdits } from '../../attempt/conflicts/choose/write-edits.js';
import { openConflict } from '../../attempt/conflicts/open-conflict.js';
import { findMergeProblems } from '../../engine/index.js';
import { settleStoppedMerge } from '../../hooks/merge/hooks.js';
import { listAnswers, withAnswers } from '../../plan/answers.js';
import type { MergeReport } from '../../report/merge-report.js';
import type { Notice } from '../../system/notice.js';
import { findStop, type Stop } from '../shared/find-stop.js';
import type { AttemptOptions } from '../upgrade/finish.js';
import { proposeRules, type RememberedRule, writeProposedRules } from './remember.js';

/** One answer that was given. */
export interface Answered {
  path: string;
  /** Its number among the hunks that the file had then. Null for a whole file. */
  hunk: number | null;
  choice: string;
  effect: string;
}

export interface Applied {
  answered: Answered[];
  /** The conflicts that these answers finished. */
  staged: string[];
  rules: RememberedRule[];
  notices: Notice[];
  undo: Undo;
}

/** Writes answers to the files and the index, and records them with the plan. The caller holds the lock. */
export async function applyPicks(stop: Stop, picks: Picked[], always = false): Promise<Applied> {
  const proposed = always ? await proposeRules(stop, picks) : [];
  const edits = await composeEdits(stop, picks);
  const undoEdits = await writeEdits(stop, edits);
  // The manifest may be in one of the answered files, so it is written last.
  const { rules, undo: undoRules } = await writeProposedRules(stop, proposed).catch(async (error) => {
    await undoEdits();
    throw error;
  });
  stop.save(withAnswers(stop.plan, [...listAnswers(stop.plan), ...edits.answers]));
  const answered = picks.map(({ conflict, hunk, choice }) => ({
    path: conflict.path,
    hunk: hunk ? conflict.hunks.indexOf(hunk) + 1 : null,
    choice: choice.name,
    effect: choice.effect,
  }));
  const undo = async (): Promise<void> => {
    await undoRules();
    await undoEdits();
    stop.save(stop.plan);
  };
  return { answered, staged: edits.finished, rules, notices: await noticeBrokenFiles(stop, edits), undo };
}

/** Answers that are each sound may not fit together. The audit would block that later, so it is said at once. */
async function noticeBrokenFiles(stop: Stop, { contents, finished }: Edits): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const [path, content] of contents) {
    const conflict = finished.includes(path) && (await openConflict(stop, path));
    const [problem] = conflict ? await findMergeProblems({ ...conflict.contents, path }, content) : [];
    if (problem)
      notices.push({ code: 'answer-breaks-file', message: `${path} now ${problem.message} (line ${problem.line}).` });
  }
  return notices;
}

/** For a plain merge: applies the rules as `resolve` alone does, and judges what is staged. */
export async function settlePlainMerge(stop: Stop, options: AttemptOptions): Promise<MergeReport | undefined> {
  return stop.branch ? undefined : settleStoppedMerge(stop.checkout, { theirs: stop.plan.commits.theirs }, options);
}

/** The same stop, with its files ready to be answered. */
export async function applyRules(stop: Stop, options: AttemptOptions): Promise<Stop> {
  if (stop.applied) return stop;
  await settlePlainMerge(stop, options);
  return findStop(options);
}
