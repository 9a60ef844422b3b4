import { diffArrays } from 'diff/lib/diff/array.js';
import { LIMITS } from '../limits.js';

/** `before[start, end)` became `after[from, to)`. */
export interface Edit {
  start: number;
  end: number;
  from: number;
  to: number;
}

interface Track {
  items: readonly string[];
  changed: Uint8Array;
}

/** Splits after each line feed, so that joining the lines gives the text back. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Patience alignment: items that occur once on each side are anchors, and Myers fills the gaps between them. */
export function findEdits(before: readonly string[], after: readonly string[]): Edit[] {
  const old: Track = { items: before, changed: new Uint8Array(before.length) };
  const next: Track = { items: after, changed: new Uint8Array(after.length) };
  const pending: Edit[] = [{ start: 0, end: before.length, from: 0, to: after.length }];
  for (let range = pending.pop(); range; range = pending.pop()) {
    let { start, end, from, to } = range;
    for (; start < end && from < to && before[start] === after[from]; from++) start++;
    for (; start < end && from < to && before[end - 1] === after[to - 1]; to--) end--;
    const anchors = start < end && from < to ? findAnchors(before, after, { start, end, from, to }) : [];
    if (anchors.length === 0) {
      markByMyers(old, next, { start, end, from, to });
      continue;
    }
    for (const [left, right] of [...anchors, [end, to] as const]) {
      if (start < left || from < right) pending.push({ start, end: left, from, to: right });
      start = left + 1;
      from = right + 1;
    }
  }
  return slideEdits(collectEdits(old, next), before, after);
}

function findAnchors(before: readonly string[], after: readonly string[], range: Edit): [number, number][] {
  const right = indexUnique(after, range.from, range.to);
  const pairs: [number, number][] = [];
  for (const [item, left] of indexUnique(before, range.start, range.end)) {
    const match = right.get(item) ?? -1;
    // A lone blank line or bracket is unique by chance, and would tie unrelated code together.
    if (left >= 0 && match >= 0 && /[^\s{}()[\];,]/.test(item)) pairs.push([left, match]);
  }
  return keepLongestRise(pairs, (pair) => pair[1]);
}

function indexUnique(items: readonly string[], start: number, end: number): Map<string, number> {
  const places = new Map<string, number>();
  for (let index = start; index < end; index++) {
    const item = items[index] as string;
    places.set(item, places.has(item) ? -1 : index);
  }
  return places;
}

/** The longest subsequence whose ranks increase. */
export function keepLongestRise<T>(values: readonly T[], rankOf: (value: T) => number): T[] {
  interface Link {
    value: T;
    rank: number;
    previous: Link | undefined;
  }
  const tails: Link[] = [];
  for (const value of values) {
    const rank = rankOf(value);
    let low = 0;
    for (let high = tails.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((tails[middle] as Link).rank < rank) low = middle + 1;
      else high = middle;
    }
    tails[low] = { value, rank, previous: tails[low - 1] };
  }
  const rise: T[] = [];
  for (let link = tails.at(-1); link; link = link.previous) rise.push(link.value);
  return rise.reverse();
}

function markByMyers(old: Track, next: Track, { start, end, from, to }: Edit): void {
  old.changed.fill(1, start, end);
  next.changed.fill(1, from, to);
  if (start === end || from === to) return;
  // Items that the other side lacks cannot match. Leaving them out keeps a rewrite cheap to align.
  const left = findShared(old.items, start, end, new Set(next.items.slice(from, to)));
  const right = findShared(next.items, from, to, new Set(old.items.slice(start, end)));
  const parts = diffArrays(
    left.map((index) => old.items[index]),
    right.map((index) => next.items[index]),
    { maxEditLength: LIMITS.editDistance },
  );
  let leftAt = 0;
  let rightAt = 0;
  for (const { added, removed, count } of parts ?? []) {
    if (!added && !removed) {
      for (const index of left.slice(leftAt, leftAt + count)) old.changed[index] = 0;
      for (const index of right.slice(rightAt, rightAt + count)) next.changed[index] = 0;
    }
    if (!added) leftAt += count;
    if (!removed) rightAt += count;
  }
}

function findShared(items: readonly string[], start: number, end: number, others: Set<string>): number[] {
  const shared: number[] = [];
  for (let index = start; index < end; index++) if (others.has(items[index] as string)) shared.push(index);
  return shared;
}

function collectEdits(old: Track, next: Track): Edit[] {
  const edits: Edit[] = [];
  const findChanged = ({ changed }: Track, from: number): number => {
    const found = changed.indexOf(1, from);
    return found === -1 ? Number.POSITIVE_INFINITY : found - from;
  };
  let [end, to] = [0, 0];
  // How far each track's next changed item is. The items before the nearer one pair off.
  let [left, right] = [findChanged(old, 0), findChanged(next, 0)];
  for (let same = Math.min(left, right); Number.isFinite(same); same = Math.min(left, right)) {
    const [start, from] = [end + same, to + same];
    [end, to] = [start, from];
    while (old.changed[end]) end++;
    while (next.changed[to]) to++;
    edits.push({ start, end, from, to });
    left = left === same ? findChanged(old, end) : left - same;
    right = right === same ? findChanged(next, to) : right - same;
  }
  return edits;
}

/**
 * An insertion among repeated lines fits in several places. As git does, join it to a neighbouring edit if it
 * can reach one and otherwise push it down, so that the same change on both sides lands in the same place.
 */
function slideEdits(edits: Edit[], before: readonly string[], after: readonly string[]): Edit[] {
  const slid: Edit[] = [];
  const canSlide = (edit: Edit, offset: 0 | -1): boolean =>
    edit.start === edit.end
      ? after[edit.from + offset] === after[edit.to + offset]
      : edit.from === edit.to && before[edit.start + offset] === before[edit.end + offset];
  for (const [index, found] of edits.entries()) {
    let edit = found;
    for (let last = slid.at(-1); last; last = slid.at(-1)) {
      while (edit.start > last.end && canSlide(edit, -1)) edit = shift(edit, -1);
      if (edit.start > last.end) break;
      edit = { ...edit, start: last.start, from: last.from };
      slid.pop();
    }
    const floor = edits[index + 1]?.start ?? before.length;
    while (edit.end < floor && canSlide(edit, 0)) edit = shift(edit, 1);
    slid.push(edit);
  }
  return slid;
}

function shift({ start, end, from, to }: Edit, by: number): Edit {
  return { start: start + by, end: end + by, from: from + by, to: to + by };
}
