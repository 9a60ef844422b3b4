import { type Edit, findEdits, splitLines } from '../lines/align.js';
import { type Chunk, isConflict, joinChunks } from '../lines/chunks.js';
import type { Changer } from '../lines/regions.js';
import { mapSides } from '../sides.js';
import type { Sides } from '../types.js';
import { measureLikeness } from './words.js';

/** The lines `[start, end)`, counted from 0. */
export interface Span {
  start: number;
  end: number;
}

/** Where each conflict of a merged file lies in the three versions. The text around the conflicts may have been edited. */
export function locateConflicts(chunks: Chunk[], texts: Sides<string>): Sides<Span>[] {
  const lines = mapSides(texts, splitLines);
  const [ours, theirs] = [traceSide(chunks, lines, 'ours'), traceSide(chunks, lines, 'theirs')];
  return ours.map((mine, index) => {
    const other = theirs[index] as Trace;
    // Each side's trace also takes in whatever that side deleted nearby. The conflict is about what both take in.
    const start = Math.max(mine.base.start, other.base.start);
    const end = Math.max(start, Math.min(mine.base.end, other.base.end));
    return { base: { start, end }, ours: mine.own, theirs: other.own };
  });
}

interface Trace {
  own: Span;
  base: Span;
}

/** Follows each conflict from the merged file to one side's file, and from there to the base. */
function traceSide(chunks: Chunk[], lines: Sides<string[]>, side: Changer): Trace[] {
  const taken = splitLines(joinChunks(chunks, side));
  const [toOwn, toBase] = [createTracer(lines[side], taken), createTracer(lines.base, lines[side])];
  const traces: Trace[] = [];
  let start = 0;
  for (const chunk of chunks) {
    const wanted = splitLines(joinChunks([chunk], side));
    if (isConflict(chunk)) {
      const around = toOwn({ start, end: start + wanted.length });
      const own = findRun(lines[side], wanted, around) ?? around;
      traces.push({ own, base: toBase(wanted.length > 0 ? own : around) });
    }
    start += wanted.length;
  }
  return traces;
}

/** Where the wanted lines stand together, as near to `around` as can be. Indentation does not count. */
function findRun(lines: string[], wanted: string[], around: Span): Span | undefined {
  const isAt = (start: number): boolean => wanted.every((line, index) => line.trim() === lines[start + index]?.trim());
  for (let distance = 0; distance <= lines.length; distance++) {
    const start = [around.start + distance, around.start - distance].find(isAt);
    if (start !== undefined) return { start, end: start + wanted.length };
  }
  return undefined;
}

/** Returns a function that gives the lines of `before` which a span of `after` replaces, deletions at its ends included. */
function createTracer(before: string[], after: string[]): (span: Span) => Span {
  const edits = findEdits(before, after);
  const trace = (at: number, edge: keyof Span): number => {
    const edit = edits.findLast(({ from }) => from <= at);
    if (!edit) return at;
    if (at > edit.to) return edit.end + at - edit.to;
    if (edit.from === edit.to) return edit[edge];
    if (at === edit.from) return edit.start;
    return at === edit.to ? edit.end : splitEdit(edit, at, edge, before, after);
  };
  return ({ start, end }) => {
    const first = trace(start, 'start');
    return { start: first, end: Math.max(first, trace(end, 'end')) };
  };
}

/** The edge of a span lies inside an edit. The old lines that resemble the new lines outside the span stay outside too. */
function splitEdit(edit: Edit, at: number, edge: keyof Span, before: string[], after: string[]): number {
  const [above, below] = [after.slice(edit.from, at).slice(-50), after.slice(at, edit.to).slice(0, 50)];
  const [outside, inside] = edge === 'start' ? [above, below] : [below, above];
  const rate = (line: string, others: string[]): number =>
    Math.max(...others.map((other) => measureLikeness(line, other)));
  const belongsOutside = (line: string): boolean => rate(line, outside) > Math.max(0.5, rate(line, inside));
  const old = before.slice(edit.start, edit.end);
  if (edge === 'start') return edit.start + old.findLastIndex(belongsOutside) + 1;
  const first = old.findIndex(belongsOutside);
  return first < 0 ? edit.end : edit.start + first;
}
