import { findKeyOrder } from '../key-order.js';
import { mapSides } from '../sides.js';
import type { Sides } from '../types.js';
import { type Entry, nodeOf } from './items.js';
import { isComment, isMember } from './node.js';
import type { Slot } from './order-entries.js';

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
