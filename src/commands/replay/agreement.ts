import { diffArrays } from 'diff';

/** Stands for one of git's conflicts. No squeezed line can equal it. */
const HOLE = ' ';
const MOST_EDITS = 3000;

const squeeze = (line: string): string => line.replace(/[\s,;'"]+/g, '');

/** The lines that git merged, with a hole for each conflict. */
function readSkeleton(marked: string): string[] {
  const skeleton: string[] = [];
  let inside = false;
  for (const line of marked.split('\n')) {
    if (/^<{7,} /.test(line) && !inside) skeleton.push(HOLE);
    if (/^(<{7,}|>{7,}) /.test(line)) inside = line[0] === '<';
    else if (!inside && squeeze(line)) skeleton.push(line);
  }
  return skeleton;
}

/** How often each word stands in the holes of the skeleton, once `text` is laid over it. */
function countFillings(skeleton: string[], text: string): Map<string, number> | undefined {
  const lines = text.split('\n').filter(squeeze);
  const keys = skeleton.map((line) => (line === HOLE ? HOLE : squeeze(line)));
  const parts = diffArrays(keys, lines.map(squeeze), { maxEditLength: MOST_EDITS });
  if (!parts) return undefined;
  const counts = new Map<string, number>();
  const tally = (rows: string[], step: number): void => {
    for (const word of rows.join(' ').match(/\w+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + step);
  };
  let [left, right, removed, added] = [0, 0, [] as string[], [] as string[]];
  for (const part of [...parts, { count: 0, added: false, removed: false }]) {
    if (part.removed) removed = skeleton.slice(left, left + part.count);
    else if (part.added) added = lines.slice(right, right + part.count);
    else {
      if (removed.includes(HOLE)) {
        tally(added, 1);
        tally(removed, -1);
      }
      [removed, added] = [[], []];
    }
    if (!part.added) left += part.count;
    if (!part.removed) right += part.count;
  }
  return counts;
}

/** True when two resolutions of git's conflicts hold the same words there. Order, spacing and edits elsewhere do not count. */
export function resolveAlike(marked: string, first: string, second: string): boolean {
  const skeleton = readSkeleton(marked);
  const [a, b] = [first, second].map((text) => countFillings(skeleton, text));
  if (!a || !b || !skeleton.includes(HOLE)) return false;
  return [...a.keys(), ...b.keys()].every((word) => (a.get(word) ?? 0) === (b.get(word) ?? 0));
}
