import { startClock } from '../../limits.js';
import { type Edit, findEdits } from '../../lines/align.js';
import { type Changer, otherSide } from '../../lines/regions.js';
import { mapSides } from '../../sides.js';
import type { Sides } from '../../types.js';
import { createLineReader, judgeText, type Line, type TextKind } from './read-lines.js';

export const SIDE_NAMES = { ours: 'the fork', theirs: 'upstream' };

/** A line of the merged text that one side brought. */
export interface Addition extends Line {
  /** Its index in the merged text. */
  at: number;
}

/** A merged text beside its three versions, and who wrote what in it. */
export interface Comparison {
  path: string;
  kind: TextKind;
  lines: Sides<Line[]>;
  merged: Line[];
  /** What each side did to the base. */
  edits: Record<Changer, Edit[]>;
  /** The lines of the merged text that come from one side, wholly or in part. */
  added: Record<Changer, Addition[]>;
  /** Where a line of the merged text is in a side's own version. Undefined if that side does not have it. */
  locate(side: Changer, at: number): number | undefined;
  /** Throws once the time for one file is used up. */
  checkClock(): void;
}

/** Reads the three versions once, for all the merged texts that are compared with them. */
export function prepareComparison(path: string, texts: Sides<string>): (result: string) => Comparison {
  const kind = judgeText(path);
  const readLines = createLineReader(kind);
  const lines = mapSides(texts, readLines);
  const edits = { ours: diffLines(lines.base, lines.ours), theirs: diffLines(lines.base, lines.theirs) };
  return (result) => {
    const merged = readLines(result);
    const places = { ours: traceLines(lines.ours, merged), theirs: traceLines(lines.theirs, merged) };
    const listAdded = (side: Changer): Addition[] => {
      const inOther = places[otherSide(side)];
      return [...merged.keys()]
        .filter((at) => inOther[at] === undefined)
        .map((at) => ({ ...(merged[at] as Line), at }));
    };
    const added = { ours: listAdded('ours'), theirs: listAdded('theirs') };
    return {
      path,
      kind,
      lines,
      merged,
      edits,
      added,
      locate: (side, at) => places[side][at],
      checkClock: startClock(),
    };
  };
}

function diffLines(before: Line[], after: Line[]): Edit[] {
  const spell = ({ text }: Line): string => text;
  return findEdits(before.map(spell), after.map(spell));
}

/** For each line of `after`, its index in `before`. */
function traceLines(before: Line[], after: Line[]): (number | undefined)[] {
  const places: (number | undefined)[] = [];
  let next = 0;
  for (const { end, from, to } of diffLines(before, after)) {
    while (places.length < from) places.push(next++);
    while (places.length < to) places.push(undefined);
    next = end;
  }
  while (places.length < after.length) places.push(next++);
  return places;
}

/** The lines that one side wrote alone, without a part by the other. */
export function listOwnLines({ added, locate }: Comparison, side: Changer): Addition[] {
  return added[side].filter(({ at }) => locate(side, at) !== undefined);
}
