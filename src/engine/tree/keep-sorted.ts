import { findKeyOrder } from '../key-order.js';
import { mapSides } from '../sides.js';
import type { Sides } from '../types.js';
import { type Entry, type Item, nodeOf, type Slot } from './items.js';
import { isComment, isMember } from './node.js';

/** Sorts the merged members of a list that the fork keeps sorted, or that a side has just sorted. */
export function keepSorted(slots: Slot[], entries: Sides<Entry[]>): Slot[] {
  const members = slots.filter((slot): slot is Entry => !('clash' in slot) && isMember(nodeOf(slot)));
  if (slots.some((slot) => 'clash' in slot || isComment(nodeOf(slot)))) return slots;
  if (members.some((entry) => !nodeOf(entry).free || nodeOf(entry).key === undefined)) return slots;
  if (new Set(members.map((entry) => nodeOf(entry).early === true)).size > 1) return slots;
  const keyOf = (entry: Entry): string => nodeOf(entry).key ?? '';
  const keys = mapSides(entries, (own) => own.filter((entry) => isMember(nodeOf(entry))).map(keyOf));
  // Statements are never taken out of the order that a side gave them.
  const mayReorder = members
    .map(nodeOf)
    .every(({ kind, parent }) => /^(pair|variable)$/.test(kind) || parent?.list?.separator);
  const comparison = findKeyOrder(keys, mayReorder);
  if (!comparison) return slots;
  const queue = members.toSorted((a, b) => comparison(keyOf(a), keyOf(b)));
  let next = 0;
  return slots.map((slot) => (isMember(nodeOf(slot as Entry)) ? (queue[next++] as Entry) : slot));
}

/** Joins the imports that the sides added at one place as a formatter would: sorted, within blocks that blank lines part. */
export function joinSortedImports(ours: Entry[], theirs: Entry[]): Entry[] | undefined {
  if (![...ours, ...theirs].map(nodeOf).every((node) => node.early && node.key !== undefined)) return undefined;
  const keysOf = (run: Entry[]): string[] => run.map((entry) => nodeOf(entry).key ?? '');
  const [left, right] = [splitIntoBlocks(ours), splitIntoBlocks(theirs)];
  return (left.length < right.length ? right : left).flatMap((_, at) => {
    const [mine = [], other = []] = [left[at], right[at]];
    const compare = findKeyOrder({ base: [], ours: keysOf(mine), theirs: keysOf(other) }, false);
    const block = [...mine, ...other];
    if (compare) block.sort((a, b) => compare(nodeOf(a).key ?? '', nodeOf(b).key ?? ''));
    // Only the first of a block keeps the blank line before it.
    const opening = itemOf((mine[0] ?? other[0] ?? ours[0]) as Entry).lead;
    for (const [index, entry] of at > 0 ? block.entries() : [])
      itemOf(entry).lead = index === 0 ? opening : opening.replace(/^\s*\n/, '\n');
    return block;
  });
}

function itemOf(entry: Entry): Item {
  return (entry.ours ?? entry.theirs) as Item;
}

/** The first block continues the one before the run, and is empty if the run starts with a blank line. */
function splitIntoBlocks(run: Entry[]): Entry[][] {
  const blocks: Entry[][] = [[]];
  for (const entry of run) {
    if (itemOf(entry).lead.includes('\n\n')) blocks.push([]);
    blocks.at(-1)?.push(entry);
  }
  return blocks;
}
