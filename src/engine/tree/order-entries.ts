import type { Format } from '../formats/format.js';
import { LIMITS } from '../limits.js';
import { keepLongestRise } from '../lines/align.js';
import { CHANGERS, type Changer, findRegions, otherSide, type Region, sliceRegion } from '../lines/regions.js';
import { listSides, mapSides } from '../sides.js';
import type { Resolution, Sides } from '../types.js';
import { findEntangled } from './entangled.js';
import { type Entry, type Item, isSameItem, nodeOf, type Slot } from './items.js';
import { joinSortedImports } from './keep-sorted.js';
import type { Matching } from './match-items.js';
import { isComment, isMember, type Node } from './node.js';
import { countWords, measureSimilarity } from './similarity.js';

export interface MergeContext {
  format: Format;
  roots: Sides<Node>;
  resolutions: Resolution[];
  checkClock: () => void;
}

/** Decides which entries the merged list holds, and in what order. Undefined when no order is safe. */
export function orderEntries(matching: Matching, parent: Node, context: MergeContext): Slot[] | undefined {
  const { entries, edits } = matching;
  const { list } = parent;
  const regions = findRegions(edits, list && !list.positional ? 'separate' : 'join');
  if (list?.positional && changesPositions(entries, 'ours') && changesPositions(entries, 'theirs')) {
    const [ours, theirs] = CHANGERS.map((side) => entries[side].filter(hasPosition));
    const isAgreed = isSameRun(ours as Entry[], theirs as Entry[]);
    if (!isAgreed && !(list.method === 'arguments' && dropsBeforeAddition(entries))) return undefined;
  }
  const moved = { ours: new Set<Entry>(), theirs: new Set<Entry>() };
  for (const side of CHANGERS) {
    for (const { from, to } of edits[side]) for (const entry of entries[side].slice(from, to)) moved[side].add(entry);
  }
  const parts: Slot[][] = [];
  let done = 0;
  const entangled = list ? findEntangled(matching, context.roots, context.format) : [];
  const isInside = ({ start, end }: Region): boolean =>
    entangled.some((wider) => wider.start.base <= start.base && end.base <= wider.end.base);
  for (const region of [...regions.filter((own) => !isInside(own)), ...entangled].sort(
    (a, b) => a.start.base - b.start.base,
  )) {
    const runs = sliceRegion(entries, region);
    const merged =
      entangled.includes(region) || orphansComment(runs, region, entries.base)
        ? undefined
        : mergeRuns(runs, moved, region, context);
    parts.push(entries.base.slice(done, region.start.base), merged ?? [{ clash: runs }]);
    done = region.end.base;
  }
  return placeOnce([...parts.flat(), ...entries.base.slice(done)], entries);
}

function changesPositions(entries: Sides<Entry[]>, side: Changer): boolean {
  return !isSameRun(entries.base.filter(hasPosition), entries[side].filter(hasPosition));
}

/**
 * One side only dropped arguments, and the other only added some after a later one that both keep. The function has
 * lost those parameters then, and they were no optional ones whose place the new arguments could slip into.
 */
function dropsBeforeAddition(entries: Sides<Entry[]>): boolean {
  const placed = mapSides(entries, (own) => own.filter(hasPosition));
  return CHANGERS.some((dropper) => {
    const adder = otherSide(dropper);
    const firstAdded = placed[adder].findIndex((entry) => !entry.base);
    return (
      isSameRun(
        placed[dropper],
        placed.base.filter((entry) => entry[dropper]),
      ) &&
      isSameRun(
        placed.base,
        placed[adder].filter((entry) => entry.base),
      ) &&
      placed.base.findLastIndex((entry) => !entry[dropper]) < firstAdded - 1
    );
  });
}

/** A keyword argument has no position. */
function hasPosition(entry: Entry): boolean {
  return isMember(nodeOf(entry)) && !nodeOf(entry).free;
}

