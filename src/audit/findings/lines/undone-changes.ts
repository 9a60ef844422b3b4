import { listNames } from '../../../plan/pair-changes.js';
import { mapInBatches } from '../../../system/batches.js';
import { readText } from '../../../system/git/read-text.js';
import { pathOf } from '../../../system/git/trees.js';
import type { Observation, Subject } from '../subject.js';
import { describeUndone } from './describe-undone.js';
import { isDistinctive } from './find-undone.js';
import { listUnexplained, type Side, type UndoneChange } from './list-undone.js';
import { type Line, readLines, searchLines, tally } from './read-lines.js';
import { type TracedFile, traceFiles } from './trace-files.js';
import { findUpstreamCommits } from './upstream-commits.js';

/** Files edited by hand that are searched for lines which were moved rather than lost. */
const MOST_DESTINATIONS = 200;

/** One finding to be. */
interface Group {
  kind: 'lost-lines' | 'returned-lines' | 'dropped-upstream';
  side: Side;
  file: TracedFile;
  changes: UndoneChange[];
}

/**
 * Each change that either side made since the base is in the result, or is explained, or is reported here.
 * Security fixes come first, and files in which only comments are affected come last.
 */
export async function findUndoneChanges(subject: Subject): Promise<Observation[]> {
  let destinations: Promise<Destination[]> | undefined;
  const listChanges = async (file: TracedFile, side: Side): Promise<UndoneChange[]> => {
    const changes = await listUnexplained(subject, file, side);
    if (!changes.some(({ kind }) => kind === 'lost')) return changes;
    destinations ??= listDestinations(subject);
    const others = (await destinations).filter(({ path }) => path !== file.path);
    return changes.filter((change) => change.kind !== 'lost' || !others.some(({ holds }) => holds(change.line)));
  };
  const found = await mapInBatches(traceFiles(subject), async (file): Promise<Group[]> => {
    const [ours, theirs] = await Promise.all([listChanges(file, 'ours'), listChanges(file, 'theirs')]);
    const isRemoval = ({ kind }: UndoneChange): boolean => kind === 'returned' || kind === 'deletion';
    return [
      { kind: 'lost-lines', side: 'ours', file, changes: ours.filter((change) => !isRemoval(change)) },
      { kind: 'returned-lines', side: 'ours', file, changes: ours.filter(isRemoval) },
      { kind: 'dropped-upstream', side: 'theirs', file, changes: theirs },
    ];
  });
  const groups = found.flat().filter(({ changes }) => changes.length > 0);
  const ranked = await mapInBatches(groups, (group) => describeGroup(subject, group));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ observation }) => observation);
}

async function describeGroup(
  { repo, plan }: Subject,
  { kind, side, file, changes }: Group,
): Promise<{ observation: Observation; rank: number }> {
  const upstreamPaths = listNames({ base: file.base, theirs: file.theirs });
  const commits = side === 'theirs' ? await findUpstreamCommits(repo, plan, upstreamPaths, changes) : [];
  const observation = { kind, path: file.path, message: describeUndone(side, changes, commits) };
  if (commits.some((commit) => commit.isSecurityFix)) return { observation, rank: 0 };
  if (changes.every(({ line }) => line?.isComment)) return { observation, rank: 3 };
  return { observation, rank: side === 'ours' ? 1 : 2 };
}

/** A file that gained lines after the plan was made. */
interface Destination {
  path: string;
  holds: (line: Line) => boolean;
}

function listDestinations({ repo, edits }: Subject): Promise<Destination[]> {
  return mapInBatches(edits.filter(({ to }) => to).slice(0, MOST_DESTINATIONS), async (edit) => {
    const path = pathOf(edit);
    const [before, after] = await Promise.all([readText(repo, edit.from), readText(repo, edit.to)]);
    const earlier = tally(readLines(path, before).map(({ key }) => key));
    const lines = readLines(path, after);
    const now = tally(lines.map(({ key }) => key));
    const isGained = ({ key }: Line): boolean => now(key) > earlier(key);
    const isInGained = searchLines(lines.filter(isGained));
    return { path, holds: (line) => isGained(line) || (isDistinctive(line) && isInGained(line)) };
  });
}
