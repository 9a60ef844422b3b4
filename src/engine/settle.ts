import type { Format } from './formats/format.js';
import { startClock } from './limits.js';
import { type Chunk, isClean, joinChunks, measureConflicts, widenToLines } from './lines/chunks.js';
import { restoreConflicts } from './lines/honest-conflicts.js';
import { mergeLines } from './lines/merge-lines.js';
import { CHANGERS, type Changer } from './lines/regions.js';
import { type Settled, settleContained, settleHunks } from './lines/settle-hunks.js';
import { remember } from './remember.js';
import { listSides, mapSides } from './sides.js';
import { mergeNodes } from './tree/merge-nodes.js';
import type { Tree } from './tree/node.js';
import type { Clash, Problem, Resolution, Sides } from './types.js';
import { createClashFinder } from './verify/clashes/find-clashes.js';
import { findLoss, findWrongValue } from './verify/find-loss.js';
import { createProblemFinder, createReader, type Reader } from './verify/find-problems.js';
import { findBrokenReferences } from './verify/references.js';

export interface Outcome extends Settled {
  notes: string[];
}

interface Job {
  texts: Sides<string>;
  format: Format;
  read: Reader;
  /** What is wrong with a merged text and with neither side. */
  findNewProblems(result: string): Problem[];
}

/** Settles what can be settled of three texts and their line merge. Whatever fails verification is a conflict. */
export function settle(texts: Sides<string>, byLines: Chunk[], path: string, format: Format | undefined): Outcome {
  const unsettled = { chunks: byLines, resolutions: [], notes: [] };
  const job = format && createJob(texts, path, format);
  const problems = job && isClean(byLines) ? job.findNewProblems(joinChunks(byLines)) : [];
  if (isClean(byLines) && problems.length === 0) return unsettled;

  // A side that emptied the file meant all of it, whatever the other side has added since.
  if (texts.base.trim() !== '' && CHANGERS.some((side) => texts[side].trim() === '') && !isClean(byLines))
    return unsettled;

  const isProgress = (chunks: Chunk[]): boolean =>
    problems.length > 0 || measureConflicts(chunks) < measureConflicts(byLines);
  const bySyntax = job && listSides(texts).every((text) => isUsable(job.read(text), job.format));
  const candidate = bySyntax ? mergeTrees(job) : settleHunks(byLines, path);
  if (bySyntax && isProgress(candidate.chunks)) candidate.chunks = restoreDependents(candidate.chunks, byLines, job);
  if (!isProgress(candidate.chunks)) return unsettled;

  const fault = findFault(candidate.chunks, byLines, texts, job) ?? findClash(candidate.chunks, byLines, texts, path);
  if (!fault)
    return { ...candidate, notes: problems.length > 0 && !isClean(candidate.chunks) ? [explain(problems)] : [] };
  if (problems.length > 0) return refuseLineMerge(texts, problems);
  return { ...unsettled, notes: [`not settled: the merged file ${fault}`] };
}

function createJob(texts: Sides<string>, path: string, format: Format): Job {
  const read = createReader(format);
  const findProblems = createProblemFinder([texts.ours, texts.theirs], format, read);
  const findNewProblems = remember((result: string) => [
    ...findProblems(result),
    ...findBrokenReferences(path, texts, result, 'certain'),
  ]);
  return { texts, format, read, findNewProblems };
}

/** Makes conflicts of the clashes in a clean line merge. What the engine settled has been checked for them already. */
export function vouchForLineMerge(outcome: Outcome, texts: Sides<string>, path: string): Outcome {
  if (!isClean(outcome.chunks) || outcome.resolutions.length > 0) return outcome;
  const clashes = createClashFinder(path, texts)(joinChunks(outcome.chunks));
  return clashes.length > 0 ? refuseLineMerge(texts, clashes) : outcome;
}

/** A grammar may not know its language's newest syntax, so a tree with a few one-line errors is still used. */
function isUsable({ root, errors }: Tree, format: Format): boolean {
  const isWithinOneLine = ({ start, end }: Tree['errors'][number]): boolean =>
    !root.source.text.slice(start, end).includes('\n');
  return errors.length === 0 || (format.isCode === true && errors.length <= 20 && errors.every(isWithinOneLine));
}

