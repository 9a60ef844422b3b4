import type { Format } from '../formats/format.js';
import { splitLines } from '../lines/align.js';
import { CHANGERS, findRegions, otherSide, type Region, sliceRegion } from '../lines/regions.js';
import { hasAllSides, mapSides } from '../sides.js';
import type { Sides } from '../types.js';
import { type Entry, nodeOf } from './items.js';
import type { Matching } from './match-items.js';
import { findField, isComment, isMember, type Node, shapeOf, textOf } from './node.js';

/** An addition longer than this is a feature, whose other parts may be in other files. */
const SMALL_ADDITION_LINES = 10;
const CALL = /^(call(_expression)?|method_invocation|invocation_expression|composite_literal|struct_expression)$/;

/** The places where neighbouring edits are probably about the same thing, though they do not overlap. */
export function findEntangled({ entries, edits }: Matching, roots: Sides<Node>, format: Format): Region[] {
  if (!format.isCode && format.name !== 'yaml') return [];
  return findRegions(edits, 'join').filter((region) => {
    if (region.changers.size < 2) return false;
    const runs = sliceRegion(entries, region);
    // In YAML, a change of indentation moves a key to another holder.
    if (!format.isCode) return followsMoved(runs, roots, (entry) => isMember(nodeOf(entry)));
    return buildsOnRemoved(runs) || followsMoved(runs, roots, isStep) || extendsReplaced(runs) || disablesCode(runs);
  });
}

/** One side took another module or function, which the other side's edit may not fit. */
export function isRetargeted(nodes: Sides<Node>): boolean {
  const targets = mapSides(nodes, (node) => (nodes.base.early ? node.key : readCallee(node)));
  if (!hasAllSides(targets) || targets.ours === targets.theirs) return false;
  return CHANGERS.every((side) => shapeOf(nodes[side]) !== shapeOf(nodes.base));
}

/** One side changed an operator and the other the form of an operand, so the two may bind as neither side meant. */
export function isRebound(nodes: Sides<Node>): boolean {
  const { base } = nodes;
  const operators = mapSides(nodes, readOperator);
  if (!hasAllSides(operators) || operators.ours === operators.theirs) return false;
  const keepsOperands = ({ children }: Node): boolean =>
    base.children.every((part, index) => !isMember(part) || bindsAlike(part, children[index] ?? base));
  return CHANGERS.some((side) => operators[side] === operators.base && !keepsOperands(nodes[side]));
}

/** Whether a side's version of an operand binds as the base's did, and so fits what the other side put around that. */
export function bindsAlike(base: Node, version: Node): boolean {
  return base.kind === version.kind && readOperator(base) === readOperator(version);
}

function readOperator(node: Node): string | undefined {
  return /^(binary|boolean)(_|$)/.test(node.kind)
    ? node.children.find((child) => child.role === 'token')?.kind
    : undefined;
}

/** The last name of what a call calls, awaited or not. What is unpacked from its result counts as part of the call. */
function readCallee(node: Node): string | undefined {
  const unpacked = node.children[0]?.kind.endsWith('_pattern') ? findField(node, 'value') : undefined;
  if (unpacked) return readCallee(unpacked);
  const call = node.kind.startsWith('await') ? node.children.at(-1) : node;
  const callee =
    call && CALL.test(call.kind)
      ? (findField(call, 'method') ?? findField(call, 'name') ?? call.children[0])
      : undefined;
  return callee && /[\w$]*$/.exec(textOf(callee).slice(-100))?.[0];
}

function isNew(entry: Entry): boolean {
  return !entry.base && !(entry.ours && entry.theirs);
}

/** Something whose place has meaning, and that declares no name. */
function isStep(entry: Entry): boolean {
  const node = nodeOf(entry);
  return isMember(node) && !node.free && !node.declares?.length;
}

function isNewStep(entry: Entry): boolean {
  return isNew(entry) && isStep(entry);
}

/**
 * What a fork puts right beside something often relies on it, in ways that one file does not show. Only a small,
 * named addition is taken to stand alone, and only if upstream put nothing in the place of what it removed.
 */
function buildsOnRemoved(runs: Sides<Entry[]>): boolean {
  const isRemoved = (entry: Entry): boolean => {
    const node = nodeOf(entry);
    // Whether an import is still needed is something that the file does show.
    const isImport = node.early || node.parent?.list?.method === 'imports';
    return Boolean(entry.base) && !entry.theirs && isMember(node) && !isImport;
  };
  if (!runs.ours.some(isRemoved)) return false;
  if (runs.base.some((entry) => entry.ours && !runs.ours.includes(entry))) return true;
  const added = runs.ours.filter(isNew);
  const lines = added.flatMap((entry) => splitLines(textOf(nodeOf(entry))));
  return added.length > 0 && (added.some(isStep) || runs.theirs.some(isNew) || lines.length > SMALL_ADDITION_LINES);
}

/** One side added next to something that the other side took elsewhere, such as into or out of an `if`. */
function followsMoved(runs: Sides<Entry[]>, roots: Sides<Node>, counts: (entry: Entry) => boolean): boolean {
  const squeeze = (node: Node): string => textOf(node).replace(/\s+/g, '');
  return CHANGERS.some((side) => {
    const other = otherSide(side);
    const gone = runs.base.filter((entry) => !entry[side] && entry[other] && counts(entry));
    if (gone.length === 0 || !runs[other].some((entry) => isNew(entry) && counts(entry))) return false;
    const [before, after] = [squeeze(roots.base), squeeze(roots[side])];
    return gone
      .map((entry) => squeeze(nodeOf(entry)))
      .some((step) => after.split(step).length >= before.split(step).length);
  });
}

/** One side added a step next to a step that the other side replaced. */
function extendsReplaced(runs: Sides<Entry[]>): boolean {
  const addsInOrder = (entry: Entry): boolean => isNew(entry) && isMember(nodeOf(entry)) && !nodeOf(entry).free;
  return (
    CHANGERS.every((side) => runs[side].some(addsInOrder)) &&
    CHANGERS.some((side) => runs[side].some(isNewStep)) &&
    runs.base.some((entry) => !entry.ours !== !entry.theirs)
  );
}

/** One side commented code out just where the other side changed some. */
function disablesCode(runs: Sides<Entry[]>): boolean {
  const isDisabled = (node: Node): boolean => (isComment(node) ? /[;{]$/ : /^\{\/\*.*<[A-Za-z]/s).test(textOf(node));
  return CHANGERS.some((side) => runs[side].some((entry) => isNew(entry) && isDisabled(nodeOf(entry))));
}
