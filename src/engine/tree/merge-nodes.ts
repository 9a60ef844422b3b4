import { type Chunk, isClean, measureConflicts, widenToLines } from '../lines/chunks.js';
import { createInventionTest, restoreConflicts } from '../lines/honest-conflicts.js';
import { mergeLines } from '../lines/merge-lines.js';
import { CHANGERS, type Changer, otherSide } from '../lines/regions.js';
import { mergeTouching, settleHunks } from '../lines/settle-hunks.js';
import { hasAllSides, listSides, mapSides, pickChanged } from '../sides.js';
import type { Resolution, Sides } from '../types.js';
import { bindsAlike, isRebound, isRetargeted } from './entangled.js';
import { indentAfter, writeNode } from './indentation.js';
import { type Entry, type Item, nodeOf, readItems } from './items.js';
import { keepSorted } from './keep-sorted.js';
import { chooseLayout } from './layout.js';
import { type Matching, matchItems } from './match-items.js';
import { isComment, isLeaf, isMember, type Node, readKeyPath, shapeOf } from './node.js';
import { type MergeContext, orderEntries } from './order-entries.js';
import { findWrapped } from './similarity.js';
import { writeList } from './write-list.js';

/** Versions of one node. There is no base when both sides added it. */
export interface Versions {
  base: Node | undefined;
  ours: Node;
  theirs: Node;
}

/** Merges versions of a node into text whose first line is indented by `indent`. */
export function mergeNodes(nodes: Versions, indent: string, context: MergeContext): Chunk[] {
  context.checkClock();
  const texts = mapSides(nodes, (node) => (node ? writeNode(node, indent) : ''));
  if (texts.ours === texts.theirs) return [texts.ours];
  const changed = nodes.base && pickChanged(texts);
  if (changed !== undefined) return [changed];

  // A formatter breaks short code into lines by its length, so the line breaks of two versions are not mixed.
  // An import counts as short, however many names it has. The lines of markup are its author's choice.
  const isMarkup = nodes.base?.list?.method === 'elements';
  const isShort = (!isMarkup && texts.base.split('\n', 4).length < 4) || nodes.base?.early;
  const respelt = isShort && pickByShape(nodes, texts);
  if (respelt && (context.format.isCode || !nodes.base)) return [respelt];

  const recorded = context.resolutions.length;
  const byParts = mergeParts(nodes, indent, context);
  if (byParts && isClean(byParts)) return byParts;
  const whole = mergeWhole(nodes, texts, context);
  const honest = whole === undefined && byParts && keepHonest(byParts, texts);
  if (honest) return honest;
  context.resolutions.length = recorded;
  if (whole?.resolution) context.resolutions.push(whole.resolution);
  if (whole) return whole.chunks;
  const byLines = mergeLines(texts);
  return isClean(byLines) ? [texts] : byLines;
}

/**
 * Markers enclose whole lines. Where a line has both a conflict and a settled edit, each side of it would be a mix that
 * nobody wrote, so the line merge's conflict is put back. Undefined if that leaves nothing of the merge by parts.
 */
function keepHonest(byParts: Chunk[], texts: Sides<string>): Chunk[] | undefined {
  const finer = widenToLines(byParts);
  const isInvented = createInventionTest(texts);
  if (!finer.some(isInvented)) return byParts;
  const byLines = mergeLines(texts);
  const restored = restoreConflicts({ byLines, finer }, (stretch) => stretch.finer.some(isInvented));
  return isClean(restored) || measureConflicts(restored) >= measureConflicts(byLines) ? undefined : restored;
}

function mergeParts(nodes: Versions, indent: string, context: MergeContext): Chunk[] | undefined {
  if (listSides(nodes).some((node) => node && isLeaf(node) && !node.list)) return undefined;
  const { base } = nodes;
  if (base?.parent && context.format.isCode) {
    if (isRetargeted({ ...nodes, base }) || isRebound({ ...nodes, base })) return undefined;
    const wrappers = CHANGERS.flatMap((side) => {
      const inner = findWrapped(base, nodes[side]);
      return inner ? [{ side, inner }] : [];
    });
    const [wrapper, second] = wrappers;
    const fits = wrapper && (wrapper.inner.parent?.list || bindsAlike(base, nodes[otherSide(wrapper.side)]));
    if (fits && !second && !isGuarded(wrapper.inner, nodes[wrapper.side])) {
      const outer = nodes[wrapper.side];
      const before = writeNode({ ...outer, end: wrapper.inner.start + 1 }, indent).slice(0, -1);
      const after = writeNode(outer, indent).slice(writeNode({ ...outer, end: wrapper.inner.end }, indent).length);
      const innerIndent = indentAfter([before], indent, outer.source);
      return [before, ...mergeNodes({ ...nodes, [wrapper.side]: wrapper.inner }, innerIndent, context), after];
    }
    // If a side wrapped the node in new code, the wrapper's children do not match the old node's children.
    if (wrapper || CHANGERS.some((side) => findWrapped(nodes[side], base))) return undefined;
  }
  const isAlike = (node: Node | undefined): boolean =>
    !node || (node.kind === nodes.ours.kind && node.list?.separator === nodes.ours.list?.separator);
  return listSides(nodes).every(isAlike) ? mergeChildren(nodes, indent, context) : undefined;
}

