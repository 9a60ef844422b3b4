import { type Chunk, isClean, joinChunks } from '../lines/chunks.js';
import { CHANGERS } from '../lines/regions.js';
import { mapSides, type Side } from '../sides.js';
import type { Sides } from '../types.js';
import { indentAfter, writeNode } from './indentation.js';
import { type Entry, type Item, nodeOf, type Slot } from './items.js';
import { chooseLead, type Layout, pickRemark, pickSpelling } from './layout.js';
import { isMember, textOf } from './node.js';

/** How far back to look for the start of a line. A minified file would otherwise be read again for every member. */
const RECENT_CHUNKS = 60;

type WriteEntry = (entry: Entry, indent: string) => Chunk[];

/** Writes the slots of a merged list, so that either choice in each conflict has the right separators. */
export function writeList(slots: Slot[], layout: Layout, writeEntry: WriteEntry): Chunk[] {
  const { source } = layout.parent;
  const runOf = (slot: Slot, side: Side): Entry[] => ('clash' in slot ? slot.clash[side] : [slot]);
  const lastMember = mapSides(layout.items, (_, side) =>
    slots.flatMap((slot) => runOf(slot, side)).findLast((entry) => isMember(nodeOf(entry))),
  );
  const previous: Sides<Entry | undefined> = { base: undefined, ours: undefined, theirs: undefined };
  const chunks: Chunk[] = [];
  for (const slot of slots) {
    if ('clash' in slot) {
      const indent = indentAfter(chunks.slice(-RECENT_CHUNKS), layout.indent, source);
      const texts = mapSides(slot.clash, (run, side) => {
        const parts: Chunk[] = [];
        for (const entry of run) {
          const { node, remark } = entry[side] as Item;
          parts.push(chooseLead(entry, previous[side], layout));
          parts.push(writeNode(node, indentAfter(parts, indent, source)));
          parts.push(chooseSeparator(entry, entry === lastMember[side], layout) + remark);
          previous[side] = entry;
        }
        return joinChunks(parts);
      });
      chunks.push(collapse(texts));
      continue;
    }
    const isUniform = previous.ours === previous.theirs;
    const isLast = slot === lastMember.ours || slot === lastMember.theirs || slot === lastMember.base;
    const plain = isUniform && !isLast ? writeUntouched(slot, previous.ours, layout) : undefined;
    if (plain !== undefined) {
      chunks.push(plain);
      previous.base = previous.ours = previous.theirs = slot;
      continue;
    }
    const lead = chooseLead(slot, previous.ours, layout);
    const leads = mapSides(previous, (entry) => (isUniform ? lead : chooseLead(slot, entry, layout)));
    const isOnNewLine = leads.ours.includes('\n') && leads.theirs.includes('\n');
    const parts = [
      // A difference in blank lines is no reason to widen a conflict.
      isOnNewLine ? lead : collapse(leads),
      ...writeEntry(slot, indentAfter([...chunks.slice(-RECENT_CHUNKS), lead], layout.indent, source)),
      collapse(mapSides(lastMember, (last) => chooseSeparator(slot, slot === last, layout))),
      pickRemark(slot) ?? mapSides(previous, (_, side) => slot[side]?.remark ?? ''),
    ];
    // The base has no part of what both sides added, so it has nothing to show around a conflict inside it.
    const isNewConflict = !slot.base && layout.items.base.length > 0 && !isClean(parts.slice(1, -2));
    const writeAlone = (side: Side): string =>
      slot[side] ? joinChunks(parts.slice(0, -1), side) + slot[side].remark : '';
    if (isNewConflict) chunks.push(mapSides(previous, (_, side) => writeAlone(side)));
    else for (const part of parts) chunks.push(part);
    previous.base = previous.ours = previous.theirs = slot;
  }
  return chunks;
}

/** The usual case in a long list: a one-line entry that both sides write alike, after the same entry. */
function writeUntouched({ ours, theirs }: Entry, previous: Entry | undefined, { parent }: Layout): string | undefined {
  if (!ours || !theirs || ours.previous !== previous?.ours || theirs.previous !== previous?.theirs) return undefined;
  if (!previous?.ours || !ours.lead.includes('\n')) return undefined;
  if (parent.list?.separator === ',' && ours.separator !== ',') return undefined;
  const write = ({ lead, node, separator, remark }: Item): string => lead + textOf(node) + separator + remark;
  const text = write(ours);
  return text === write(theirs) && !text.includes('\n', ours.lead.length) ? text : undefined;
}

function collapse(texts: Sides<string>): Chunk {
  return texts.ours === texts.theirs ? texts.ours : texts;
}

function chooseSeparator(entry: Entry, isLast: boolean, { parent, items, guides }: Layout): string {
  const separator = parent.list?.separator;
  if (!separator || !isMember(nodeOf(entry))) return '';
  // A list may begin with a name, as `Point { x, y }` does.
  const next = (entry.ours ?? entry.theirs ?? entry.base)?.next?.node;
  if (next?.role === 'token' && /^[({]$/.test(next.kind)) return '';
  if (separator === ',' && !isLast) return ',';
  const findLast = (side: Side): Item | undefined => items[side].findLast((item) => isMember(item.node));
  const alike = guides.filter((side) => (findLast(side) === entry[side]) === isLast);
  const own = pickSpelling(entry, alike, 'separator');
  if (own !== undefined) return own;
  const anywhere = pickSpelling(entry, CHANGERS, 'separator') ?? '';
  const guide = guides[0] as Side;
  if (isLast && separator === ',')
    return /^\.\.\./.test(writeNode(nodeOf(entry), '')) ? '' : (findLast(guide)?.separator ?? '');
  const isOneLine = !items[guide].some((item) => item.lead.includes('\n'));
  if (isOneLine) return isLast ? '' : anywhere || separator;
  const sibling = items[guide].find((item) => item.node.kind === nodeOf(entry).kind);
  return anywhere || (sibling?.separator ?? '');
}