function isSameRun(a: Entry[], b: Entry[]): boolean {
  return a.length === b.length && a.every((entry, index) => entry === b[index]);
}

function isFree(entry: Entry): boolean {
  return nodeOf(entry).free === true || isComment(nodeOf(entry));
}

/** One side wrote a comment above something that the other side deleted. */
function orphansComment(runs: Sides<Entry[]>, region: Region, base: Entry[]): boolean {
  const subject = base[region.end.base];
  return CHANGERS.some((side) => {
    const last = runs[side].at(-1);
    const isNewComment = last && !last.base && !last[otherSide(side)] && isComment(nodeOf(last));
    return isNewComment && subject?.[side] && !subject[otherSide(side)] && !subject[side].lead.includes('\n\n');
  });
}

/** Merges what the sides made of one region. `placed` holds the entries that each side added or moved. */
function mergeRuns(
  runs: Sides<Entry[]>,
  placed: Record<Changer, Set<Entry>>,
  region: Region,
  context: MergeContext,
): Slot[] | undefined {
  const disputed = new Set<Entry>();
  const [ours, theirs] = CHANGERS.map((side) =>
    runs[side].filter((entry) => {
      // What both sides moved goes where the fork put it.
      if (side === 'theirs' && entry.base && isFree(entry) && placed.ours.has(entry)) return false;
      if (!entry.base || entry[otherSide(side)]) return placed[side].has(entry);
      const isMovedInOrder = placed[side].has(entry) && !isFree(entry);
      return (isMovedInOrder || !mayDelete(entry, side, context)) && disputed.add(entry);
    }),
  ) as [Entry[], Entry[]];
  const all = listSides(runs).flat();
  if (disputed.size > 0 && !all.every(isFree)) return undefined;
  if (region.changers.size > 1 && runs.base.length > 0 && rewritesDeleted(runs, [...ours, ...theirs])) return undefined;
  return interleave(ours, theirs, context.format)?.map((entry) =>
    disputed.has(entry) ? { clash: mapSides(runs, (_, side) => (entry[side] ? [entry] : [])) } : entry,
  );
}

/** Whether an entry that only `keeper` still has can go without losing an edit. */
function mayDelete(entry: Entry, keeper: Changer, { format, resolutions, roots }: MergeContext): boolean {
  const [before, after] = [entry.base as Item, entry[keeper] as Item];
  if (isSameItem(before, after)) return true;
  const resolution =
    before.remark === after.remark &&
    format.excuseDeletion?.(before.node, after.node, keeper, roots[otherSide(keeper)]);
  if (resolution) resolutions.push(resolution);
  return Boolean(resolution);
}

/** One side put something in the place of, or inside, a stretch that the other side removed or replaced. */
function rewritesDeleted(runs: Sides<Entry[]>, arrivals: Entry[]): boolean {
  const lone = arrivals.filter((entry) => !(entry.ours && entry.theirs));
  if (lone.some((entry) => !isFree(entry))) return true;
  const gone = runs.base.filter((entry) => !entry.ours && !entry.theirs).map(nodeOf);
  if (gone.length * lone.length > LIMITS.comparisons) return true;
  // A new key with an old value is a rename, which does not go with a deletion or another rename.
  return lone.map(nodeOf).some((node) => !node.early && gone.some((old) => isLookalike(old, node)));
}

/** Joins two runs that were inserted at one place, keeping what they share in step. */
function interleave(ours: Entry[], theirs: Entry[], format: Format): Entry[] | undefined {
  const places = new Map(theirs.map((entry, index) => [entry, index]));
  const shared = ours.flatMap((entry, left) =>
    places.has(entry) ? [{ left, right: places.get(entry) as number }] : [],
  );
  const parts: Entry[][] = [];
  let [start, from] = [0, 0];
  const last = { left: ours.length, right: theirs.length };
  for (const { left, right } of [...keepLongestRise(shared, (pair) => pair.right), last]) {
    const joined = joinRuns(ours.slice(start, left), theirs.slice(from, right), format);
    if (!joined) return undefined;
    parts.push(joined, ours.slice(left, left + 1));
    [start, from] = [left + 1, right + 1];
  }
  return parts.flat();
}

