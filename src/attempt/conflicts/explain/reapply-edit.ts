import { explainLimit } from '../../../engine/limits.js';
import { splitLines } from '../../../engine/lines/align.js';
import { isConflict } from '../../../engine/lines/chunks.js';
import { mergeLines } from '../../../engine/lines/merge-lines.js';
import { reapplyWords } from '../../../engine/lines/merge-words.js';
import { isDistinctive } from './find-move.js';
import { countLines } from './lines.js';

/** The moved code may have gained this many lines at each end. */
const SLACK = 3;
const MARKED_BLOCK = /^<{7,} [\s\S]*?^>{7,} /gm;

/** `destination` with an edit made again on the code that moved into it. Undefined when the edit no longer fits. */
export function reapplyEdit(edit: { before: string; after: string }, destination: string): string | undefined {
  const lines = splitLines(destination);
  const window = findWindow(splitLines(edit.before), lines);
  if (!window) return undefined;
  const lineEnd = lines[window.start]?.endsWith('\r\n') ? '\r\n' : '\n';
  const unify = (text: string): string => text.replace(/\r?\n/g, lineEnd);
  const theirs = lines.slice(window.start, window.end).join('');
  const merged = mergeMoved(unify(edit.before), unify(edit.after), theirs);
  if (merged === undefined) return undefined;
  const result = lines.slice(0, window.start).join('') + merged + lines.slice(window.end).join('');
  // An edit inside another conflict would be lost with the side that it landed in.
  const listBlocks = (text: string): string | undefined => text.match(MARKED_BLOCK)?.join('\n');
  return listBlocks(result) === listBlocks(destination) ? result : undefined;
}

function mergeMoved(base: string, ours: string, theirs: string): string | undefined {
  try {
    const chunks = mergeLines({ base, ours, theirs }, { touching: 'separate', ignoreIndent: true });
    const texts = chunks.map((chunk) => (isConflict(chunk) ? reapplyWords(chunk) : chunk));
    return texts.includes(undefined) ? undefined : texts.join('');
  } catch (error) {
    explainLimit(error);
    return undefined;
  }
}

/** The stretch of `lines` that holds the moved code, found by those of its lines that occur there once. */
function findWindow(moved: string[], lines: string[]): { start: number; end: number } | undefined {
  const counts = countLines(lines.join(''));
  const positions = new Map(lines.map((line, at) => [line.trim(), at]));
  const anchors = moved
    .map((line, from) => ({ line: line.trim(), from }))
    .filter(({ line }) => isDistinctive(line) && counts.get(line) === 1)
    .map(({ line, from }) => ({ from, at: positions.get(line) as number }))
    .sort((a, b) => a.at - b.at);
  const [first, last] = [anchors[0], anchors.at(-1)];
  if (!first || !last) return undefined;
  return { start: Math.max(0, first.at - first.from - SLACK), end: last.at + moved.length - last.from + SLACK };
}
