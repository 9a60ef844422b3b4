import { readBlocks } from '../../../engine/hunks/read-blocks.js';
import { listAnswers } from '../../../plan/answers.js';
import { isEditedByBoth } from '../../../plan/decide.js';
import type { Outcome, PlanFile } from '../../../plan/types.js';
import { mergesByLines } from '../../../system/git/merge-tree.js';
import { readText } from '../../../system/git/read-text.js';
import { type Entry, FILE_MODE, isSameEntry } from '../../../system/git/trees.js';
import type { Subject } from '../subject.js';
import { findUndone } from './find-undone.js';
import { type Line, readLines } from './read-lines.js';
import type { TracedFile } from './trace-files.js';

export type Side = 'ours' | 'theirs';

/** One change of one side that the result lacks. */
export type UndoneChange =
  | { kind: 'lost'; line: Line }
  /** `line` is the result's, and `removed` the base's. */
  | { kind: 'returned'; line: Line; removed: Line }
  /** Changes that have no lines: a binary or empty file, a deletion, and the executable bit. */
  | { kind: 'content' | 'deletion' | 'mode'; line?: undefined };

/** The file as it stood at some moment. */
interface Version {
  entry: Entry | undefined;
  text: string;
}

/** A rule or the engine decided these, and the plan reports what they gave up. */
const DECIDED: Outcome[] = ['settled', 'overwritten', 'held-back', 'deferred', 'deleted-by-you'];

const otherSide = (side: Side): Side => (side === 'ours' ? 'theirs' : 'ours');

/** One side's changes to a file that are not in the result, and that no rule, choice or later step explains. */
export async function listUnexplained(subject: Subject, file: TracedFile, side: Side): Promise<UndoneChange[]> {
  const { repo } = subject;
  const { planned, final } = file;
  if (isSameEntry(file[side], file.base) || isSameEntry(file[side], final)) return [];
  const trust = await judgePlan(subject, planned, side);
  const isAsPlanned = planned?.outcome !== 'conflict' && isSameEntry(planned?.result, final);
  const answers = listAnswers(subject.plan).filter(({ path }) => file.names.includes(path));
  if ((trust === 'all' && isAsPlanned) || answers.some(({ wholeFile, choice }) => wholeFile && choice !== side))
    return [];

  const read = async (entry: Entry | undefined): Promise<Version> => ({ entry, text: await readText(repo, entry) });
  const [base, own, other, result] = await Promise.all([
    read(file.base),
    read(file[side]),
    read(file[otherSide(side)]),
    read(final),
  ]);
  if (trust === 'additions' && isAsPlanned && !hasRemovedLine(base.text, own.text, result.text)) return [];
  const listUndone = compareWith(file.path, { base, own, other });
  let undone = listUndone(result);
  if (undone.length === 0) return [];

  /** A step's result, with each of its conflicts decided for one side. */
  const readResult = async (step: PlanFile, winner: Side): Promise<Version> => {
    const version = await read(step.result);
    if (step.outcome !== 'conflict') return version;
    const [base, ours, theirs] = await Promise.all([read(step.base), read(step.ours), read(step.theirs)]);
    const blocks = readBlocks(version.text, { base: base.text, ours: ours.text, theirs: theirs.text });
    // A conflict without markers holds one side's whole file, unless a rule asked to review a clean merge.
    const isMerged = blocks.length > 0 || (isEditedByBoth(step) && !isSameEntry(step.result, step.ours));
    if (!isMerged) return { ours, theirs }[winner];
    let { text } = version;
    for (const block of blocks.reverse())
      text = text.slice(0, block.place.start) + block[winner] + text.slice(block.place.end);
    return { entry: step[winner], text };
  };

  if (planned && trust !== 'nothing') {
    const decided = listUndone(await readResult(planned, side));
    undone = subtract(undone, trust === 'additions' ? decided.filter(({ kind }) => kind !== 'returned') : decided);
  }
  for (const step of subject.laterSteps.flatMap((plan) => plan.files)) {
    if (!file.names.includes(step.ours?.path ?? step.path) && !file.names.includes(step.path)) continue;
    const [before, after] = await Promise.all([read(step.ours), readResult(step, 'theirs')]);
    undone = subtract(undone, subtract(listUndone(after), listUndone(before)));
  }
  const dropped = answers.flatMap((answer) => answer.dropped[side]).map((text) => `lost ${text.trim()}`);
  const kept = answers.flatMap((answer) => answer.kept ?? []).map((text) => `returned ${text.trim()}`);
  return omit(undone, [...dropped, ...kept], ({ kind, line }) => `${kind} ${line?.text}`);
}

