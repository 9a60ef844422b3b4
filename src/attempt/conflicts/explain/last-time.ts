import { explainLimit } from '../../../engine/limits.js';
import { isConflict } from '../../../engine/lines/chunks.js';
import { mergeLines } from '../../../engine/lines/merge-lines.js';
import type { Sides } from '../../../engine/types.js';
import type { Plan } from '../../../plan/types.js';
import { toUpstreamPath } from '../../../project/folder.js';
import { findMergeBases } from '../../../system/git/history.js';
import type { Repository } from '../../../system/git/repository.js';
import { decodeText } from '../../../system/text/decode.js';
import { hasWords, listLines, listLinesNotIn } from './lines.js';

/** How many of the fork's merges from upstream are looked at, newest first. */
const MOST_MERGES = 5;

export interface EarlierMerge extends Sides<string> {
  commit: string;
  date: string;
  /** The template's folder, which upstream's commits lack. */
  into?: string;
}

/** A hunk of an earlier merge, and whose lines the committed file has there. */
export interface EarlierHunk extends Sides<string> {
  merge: EarlierMerge;
  went: 'ours' | 'theirs' | 'both' | 'by-hand';
}

/** The latest merges by which the fork took upstream's commits. */
export async function listEarlierMerges(repo: Repository, { commits, into }: Plan): Promise<EarlierMerge[]> {
  const args = ['rev-list', '--no-commit-header', '--format=%H %cs %P', commits.ours, `^${commits.base}`, '--'];
  const output = (await repo.git.attempt(args)).stdout.toString('utf8');
  const own = listLines(output).map((line) => line.split(' '));
  const isOwn = new Set(own.map(([commit]) => commit));
  const merges = own.flatMap(([commit = '', date = '', ours = '', theirs, third]) =>
    theirs && !third && isOwn.has(ours) && !isOwn.has(theirs) ? [{ commit, date, ours, theirs }] : [],
  );
  const withBases = merges.slice(0, MOST_MERGES).map(async (merge) => {
    const [base] = await findMergeBases(repo, merge.theirs, [merge.ours]);
    return base ? [{ ...merge, base, into }] : [];
  });
  return (await Promise.all(withBases)).flat();
}

/** The hunks that a file had in those merges, newest first. */
export async function listEarlierHunks(repo: Repository, merges: EarlierMerge[], path: string): Promise<EarlierHunk[]> {
  const perMerge = merges.map(async (merge): Promise<EarlierHunk[]> => {
    const upstreamPath = toUpstreamPath(merge.into, path);
    const contents = await Promise.all([
      repo.objects.readFile(merge.base, upstreamPath),
      repo.objects.readFile(merge.ours, path),
      repo.objects.readFile(merge.theirs, upstreamPath),
      repo.objects.readFile(merge.commit, path),
    ]);
    const [base, ours, theirs, result] = contents.map((content) => content && decodeText(content)?.text);
    if (!base || !ours || !theirs || !result || base === ours || base === theirs) return [];
    const kept = new Set(listLines(result));
    return listHunks({ base, ours, theirs }).map((hunk) => ({ ...hunk, merge, went: judge(hunk, kept) }));
  });
  return (await Promise.all(perMerge)).flat();
}

function listHunks(texts: Sides<string>): Sides<string>[] {
  try {
    return mergeLines(texts).filter(isConflict);
  } catch (error) {
    // This throws the error again, unless the file was only too large to compare.
    explainLimit(error);
    return [];
  }
}

function judge(hunk: Sides<string>, kept: Set<string>): EarlierHunk['went'] {
  const onlyOurs = listLinesNotIn(hunk.ours, hunk.theirs).filter(hasWords);
  const onlyTheirs = listLinesNotIn(hunk.theirs, hunk.ours).filter(hasWords);
  const hasAll = (lines: string[]): boolean => lines.every((line) => kept.has(line));
  const hasNone = (lines: string[]): boolean => !lines.some((line) => kept.has(line));
  if (hasAll(onlyOurs) && hasNone(onlyTheirs)) return 'ours';
  if (hasAll(onlyTheirs) && hasNone(onlyOurs)) return 'theirs';
  return hasAll(onlyOurs) && hasAll(onlyTheirs) ? 'both' : 'by-hand';
}

/** The latest earlier hunk in the same place. What upstream had there then is the base now. */
export function findSamePlace(earlier: EarlierHunk[], hunk: Sides<string>): EarlierHunk | undefined {
  const changedByFork = [...listLinesNotIn(hunk.ours, hunk.base), ...listLinesNotIn(hunk.base, hunk.ours)];
  const lines = new Set(changedByFork.filter(hasWords));
  const isHere = (line: string): boolean => lines.has(line);
  return earlier.find(
    ({ ours, theirs }) => listLinesNotIn(ours, theirs).some(isHere) || listLinesNotIn(theirs, ours).some(isHere),
  );
}

/** Whether the fork kept these very lines last time, and upstream has only rewritten the ones that it turned down. */
export function isSameQuestion(earlier: EarlierHunk, hunk: Sides<string>): boolean {
  const isUnchanged = listLinesNotIn(hunk.ours, hunk.base).every((line) => earlier.ours.includes(line));
  const rewritten = listLinesNotIn(hunk.base, hunk.theirs);
  const wasTurnedDown = rewritten.every((line) => earlier.theirs.includes(line) && !hunk.ours.includes(line));
  const addsNothing = listLinesNotIn(hunk.theirs, hunk.base).length <= rewritten.length;
  return earlier.went === 'ours' && isUnchanged && wasTurnedDown && addsNothing;
}

const OUTCOMES: Record<EarlierHunk['went'], string> = {
  ours: 'you kept yours',
  theirs: "you took upstream's",
  both: 'you kept both',
  'by-hand': 'you combined the two by hand',
};

export function describeLastTime({ merge, went }: EarlierHunk): string {
  return `Last time this place conflicted (${merge.commit.slice(0, 7)}, ${merge.date}), ${OUTCOMES[went]}.`;
}