function mergeTrees({ texts, format, read }: Job): Settled {
  const roots = mapSides(texts, (text) => read(text).root);
  const context = { format, roots, resolutions: [] as Resolution[], checkClock: startClock() };
  const base = texts.base.trim() === '' ? undefined : roots.base;
  const byParts = widenToLines(mergeNodes({ ...roots, base }, '', context));
  const { chunks, resolutions } =
    base && !isClean(byParts) ? settleContained(byParts) : { chunks: byParts, resolutions: [] };
  const distinct = new Map(
    [...context.resolutions, ...resolutions].map((found) => [`${found.method} ${found.detail}`, found]),
  );
  return { chunks, resolutions: distinct.size > 0 ? [...distinct.values()] : [{ method: 'separate-parts' }] };
}

/** What taking one side of every conflict would break, beyond what doing so in the line merge breaks. */
function findSideProblems(chunks: Chunk[], byLines: Chunk[], side: Changer, job: Job): Problem[] {
  const problems = job.findNewProblems(joinChunks(chunks, side));
  const known = problems.length > 0 ? job.findNewProblems(joinChunks(byLines, side)) : [];
  return problems.filter(
    ({ kind, name }) => !known.some((old) => old.kind === 'syntax' || (old.kind === kind && old.name === name)),
  );
}

/** A settled edit, such as the removal of an import, may break a side of a conflict that is left. It is then left too. */
function restoreDependents(chunks: Chunk[], byLines: Chunk[], job: Job): Chunk[] {
  let finer = chunks;
  for (const side of isClean(chunks) || isClean(byLines) ? [] : CHANGERS) {
    const words = readProblemWords(findSideProblems(finer, byLines, side, job));
    const count = (own: Chunk[], word: string): number => joinChunks(own, side).split(word).length;
    if (words.length === 0) continue;
    finer = restoreConflicts({ byLines, finer }, (stretch) =>
      words.some((word) => count(stretch.finer, word) !== count(stretch.byLines, word)),
    );
  }
  return finer;
}

/** Why a candidate result cannot be accepted. One that has conflicts left is checked as each side would finish it. */
function findFault(chunks: Chunk[], byLines: Chunk[], texts: Sides<string>, job: Job | undefined): string | undefined {
  const clean = isClean(chunks);
  const results = { ours: joinChunks(chunks, 'ours'), theirs: joinChunks(chunks, 'theirs') };
  if (job) {
    const [problem] = clean
      ? job.findNewProblems(results.ours)
      : CHANGERS.flatMap((side) => findSideProblems(chunks, byLines, side, job));
    if (problem) return problem.message;
  }
  const loss = findLoss(texts, results);
  if (loss) return `would ${loss}`;
  if (!job || job.format.isCode || !clean) return undefined;
  const trees = mapSides(texts, job.read);
  if (listSides(trees).some((tree) => tree.errors.length > 0)) return undefined;
  const wrong = findWrongValue(
    mapSides(trees, (tree) => tree.root),
    job.read(results.ours).root,
  );
  return wrong && `would ${wrong}`;
}

/** A clash that the candidate has. While conflicts are left, only one that the line merge would not have too. */
function findClash(chunks: Chunk[], byLines: Chunk[], texts: Sides<string>, path: string): string | undefined {
  const findClashes = createClashFinder(path, texts);
  const find = (own: Chunk[], side: Changer): Clash[] => findClashes(joinChunks(own, side));
  const findNew = (side: Changer): Clash[] => {
    if (joinChunks(chunks, side) === joinChunks(byLines, side)) return [];
    const clashes = find(chunks, side);
    const known = clashes.length > 0 ? find(byLines, side) : [];
    return clashes.filter(({ message }) => !known.some((old) => old.message === message));
  };
  return (isClean(chunks) && !isClean(byLines) ? find(chunks, 'ours') : CHANGERS.flatMap(findNew))[0]?.message;
}

/** Turns the changes behind the problems of a clean line merge into conflicts: all changes, if no name points to some. */
function refuseLineMerge(texts: Sides<string>, problems: Clash[]): Outcome {
  const names = readProblemWords(problems);
  const named = mergeLines(texts, {
    isConflict: (hunk) => names.some((name) => listSides(hunk).some((text) => text.includes(name))),
  });
  const chunks = isClean(named) ? mergeLines(texts, { isConflict: () => true }) : named;
  return { chunks, resolutions: [], notes: [explain(problems)] };
}

/** The last word of each problem's name: `save` for `this.save`. */
function readProblemWords(problems: Clash[]): string[] {
  return problems.flatMap(({ name }) => name?.match(/[\w$-]+(?=\W*$)/) ?? []);
}

function explain([first]: Clash[]): string {
  return `not settled: the merged file ${first?.message}`;
}
