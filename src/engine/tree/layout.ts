import { CHANGERS, type Changer } from '../lines/regions.js';
import { listSides, mapSides, pickChanged } from '../sides.js';
import type { Sides } from '../types.js';
import { shiftSpace } from './indentation.js';
import { type Entry, findPlace, type Item, nodeOf } from './items.js';
import { isComment, isMember, type Node, textOf } from './node.js';

/** How a merged list is spaced. */
export interface Layout {
  parent: Node;
  items: Sides<Item[]>;
  indent: string;
  /** The sides whose spacing counts: only one, when it alone broke the list into lines or joined it up. */
  guides: readonly Changer[];
}

export function chooseLayout(items: Sides<Item[]>, parent: Node, indent: string): Layout {
  const layout = { parent, items, indent, guides: CHANGERS };
  if (!parent.list) {
    // Two ways of wrapping one expression do not add up.
    const breaks = mapSides(items, (own) => own.map((item) => item.lead.includes('\n')).join());
    return pickChanged(breaks) === undefined && breaks.ours.includes('true') ? { ...layout, guides: ['ours'] } : layout;
  }
  alignIndents(items);
  if (!parent.list.separator && !parent.children.some((child) => child.free)) return layout;
  const isBroken = mapSides(items, (own) =>
    own.some((item) => isMember(item.node)) ? own.some((item) => item.lead.includes('\n')) : undefined,
  );
  if (parent.list.stacked || !parent.parent || isBroken.ours === undefined || isBroken.theirs === undefined)
    return layout;
  if (isBroken.ours === isBroken.theirs) return layout;
  return { ...layout, guides: [isBroken.ours === isBroken.base ? 'theirs' : 'ours'] };
}

/** When a side changed the width of the indentation, the other side's members follow. */
function alignIndents(items: Sides<Item[]>): void {
  const indents = mapSides(items, (own) => {
    const lead = own.find((item) => isMember(item.node) && item.lead.includes('\n'))?.lead;
    return lead?.slice(lead.lastIndexOf('\n') + 1);
  });
  const wanted = pickChanged(indents) ?? indents.ours;
  mapSides(indents, (own, side) => {
    if (own === undefined || wanted === undefined || own === wanted) return;
    for (const item of items[side]) if (item.place !== 'closing') item.lead = shiftSpace(item.lead, own, wanted);
  });
}

/** One of an entry's strings, by the three-way rule among the sides that qualify. The fork breaks a tie. */
export function pickSpelling(entry: Entry, sides: readonly Changer[], part: 'lead' | 'separator'): string | undefined {
  const [first, second] = sides.map((side) => entry[side]?.[part]).filter((value) => value !== undefined);
  return second !== undefined && first === entry.base?.[part] ? second : first;
}

/** The white space to write between two entries. */
export function chooseLead(entry: Entry, previous: Entry | undefined, layout: Layout): string {
  const lead = findLead(entry, previous, layout);
  if (!previous || lead.includes('\n')) return lead;
  const before = nodeOf(previous);
  const isLineTaken =
    Boolean(pickRemark(previous)) ||
    (isComment(before) && /^(\/\/|#)/.test(textOf(before))) ||
    (layout.parent.list?.stacked && !CHANGERS.some((side) => entry[side] && previous[side]?.next === entry[side]));
  return isLineTaken ? (findBrokenLead(layout) ?? `\n${layout.indent}`) : lead;
}

function findLead(entry: Entry, previous: Entry | undefined, layout: Layout): string {
  const { guides, items } = layout;
  const place = findPlace(previous && nodeOf(previous), nodeOf(entry));
  const adjacent = guides.filter(
    (side) => entry[side] && (previous ? previous[side]?.next : items[side][0]) === entry[side],
  );
  const alike = guides.filter((side) => entry[side]?.place === place);
  const own = pickSpelling(entry, adjacent, 'lead') ?? pickSpelling(entry, alike, 'lead');
  if (own !== undefined) return own;
  if (!layout.parent.list)
    return previous
      ? (pickSpelling(
          entry,
          CHANGERS.filter((side) => entry[side]?.previous),
          'lead',
        ) ?? ' ')
      : '';
  const neighbours = guides.flatMap((side) => previous?.[side]?.next ?? []);
  const models = [...neighbours, ...guides.flatMap((side) => items[side])];
  const model = models.find((item) => item.place === place && (place !== 'first' || !item.previous === !previous));
  if (model) return model.lead;
  if (place !== 'between') return '';
  return models.find((item) => item.place === 'first' && item.lead.includes('\n'))?.lead ?? ' ';
}

function findBrokenLead({ items }: Layout): string | undefined {
  const members = listSides(items).flatMap((own) => own.filter((item) => isMember(item.node)));
  return members.find((item) => item.lead.includes('\n'))?.lead;
}

/** The comment that ends an entry's line. Undefined when the sides disagree about it. */
export function pickRemark({ base, ours, theirs }: Entry): string | undefined {
  if (!ours || !theirs) return (ours ?? theirs ?? base)?.remark;
  const remarks = { base: base?.remark ?? '', ours: ours.remark, theirs: theirs.remark };
  const trimmed = mapSides(remarks, (remark) => remark.trim());
  const wanted = pickChanged(trimmed);
  if (wanted === undefined) return undefined;
  return pickChanged(remarks) ?? (wanted === trimmed.ours ? remarks.ours : remarks.theirs);
}
