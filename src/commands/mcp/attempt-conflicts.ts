import { explainConflicts } from '../../attempt/conflicts/explain/explain.js';
import { readFromPlan } from '../../attempt/conflicts/explain/source.js';
import {
  findViolationsWith,
  isUntouched,
  listNamesOf,
  openConflict,
  readStages,
  storeResolution,
} from '../../attempt/conflicts/open-conflict.js';
import { type Answer, composeAnswer } from '../../attempt/conflicts/resolver/answer.js';
import { checkResolution, describeViolation } from '../../attempt/conflicts/resolver/check-resolution.js';
import { decodeConflict, type Versions } from '../../attempt/conflicts/resolver/conflict.js';
import { findLosses } from '../../attempt/conflicts/resolver/find-losses.js';
import { withLock } from '../../attempt/journal/lock.js';
import { listAnswers, withAnswers } from '../../plan/answers.js';
import type { PlanFile } from '../../plan/types.js';
import { isEnvFile } from '../../project/manifest/rule-set.js';
import type { Pattern } from '../../project/manifest/schema.js';
import { openRepositoryFor } from '../../project/project.js';
import { listQuestions, writeExplanation } from '../../report/conflicts/outline.js';
import type { ConflictKind, ExplainedConflict } from '../../report/conflicts/types.js';
import { refuse } from '../../system/errors.js';
import { overwritePaths } from '../../system/git/checkout.js';
import type { Entry } from '../../system/git/trees.js';
import { decodeText } from '../../system/text/decode.js';
import { normalisePath } from '../../system/text/path-bytes.js';
import { listSome } from '../../system/text/words.js';
import { findStoppedAttempt, type Stop } from '../shared/find-stop.js';
import type { AttemptOptions } from '../upgrade/finish.js';

/** Rows of each side's diff in an explanation. The agent also gets the hunks themselves. */
const SHOWN_ROWS = 4;

export interface ConflictSummary extends Pick<PlanFile, 'path' | 'reason' | 'intent' | 'notes'> {
  kind: ConflictKind;
  /** For each hunk, or for the whole file: the name of the suggested choice. */
  suggested: (string | null)[];
}

export interface ConflictDetails extends ConflictSummary {
  /** Missing for a `.env` file. */
  explanation?: string;
  mustPreserve: Pattern[];
  /** The sides that have the file. */
  sides: ('base' | 'ours' | 'theirs')[];
  /** Missing for a binary file, a link, a submodule and a `.env` file. */
  texts?: Versions<string>;
}

export interface ResolveConflictOptions extends AttemptOptions, Answer {
  path: string;
  /** Accept an answer that drops work of the fork's. A mustPreserve pattern can never go. */
  allowLoss?: boolean;
}

/** Accepts only a path from git's own list of conflicts, so a caller cannot make us read or write any other file. */
function requireConflict({ open, branch }: Stop, typed: string): string {
  const path = [typed, normalisePath(typed)].find((name) => open.includes(name));
  if (path !== undefined && (path === typed || !/^[/\\]/.test(typed))) return path;
  const hint =
    open.length > 0 ? `These are: ${listSome(open, 20)}` : `None is left: forkline upgrade --resume ${branch}`;
  throw refuse('not-a-conflict', `"${typed}" is not one of the conflicts of ${branch}.`, hint);
}

/** These tools show and answer a file as the merge left it, whatever is on disk. */
function explain({ project, plan }: Stop, paths: string[]): Promise<ExplainedConflict[]> {
  return explainConflicts(readFromPlan(project, plan), paths);
}

function summarise({ plan }: Stop, conflict: ExplainedConflict): ConflictSummary {
  const { path, kind, reason, intent } = conflict;
  const { notes } = plan.files.find((file) => file.path === path) as PlanFile;
  return { path, kind, reason, intent, notes, suggested: listQuestions(conflict).map(({ suggested }) => suggested) };
}

