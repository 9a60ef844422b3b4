import { LIMITS } from '../limits.js';
import { type Edit, findEdits, keepLongestRise } from '../lines/align.js';
import { CHANGERS, type Changer } from '../lines/regions.js';
import type { Sides } from '../types.js';
import type { Entry, Item } from './items.js';
import { isComment, isMember, type Node, shapeOf } from './node.js';
import { countWords, measureSimilarity } from './similarity.js';

/** The children of three versions of a node. An entry that versions share is the same object in their lists. */
export interface Matching {
  entries: Sides<Entry[]>;
  /** What each side did to the base's order. A move is a deletion and an insertion of one entry. */
  edits: Record<Changer, Edit[]>;
}

export type RenameTest = (before: Node, after: Node, similarity: number) => boolean;

export function matchItems(items: Sides<Item[]>, parent: Node, isRename?: RenameTest): Matching {
  const base = items.base.map((item): Entry => ({ base: item }));
  const matching: Matching = { entries: { base, ours: [], theirs: [] }, edits: { ours: [], theirs: [] } };
  for (const side of CHANGERS) {
    const origins = findOrigins(items.base, items[side], parent, isRename);
    matching.entries[side] = items[side].map((item, index) =>
      Object.assign(base[origins[index] ?? -1] ?? {}, { [side]: item }),
    );
    matching.edits[side] = deriveEdits(origins, base.length);
  }
  joinTwins(matching, parent);
  return matching;
}

/** For each item of a side, the index of the base item that it came from. */
function findOrigins(base: Item[], side: Item[], parent: Node, isRename?: RenameTest): (number | undefined)[] {
  const [before, after] = [base.map((item) => item.node), side.map((item) => item.node)];
  const repeated = new Set([...findRepeatedKeys(before), ...findRepeatedKeys(after)]);
  const identify = (node: Node): string =>
    node.key === undefined || repeated.has(node.key) ? shapeOf(node) : `key ${node.key}`;
  const [beforeIds, afterIds] = [before.map(identify), after.map(identify)];
  const edits = findEdits(beforeIds, afterIds);
  const origins: (number | undefined)[] = after.map(() => undefined);
  let [at, target] = [0, 0];
  for (const { start, end, to } of [...edits, { start: before.length, end: 0, to: 0 }]) {
    while (at < start) origins[target++] = at++;
    [at, target] = [end, to];
  }
  const taken = new Set(origins);
  const link = (origin: number, index: number): void => {
    if (taken.has(origin) || origins[index] !== undefined) return;
    origins[index] = origin;
    taken.add(origin);
  };
  if (parent.list) {
    const departed = new Map(edits.flatMap((edit) => range(edit.start, edit.end)).map((old) => [beforeIds[old], old]));
    for (const [index, id] of afterIds.entries()) if (departed.has(id)) link(departed.get(id) as number, index);
  }
  for (const { start, end, from, to } of edits) {
    const olds = range(start, end).filter((old) => !taken.has(old));
    const news = range(from, to).filter((index) => origins[index] === undefined);
    if (olds.length * news.length > LIMITS.comparisons) continue;
    const pairs = olds.flatMap((old, row) =>
      news.map((index, column) => {
        const isOpposite = olds.length === news.length && row === column;
        return { old, index, score: scorePair(before[old] as Node, after[index] as Node, isOpposite, isRename) };
      }),
    );
    for (const { old, index } of pairs.filter((pair) => pair.score >= 0.5).sort((a, b) => b.score - a.score)) {
      link(old, index);
    }
  }
  // An import that was sorted to another place may have been edited too, and is known by the names that it brings.
  const readNames = (node: Node): string | undefined => (node.early && node.declares?.toSorted().join()) || undefined;
  const imports = new Map(before.flatMap((node, old) => (taken.has(old) ? [] : [[readNames(node), old] as const])));
  imports.delete(undefined);
  for (const [index, node] of imports.size > 0 ? after.entries() : []) {
    const old = imports.get(readNames(node));
    if (old !== undefined) link(old, index);
  }
  return origins;
}

/** How sure it is that one node is an edit of the other. From 0.5 up they are taken for the same. */
function scorePair(before: Node, after: Node, isOpposite: boolean, isRename?: RenameTest): number {
  if (isComment(before) !== isComment(after) || isMember(before) !== isMember(after)) return 0;
  const { list } = before.parent as Node;
  if (!list && before.field !== undefined && before.field === after.field) return 1;
  if (before.key !== after.key && before.key !== undefined && after.key !== undefined) {
    const similarity = isRename ? measureSimilarity(before, after) : 0;
    return isRename?.(before, after, similarity) ? Math.max(0.5, similarity) : 0;
  }
  const isSameSlot = isOpposite && (!list || list.positional || isComment(before));
  return Math.max(measureSimilarity(before, after), isSameSlot ? 0.5 : 0);
}

function findRepeatedKeys(nodes: Node[]): string[] {
  const seen = new Set<string>();
  return nodes.flatMap(({ key }) => (key === undefined || seen.size < seen.add(key).size ? [] : [key]));
}

function deriveEdits(origins: (number | undefined)[], baseLength: number): Edit[] {
  const pairs = origins.flatMap((origin, index) => (origin === undefined ? [] : [{ origin, index }]));
  const edits: Edit[] = [];
  let [start, from] = [0, 0];
  const last = { origin: baseLength, index: origins.length };
  for (const { origin, index } of [...keepLongestRise(pairs, (pair) => pair.origin), last]) {
    if (start < origin || from < index) edits.push({ start, end: origin, from, to: index });
    [start, from] = [origin + 1, index + 1];
  }
  return edits;
}

/** Makes one entry of what both sides added. */
function joinTwins({ entries, edits }: Matching, parent: Node): void {
  // The arguments of a call that both sides added pair up by place, as the parts of a fixed form do.
  const isFixed = !parent.list || (parent.list.positional && entries.base.length === 0);
  const listAdded = (side: Changer) =>
    edits[side].flatMap((edit) =>
      range(edit.from, edit.to).flatMap((index) => {
        const entry = entries[side][index] as Entry;
        const { node } = entry[side] as Item;
        const slot = isFixed && isMember(node) ? `slot ${node.field ?? node.kind}` : shapeOf(node);
        return entry.base ? [] : [{ entry, index, edit, node, id: node.key === undefined ? slot : `key ${node.key}` }];
      }),
    );
  const waiting = new Map<string, ReturnType<typeof listAdded>>();
  for (const added of listAdded('ours')) {
    if (!waiting.get(added.id)?.push(added)) waiting.set(added.id, [added]);
  }
  for (const { entry, index, edit, node, id } of listAdded('theirs')) {
    // A short statement or a comment may well be wanted in two places.
    const isDistinctive = node.key !== undefined || (isMember(node) && countWords(node) >= 4);
    const twin = waiting
      .get(id)
      ?.find(
        (own) => !own.entry.theirs && (isDistinctive || (own.edit.start <= edit.end && edit.start <= own.edit.end)),
      );
    if (twin) entries.theirs[index] = Object.assign(twin.entry, entry);
  }
}

function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, offset) => start + offset);
}
