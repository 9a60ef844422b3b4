import { listSides, mapSides, type Side } from '../sides.js';
import type { Sides } from '../types.js';
import { splitLines } from './align.js';

/** Settled text, or a conflict. A merged file is a list of these. */
export type Chunk = string | Sides<string>;

export function isConflict(chunk: Chunk): chunk is Sides<string> {
  return typeof chunk !== 'string';
}

export function isClean(chunks: Chunk[]): boolean {
  return !chunks.some(isConflict);
}

/** The text with every conflict decided for one side. */
export function joinChunks(chunks: Chunk[], side: Side = 'ours'): string {
  return chunks.map((chunk) => (isConflict(chunk) ? chunk[side] : chunk)).join('');
}

/** Grows conflicts that start or end inside a line to whole lines, which is all that markers can enclose. */
export function widenToLines(chunks: Chunk[]): Chunk[] {
  const widened: Chunk[] = [];
  let settled = '';
  let open: Sides<string> | undefined;
  const close = (conflict: Sides<string>): void => {
    const [before, rest, after] = trimSharedLines(conflict, ['base', 'ours', 'theirs']);
    widened.push(before, rest.ours === rest.theirs ? rest.ours : rest, after);
    open = undefined;
  };
  for (const chunk of chunks) {
    if (isConflict(chunk)) {
      const lineStart = settled.lastIndexOf('\n') + 1;
      widened.push(settled.slice(0, lineStart));
      open = mapSides(chunk, (text, side) => (open?.[side] ?? settled.slice(lineStart)) + text);
      settled = '';
    } else if (!open) {
      settled += chunk;
    } else {
      const lineEnd = chunk.indexOf('\n') + 1;
      open = mapSides(open, (text) => text + (lineEnd ? chunk.slice(0, lineEnd) : chunk));
      if (lineEnd === 0) continue;
      close(open);
      settled = chunk.slice(lineEnd);
    }
  }
  if (open) close(open);
  return [...widened, settled].filter((chunk) => chunk !== '');
}

/** Moves the first and last lines that the given sides share out of a conflict. */
export function trimSharedLines(conflict: Sides<string>, among: Side[]): [string, Sides<string>, string] {
  const lines = mapSides(conflict, splitLines);
  const room = Math.min(...among.map((side) => lines[side].length));
  const isShared = (index: number): boolean => among.every((side) => lines[side].at(index) === lines.ours.at(index));
  let head = 0;
  let tail = 0;
  while (head < room && isShared(head)) head++;
  while (head + tail < room && isShared(-1 - tail)) tail++;
  return [
    lines.ours.slice(0, head).join(''),
    mapSides(lines, (own, side) => (among.includes(side) ? own.slice(head, own.length - tail) : own).join('')),
    lines.ours.slice(lines.ours.length - tail).join(''),
  ];
}

/** How many lines a person has to read. */
export function measureConflicts(chunks: Chunk[]): number {
  return chunks.filter(isConflict).flatMap((conflict) => listSides(conflict).flatMap(splitLines)).length;
}