/** The conflicts that an attempt still waits for. */
export async function listConflicts(
  options: AttemptOptions = {},
): Promise<{ branch: string; worktree: string; conflicts: ConflictSummary[] }> {
  const stop = await findStoppedAttempt(options);
  return {
    branch: stop.branch,
    worktree: stop.checkout.root,
    conflicts: (await explain(stop, stop.open)).map((conflict) => summarise(stop, conflict)),
  };
}

/** One conflict of an attempt, as the merge left it. */
export async function readConflict(options: AttemptOptions & { path: string }): Promise<ConflictDetails> {
  const stop = await findStoppedAttempt(options);
  const path = requireConflict(stop, options.path);
  const isSecret = listNamesOf(stop, path).some(isEnvFile);
  const [explained] = (await explain(stop, [path])) as [ExplainedConflict];
  const explanation = isSecret ? undefined : writeExplanation(explained, SHOWN_ROWS);
  const conflict = isSecret ? undefined : await openConflict(stop, path);
  const stages = readStages(stop.plan, path);
  const sides = (['base', 'ours', 'theirs'] as const).filter((side) => stages[side]);
  const text = conflict && decodeConflict(conflict);
  const texts = text && { base: text.base, ours: text.ours, theirs: text.theirs, merged: text.merged };
  return { ...summarise(stop, explained), explanation, mustPreserve: conflict?.patterns ?? [], sides, texts };
}

/** Checks an answer to one conflict, and stages it. `passedOver` holds words of upstream's that it leaves out. */
export async function resolveConflict(
  options: ResolveConflictOptions,
): Promise<{ path: string; passedOver: string[]; remaining: string[] }> {
  return withLock(await openRepositoryFor(options), async () => {
    const stop = await findStoppedAttempt(options);
    const path = requireConflict(stop, options.path);
    if (!(await isUntouched(stop, path))) {
      throw refuse(
        'conflict-edited',
        `${path} was edited in ${stop.checkout.root}, and this would overwrite that. It is untouched.`,
        'Finish it there, stage it, and resume.',
      );
    }
    const { entry, faults, losses, passedOver } = await checkAnswer(stop, path, options);
    const reasons = [...faults, ...(options.allowLoss ? [] : losses)];
    if (reasons.length > 0) {
      const override = faults.length === 0 ? ["If the fork's owner means to give that up, set allowLoss."] : [];
      throw refuse(
        'resolution-rejected',
        `That does not resolve ${path}. Nothing was changed.`,
        ...reasons,
        ...override,
      );
    }
    await overwritePaths(stop.checkout, { files: [{ path, entry }] });
    if (options.take && options.take !== 'merged') {
      const answer = { path, choice: options.take, wholeFile: true, dropped: { ours: [], theirs: [] } };
      stop.save(withAnswers(stop.plan, [...listAnswers(stop.plan), answer]));
    }
    return { path, passedOver, remaining: stop.open.filter((other) => other !== path) };
  });
}

async function checkAnswer(
  stop: Stop,
  path: string,
  answer: Answer,
): Promise<{ entry?: Entry; faults: string[]; losses: string[]; passedOver: string[] }> {
  const stages = readStages(stop.plan, path);
  const conflict = await openConflict(stop, path);
  const text = conflict && decodeConflict(conflict);
  const { side, content } = composeAnswer(answer, conflict, text);
  const entry = side ? stages[side] : content && (await storeResolution(stop, path, content));
  const kept = conflict && entry && (content ?? conflict.contents[side ?? 'merged']);
  const faults =
    conflict && kept
      ? await checkResolution(conflict, kept)
      : (await findViolationsWith(stop, path, undefined)).map(describeViolation);
  // Lost words are quoted in the result, so we do not look for them in a `.env` file, where they are secrets.
  const written = !listNamesOf(stop, path).some(isEnvFile) && kept && decodeText(kept)?.text;
  if (text && typeof written === 'string') {
    const { faults: losses, passedOver } = findLosses(text, written);
    return { entry, faults, losses, passedOver };
  }
  const isLost = stages.ours && entry?.oid !== stages.ours.oid;
  return { entry, faults, losses: isLost ? ["It discards the fork's version of the file."] : [], passedOver: [] };
}
