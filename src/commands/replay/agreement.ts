import { diffArrays } from 'diff';

/** Takes the place of a hunk. Real lines are compared without their spaces, so none can equal it. */
const HUNK = ' ';
const MOST_EDITS = 3000;

const stripSpacing = (line: string): string => line.replace(/[\s,;'"]+/g, '');

/** The lines that git merged cleanly, with `HUNK` in place of each marked block. */
function readCleanLines(marked: string): string[] {
  const cleanLines: string[] = [];
  let inside = false;
  for (const line of marked.split('\n')) {
    if (/^<{7,} /.test(line) && !inside) cleanLines.push(HUNK);
    if (/^(<{7,}|>{7,}) /.test(line)) inside = line[0] === '<';
    else if (!inside && stripSpacing(line)) cleanLines.push(line);
  }
  return cleanLines;
}

/** Counts the words that `text` has where the hunks were. Undefined when it is too different to line up. */
function countWordsInHunks(cleanLines: string[], text: string): Map<string, number> | undefined {
  const lines = text.split('\n').filter(stripSpacing);
  const keys = cleanLines.map((line) => (line === HUNK ? HUNK : stripSpacing(line)));
  const parts = diffArrays(keys, lines.map(stripSpacing), { maxEditLength: MOST_EDITS });
  if (!parts) return undefined;
  const counts = new Map<string, number>();
  const tally = (rows: string[], step: number): void => {
    for (const word of rows.join(' ').match(/\w+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + step);
  };
  let left = 0;
  let right = 0;
  let removed: string[] = [];
  let added: string[] = [];
  // The empty part at the end makes the loop count a change in the last lines too.
  for (const part of [...parts, { count: 0, added: false, removed: false }]) {
    if (part.removed) removed = cleanLines.slice(left, left + part.count);
    else if (part.added) added = lines.slice(right, right + part.count);
    else {
      if (removed.includes(HUNK)) {
        tally(added, 1);
        tally(removed, -1);
      }
      removed = [];
      added = [];
    }
    if (!part.added) left += part.count;
    if (!part.removed) right += part.count;
  }
  return counts;
}

/** True when two resolutions of git's conflicts hold the same words there. Order, spacing and edits elsewhere do not count. */
export function resolveAlike(marked: string, first: string, second: string): boolean {
  const cleanLines = readCleanLines(marked);
  const a = countWordsInHunks(cleanLines, first);
  const b = countWordsInHunks(cleanLines, second);
  if (!a || !b || !cleanLines.includes(HUNK)) return false;
  return [...a.keys(), ...b.keys()].every((word) => (a.get(word) ?? 0) === (b.get(word) ?? 0));
}