/**
 * How much of what the plan's own result lacks is accounted for. git's line merge keeps every added line, but undoes a
 * removal where the other side moved or indented the line, also beside a conflict. A user's own driver can drop anything.
 */
async function judgePlan(
  { repo }: Subject,
  planned: PlanFile | undefined,
  side: Side,
): Promise<'all' | 'additions' | 'nothing'> {
  if (!planned) return 'nothing';
  if (DECIDED.includes(planned.outcome) || planned.dropped?.some((change) => change.side === side)) return 'all';
  if (planned.outcome === 'conflict') return 'additions';
  if (!planned.result) return side === 'theirs' ? 'all' : 'nothing';
  if (!isEditedByBoth(planned)) return 'all';
  return planned.inspected && (await mergesByLines(repo)) ? 'additions' : 'nothing';
}

/** A quick look, which spares most clean merges the comparison. */
function hasRemovedLine(base: string, own: string, result: string): boolean {
  const toLines = (text: string): string[] => text.split('\n').map((line) => line.trim());
  const kept = new Set(toLines(own));
  const removed = new Set(toLines(base).filter((line) => !kept.has(line)));
  return removed.size > 0 && toLines(result).some((line) => removed.has(line));
}

/** Gives the changes from `base` to `own` that a version of the file lacks. */
function compareWith(
  path: string,
  { base, own, other }: Record<'base' | 'own' | 'other', Version>,
): (result: Version) => UndoneChange[] {
  const lines = {
    base: readLines(path, base.text),
    own: readLines(path, own.text),
    other: readLines(path, other.text),
  };
  return ({ entry, text }) => {
    if (!own.entry) return entry ? [{ kind: 'deletion' }] : [];
    const isModeUndone = entry && entry.mode !== own.entry.mode && own.entry.mode !== (base.entry?.mode ?? FILE_MODE);
    const mode: UndoneChange[] = isModeUndone ? [{ kind: 'mode' }] : [];
    if (own.entry.oid === base.entry?.oid) return mode;
    const hasNoLines = lines.own.length + lines.base.length === 0;
    if (hasNoLines) return entry && (entry.oid === own.entry.oid || text !== '') ? mode : [{ kind: 'content' }];
    const { lost, returned } = findUndone({ ...lines, result: readLines(path, text) });
    return [
      ...lost.map((line) => ({ kind: 'lost' as const, line })),
      ...returned.map((pair) => ({ kind: 'returned' as const, ...pair })),
      ...mode,
    ];
  };
}

function subtract(changes: UndoneChange[], others: UndoneChange[]): UndoneChange[] {
  const identify = (change: UndoneChange): string =>
    `${change.kind} ${change.kind === 'returned' ? change.removed.key : change.line?.key}`;
  return omit(changes, others.map(identify), identify);
}

/** Each name takes away one change, so that an explanation for one of two equal lines leaves the other. */
function omit(changes: UndoneChange[], names: string[], identify: (change: UndoneChange) => string): UndoneChange[] {
  const left = new Map<string, number>();
  for (const name of names) left.set(name, (left.get(name) ?? 0) + 1);
  return changes.filter((change) => {
    const remaining = left.get(identify(change)) ?? 0;
    left.set(identify(change), remaining - 1);
    return remaining <= 0;
  });
}
