import type { Sides } from '../types.js';
import { indentOf, shiftSpace } from './indentation.js';
import { isComment, isMember, type Node, shapeOf } from './node.js';

/** A child of a node, with the spacing and punctuation that travel with it. */
export interface Item {
  node: Node;
  /** The white space before it. */
  lead: string;
  separator: string;
  /** A comment that ends its line, with the space before that. */
  remark: string;
  /** The spacing before an item depends on whether it opens, continues or closes its list. */
  place: 'first' | 'between' | 'closing';
  previous?: Item;
  next?: Item;
}

/** One child, followed through the three versions. A version that lacks it has no item. */
export interface Entry {
  base?: Item;
  ours?: Item;
  theirs?: Item;
}

/** A place in the merged list: one entry, or the runs of entries that the sides disagree about. */
export type Slot = Entry | { clash: Sides<Entry[]> };

export function nodeOf(entry: Entry): Node {
  return ((entry.ours ?? entry.theirs ?? entry.base) as Item).node;
}

export function isSameItem(a: Item, b: Item): boolean {
  return shapeOf(a.node) === shapeOf(b.node) && a.remark.trim() === b.remark.trim();
}

export function findPlace(previous: Node | undefined, node: Node): Item['place'] {
  if (node.role === 'token' && /^([)\]}>]|\/>)$/.test(node.kind)) return 'closing';
  return !previous || (previous.role === 'token' && /^[([{]$/.test(previous.kind)) ? 'first' : 'between';
}

/** A node's children as items, indented for `indent`. Undefined when its separators are irregular. */
export function readItems(parent: Node, indent: string): Item[] | undefined {
  const { text } = parent.source;
  const from = indentOf(parent);
  const items: Item[] = [];
  let done = parent.start;
  for (const node of parent.children) {
    const space = text.slice(done, node.start);
    const previous = items.at(-1);
    done = node.end;
    if (space.trim() !== '') return undefined;
    if (parent.list?.separator && node.role === 'token' && /^[,;]$/.test(node.kind)) {
      if (!previous || !isMember(previous.node) || previous.separator || previous.remark) return undefined;
      previous.separator = node.kind;
    } else if (previous && isComment(node) && !space.includes('\n') && endsLine(node)) {
      previous.remark += space + text.slice(node.start, node.end);
    } else {
      const lead = shiftSpace(space, from, indent);
      const item: Item = { node, lead, separator: '', remark: '', place: findPlace(previous?.node, node), previous };
      if (previous) previous.next = item;
      items.push(item);
    }
  }
  return text.slice(done, parent.end).trim() === '' ? items : undefined;
}

function endsLine({ source, end }: Node): boolean {
  return /^[ \t]*(\n|$)/.test(source.text.slice(end, end + 80));
}
