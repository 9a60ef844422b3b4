import type { MergeOptions, Sides } from '../types.js';
import { findEdits, splitLines } from './align.js';
import { type Chunk, isConflict, trimSharedLines } from './chunks.js';

const DEFAULT_LABELS = { base: 'base', ours: 'fork', theirs: 'upstream' };
/** As in git, fewer shared lines than this are not worth a second pair of markers. */
const SHORTEST_GAP = 4;

/** Writes whole-line chunks as text, with git's markers around the conflicts. */
export function writeMarkers(chunks: Chunk[], options: MergeOptions): { text: string; conflicts: number } {
  const { labels = DEFAULT_LABELS, style = 'merge', markerSize = 7 } = options;
  const size = Number.isInteger(markerSize) && markerSize > 0 ? markerSize : 7;
  const section = (sign: string, label: string, text: string): string =>
    `${sign.repeat(size)}${label && ` ${label.replace(/[\r\n]+/g, ' ')}`}\n${text.replace(/[^\n]$/, '$&\n')}`;
  const shaped = chunks.flatMap((chunk) => {
    if (!isConflict(chunk) || style === 'diff3') return chunk;
    return style === 'zdiff3' ? trimSharedLines(chunk, ['ours', 'theirs']) : splitAtSharedLines(chunk);
  });
  const parts = shaped.map((chunk) =>
    isConflict(chunk)
      ? section('<', labels.ours, chunk.ours) +
        (style === 'merge' ? '' : section('|', labels.base, chunk.base)) +
        section('=', '', chunk.theirs) +
        section('>', labels.theirs, '')
      : chunk,
  );
  return { text: parts.join(''), conflicts: shaped.filter(isConflict).length };
}

/** How many more brackets and tags a text opens than it closes. */
function countOpen(text: string): number {
  const paired = text.replace(/<(br|hr|img|input|link|meta)\b[^<>]*>/g, '');
  const opened = paired.match(/[([{]|(?<![\w<])<[A-Za-z>]/g) ?? [];
  const closed = paired.match(/[)\]}]|<\/|\/>/g) ?? [];
  return opened.length - closed.length;
}

function splitAtSharedLines(conflict: Sides<string>): Chunk[] {
  const [ours, theirs] = [splitLines(conflict.ours), splitLines(conflict.theirs)];
  const edits = findEdits(ours, theirs);
  const chunks: Chunk[] = [];
  let done = 0;
  let first = edits[0];
  for (const [index, last] of edits.entries()) {
    const next = edits[index + 1];
    if (!first || (next && next.start - last.end < SHORTEST_GAP)) continue;
    const part = {
      base: '',
      ours: ours.slice(first.start, last.end).join(''),
      theirs: theirs.slice(first.from, last.to).join(''),
    };
    // A bracket or tag that only one side opens is closed further on, and the two edits need one answer.
    if (next && countOpen(part.ours) !== countOpen(part.theirs)) continue;
    chunks.push(ours.slice(done, first.start).join(''), part);
    done = last.end;
    first = next;
  }
  return [...chunks, ours.slice(done).join('')];
}