/** Puts one run after the other, if the order between them makes no difference. */
function joinRuns(ours: Entry[], theirs: Entry[], format: Format): Entry[] | undefined {
  if (ours.length === 0 || theirs.length === 0) return [...ours, ...theirs];
  const [left, right] = [ours.map(nodeOf), theirs.map(nodeOf)];
  if (!left[0]?.parent?.list) return undefined;
  if (![...ours, ...theirs].every(isFree)) {
    if (left.length * right.length > LIMITS.comparisons) return undefined;
    const commutes = (a: Node, b: Node): boolean =>
      isComment(a) || isComment(b) || (a.free && b.free) || (!areRivals(a, b) && format.commutes?.(a, b) === true);
    if (!left.every((a) => right.every((b) => commutes(a, b)))) return undefined;
  }
  if (format.isCode && hasNearCopy(left, right)) return undefined;
  const sorted = left[0].parent.list.sortsImports && joinSortedImports(ours, theirs);
  if (sorted) return sorted;
  // A comment at the end of a run describes what follows, so that run goes last.
  const [oursLeadsOn, theirsLeadsOn] = [left, right].map((run) => isComment(run.at(-1) as Node));
  if (format.isCode && oursLeadsOn && theirsLeadsOn) return undefined;
  const [first, second] = oursLeadsOn && !theirsLeadsOn ? [theirs, ours] : [ours, theirs];
  const [head, hoisted] = [first, second].map((run) => run.findLastIndex((entry) => nodeOf(entry).early) + 1);
  return [first.slice(0, head), second.slice(0, hoisted), first.slice(head), second.slice(hoisted)].flat();
}

/** A long member that both sides added almost word for word is one thing, even if they named it differently. */
function hasNearCopy(left: Node[], right: Node[]): boolean {
  const [mine, others] = [left, right].map((run) => run.filter((node) => isMember(node) && countWords(node) >= 40)) as [
    Node[],
    Node[],
  ];
  return (
    mine.length * others.length <= LIMITS.comparisons &&
    mine.some((a) => others.some((b) => measureSimilarity(a, b) >= 0.97))
  );
}

/** Whether two members look alike. Members that each declare a name of their own never do. */
function areRivals(a: Node, b: Node): boolean {
  return !(a.declares?.length && b.declares?.length) && isLookalike(a, b);
}

/** Whether the sides wrote two versions of one thing, rather than two different things. */
function isLookalike(a: Node, b: Node): boolean {
  return a.kind === b.kind && countWords(a) >= 4 && measureSimilarity(a, b) >= 0.8;
}

/** An entry that both sides placed stays at the first of the two places, unless its place matters. */
function placeOnce(slots: Slot[], entries: Sides<Entry[]>): Slot[] | undefined {
  const seen = new Set<Entry>();
  const inClash = new Set(slots.flatMap((slot) => ('clash' in slot ? [...slot.clash.ours, ...slot.clash.theirs] : [])));
  const once: Slot[] = [];
  for (const slot of slots) {
    if (!('clash' in slot)) {
      if (inClash.has(slot) || (seen.has(slot) && !isFree(slot))) return undefined;
      if (seen.has(slot)) continue;
      seen.add(slot);
    }
    once.push(slot);
  }
  // An entry that both sides kept must stay in the result, whichever side of a conflict a person takes.
  const isSafe = (entry: Entry): boolean =>
    seen.has(entry) ||
    once.some((slot) => 'clash' in slot && slot.clash.ours.includes(entry) && slot.clash.theirs.includes(entry));
  return entries.ours.every((entry) => !entry.theirs || isSafe(entry)) ? once : undefined;
}
