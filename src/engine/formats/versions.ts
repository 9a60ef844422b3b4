import { type Node, textOf } from '../tree/node.js';
import type { MergedValue } from './format.js';

export interface Range {
  operator: string;
  numbers: number[];
}

/** The versions of one value. There is no base when both sides added it. */
export interface Values {
  base: Node | undefined;
  ours: Node;
  theirs: Node;
}

/** Settles a dependency that both sides raised, or added, within one series. */
export function takeHigherVersion(
  name: string,
  nodes: Values,
  read: (node: Node) => Range | undefined,
  areCompatible = shareSeries,
): MergedValue | undefined {
  const [base, ours, theirs] = [nodes.base, nodes.ours, nodes.theirs].map((node) => node && read(node));
  if (!ours || !theirs || !areCompatible(ours, theirs)) return undefined;
  // Neither of `^1.2.0` and `~1.2.0` is higher, and a `>=` range is not limited to one major version.
  const isOpen = ours.operator === '>=' || theirs.operator === '>=';
  if (ours.operator !== theirs.operator && (isOpen || compare(ours, theirs) === 0)) return undefined;
  // A side that lowered or only pinned a version had a reason to stay back.
  const staysBack = (own: Range): boolean => !base || (compare(own, base) || (own.operator === '^' ? 1 : -1)) < 0;
  if (nodes.base && (staysBack(ours) || staysBack(theirs))) return undefined;
  const [higher, lower] = compare(ours, theirs) >= 0 ? [nodes.ours, nodes.theirs] : [nodes.theirs, nodes.ours];
  const spell = (node: Node): string => textOf(node).replace(/^"|"$/g, '');
  const detail = `${name}: took ${spell(higher)} over ${spell(lower)}`;
  return { text: textOf(higher), resolution: { method: 'dependency-version', detail } };
}

/** Reads a range in quotes. Only plain ones have a higher and a lower: not unions, tags, pre-releases or URLs. */
export function readRange(node: Node): Range | undefined {
  const [, operator = '', version] = /^"([~^]|>=)?v?(\d+(?:\.\d+){0,2})"$/.exec(textOf(node)) ?? [];
  return version === undefined ? undefined : { operator, numbers: version.split('.').map(Number) };
}

function compare(a: Range, b: Range): number {
  return [0, 1, 2].map((index) => (a.numbers[index] ?? 0) - (b.numbers[index] ?? 0)).find(Boolean) ?? 0;
}

/** Below 1.0.0, the minor version is the one that breaks. */
function shareSeries(a: Range, b: Range): boolean {
  return a.numbers[0] === b.numbers[0] && (a.numbers[0] !== 0 || a.numbers[1] === b.numbers[1]);
}