/** A side that put code under a condition did not mean the other side's edits to be under it too. */
function isGuarded(inner: Node, outer: Node): boolean {
  const { parent } = inner;
  if (inner === outer || !parent) return false;
  // A fallback after a value, as in `value ?? other`, does not decide whether that value is worked out.
  const hasFallback = inner.field === 'left' && parent.children[1]?.kind === '??';
  return (
    (!hasFallback && /^(if|try|for|while|with|binary|ternary|conditional)_/.test(parent.kind)) ||
    isGuarded(parent, outer)
  );
}

/** The text of the side that changed more than spacing and quotes, if only one did. */
function pickByShape(nodes: Versions, texts: Sides<string>): string | undefined {
  const shapes = mapSides(nodes, (node) => node && shapeOf(node));
  const shape = pickChanged(shapes);
  return shape === undefined ? undefined : texts[shape === shapes.ours ? 'ours' : 'theirs'];
}

function mergeChildren(nodes: Versions, indent: string, context: MergeContext): Chunk[] | undefined {
  const items = mapSides(nodes, (node) => (node ? readItems(node, indent) : []));
  if (!hasAllSides(items)) return undefined;
  const parent = nodes.theirs.list?.positional ? nodes.theirs : nodes.ours;
  const matching = matchItems(items, parent, context.format.isRename);
  if (!nodes.base && !isUnion(matching) && !isContained(matching)) return undefined;
  const ordered = orderEntries(matching, parent, context);
  if (!ordered) return undefined;
  const isRearranged = CHANGERS.some((side) => matching.edits[side].length > 0);
  if (parent.list && isRearranged && ordered.some((slot) => !('clash' in slot))) {
    const detail = readKeyPath(parent).join(' > ');
    context.resolutions.push({ method: parent.list.method, ...(detail && { detail: `in ${detail}` }) });
  }
  const slots = isRearranged && parent.list ? keepSorted(ordered, matching.entries) : ordered;
  const chunks = writeList(slots, chooseLayout(items, parent, indent), (entry, at) => mergeEntry(entry, at, context));
  const ends = mapSides(nodes, (node) => node?.source.text.slice(node.children.at(-1)?.end ?? node.start, node.end));
  return [...chunks, pickChanged(ends) ?? ends.ours ?? ''];
}

/** Without a base, a member that one side lacks is an addition only in a collection of named things. */
function isUnion({ entries }: Matching): boolean {
  return [...entries.ours, ...entries.theirs].every((entry) => {
    const node = nodeOf(entry);
    return (entry.ours && entry.theirs) || isComment(node) || (node.free && node.key !== undefined);
  });
}

/** Both sides added the same thing, and one of them put more named things in it, such as tests. */
function isContained({ entries }: Matching): boolean {
  const listOwn = (side: Changer): Node[] => entries[side].filter((entry) => !entry[otherSide(side)]).map(nodeOf);
  const isNamed = (node: Node): boolean => isComment(node) || (node.key !== undefined && node.key !== 'return');
  return CHANGERS.some((side) => listOwn(side).length === 0 && listOwn(otherSide(side)).every(isNamed));
}

function mergeEntry(entry: Entry, indent: string, context: MergeContext): Chunk[] {
  const { base, ours, theirs } = entry;
  if (ours && theirs) return mergeNodes({ base: base?.node, ours: ours.node, theirs: theirs.node }, indent, context);
  return [writeNode(((ours ?? theirs) as Item).node, indent)];
}

interface Whole {
  chunks: Chunk[];
  resolution?: Resolution;
}

/** The ways to settle a node whose parts do not merge. */
function mergeWhole(nodes: Versions, texts: Sides<string>, { format }: MergeContext): Whole | undefined {
  const respelt = pickByShape(nodes, texts);
  if (respelt !== undefined) return { chunks: [respelt], resolution: { method: 'spacing' } };
  const value = format.mergeValues?.(nodes);
  if (value) return { chunks: [value.text], resolution: value.resolution };
  // A merge by lines does not see keys, so it would keep both of two members with the same key.
  const members = nodes.ours.children.filter(isMember);
  const isKeyed = nodes.ours.list && members.every((member) => member.key !== undefined);
  if (!nodes.base || (isKeyed && !format.isCode)) return undefined;

  const byLines = mergeLines(texts);
  if (isClean(byLines)) return { chunks: byLines };
  if (listSides(nodes).every((node) => node?.kind === 'markup')) {
    const { chunks, resolutions } = settleHunks(byLines, 'markup.html');
    if (isClean(chunks)) return { chunks, resolution: { method: resolutions[0]?.method ?? 'spacing' } };
  }
  if (listSides(nodes).every((node) => node && isLeaf(node) && node.kind === nodes.ours.kind)) {
    const touching = mergeTouching(mapSides(texts, (text) => `${text}\n`));
    if (touching !== undefined) return { chunks: [touching.slice(0, -1)], resolution: { method: 'touching-edits' } };
  }
  return undefined;
}
