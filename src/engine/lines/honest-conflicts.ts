import type { Sides } from '../types.js';
import { type Edit, findEdits, splitLines } from './align.js';
import { type Chunk, isConflict } from './chunks.js';
import { CHANGERS } from './regions.js';

/** Spacing and separators have to fit what stands around a conflict, so they may differ from a side's own. */
export const squeeze = (text: string): string => text.replace(/[\s,;]+/g, '');

/** Returns a test of whether a conflict shows, as one side's, text that this side did not write. */
export function createInventionTest(texts: Sides<string>): (chunk: Chunk) => boolean {
  const written = { ours: squeeze(texts.ours), theirs: squeeze(texts.theirs) };
  return (chunk) => isConflict(chunk) && CHANGERS.some((side) => !written[side].includes(squeeze(chunk[side])));
}

/** One stretch of a file, as the line merge left it and as a finer merge did. */
export interface Stretch {
  byLines: Chunk[];
  finer: Chunk[];
}

/** The finer merge, but with the line merge's conflicts back in the stretches that `isWrong` picks. */
export function restoreConflicts(whole: Stretch, isWrong: (stretch: Stretch) => boolean): Chunk[] {
  const [byLines, finer] = [splitChunks(whole.byLines), splitChunks(whole.finer)];
  const restored: Chunk[][] = [];
  let done = 0;
  for (const { start, end, from, to } of findStretches(byLines, finer)) {
    const stretch = { byLines: byLines.slice(start, end), finer: finer.slice(from, to) };
    restored.push(finer.slice(done, from), isWrong(stretch) ? stretch.byLines : stretch.finer);
    done = to;
  }
  return [...restored.flat(), ...finer.slice(done)];
}

/** One chunk for each settled line, and one for each conflict. */
function splitChunks(chunks: Chunk[]): Chunk[] {
  return chunks.flatMap((chunk): Chunk[] => (isConflict(chunk) ? [chunk] : splitLines(chunk)));
}

/** Where the two merges differ. A difference that is not at a conflict of the line merge belongs to the nearest one. */
function findStretches(byLines: Chunk[], finer: Chunk[]): Edit[] {
  const spell = (chunks: Chunk[], conflict: string): string[] =>
    chunks.map((chunk) => (isConflict(chunk) ? conflict : chunk));
  // No line holds a line feed at its start, so a conflict matches nothing.
  const edits = findEdits(spell(byLines, '\nby lines'), spell(finer, '\nfiner'));
  const hasConflict = ({ start, end }: Edit): boolean => byLines.slice(start, end).some(isConflict);
  const stretches: Edit[] = [];
  for (const [index, edit] of edits.entries()) {
    const last = stretches.at(-1);
    const gapAfter = (edits[index + 1]?.start ?? Number.POSITIVE_INFINITY) - edit.end;
    const joins = last && (!hasConflict(last) || (!hasConflict(edit) && edit.start - last.end <= gapAfter));
    if (joins) Object.assign(last, { end: edit.end, to: edit.to });
    else stretches.push({ ...edit });
  }
  return stretches;
}
