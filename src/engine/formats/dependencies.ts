import { type Node, readKeyPath, textOf, walk } from '../tree/node.js';
import type { Format } from './format.js';

const SECTION = /^(dependencies|(dev|optional)Dependencies|require|require-dev)$/;

interface Range {
  operator: string;
  numbers: number[];
}

/** What `package.json` and `composer.json` add to JSON. */
export const DEPENDENCY_RULES: Pick<Format, 'excuseDeletion' | 'mergeValues'> = {
  excuseDeletion(before, after, keeper, remover) {
    if (keeper !== 'theirs') return undefined;
    const isSection = before.key !== undefined && SECTION.test(readKeyPath(before).join());
    if (!isSection && readDependency(before) === undefined) return undefined;
    const [old, wanted] = [listDependencies(before), listDependencies(after)];
    const changed = [...wanted].filter(([name, range]) => old.get(name) !== range);
    // A dependency that the fork moved to another section is not removed, and a new one is not the fork's to drop.
    const kept = listDependencies(remover);
    if (changed.some(([name]) => kept.has(name) || !old.has(name))) return undefined;
    const details = changed.map(([name, range]) => `${name}: stays removed, though upstream now asks for ${range}`);
    return { method: 'dependency-removed', ...(details.length > 0 && { detail: details.join('; ') }) };
  },

  mergeValues(nodes) {
    const isOwnVersion = readKeyPath(nodes.ours).join() === 'version';
    const name = isOwnVersion ? 'version' : readDependency(nodes.ours);
    const [base, ours, theirs] = [nodes.base, nodes.ours, nodes.theirs].map((node) => node && readRange(node));
    if (name === undefined || !ours || !theirs) return undefined;
    // Neither of `^1.2.0` and `~1.2.0` is higher, and a `>=` range is not limited to one major version.
    const isOpen = ours.operator === '>=' || theirs.operator === '>=';
    if (ours.operator !== theirs.operator && (isOpen || compare(ours, theirs) === 0)) return undefined;
    if (!isCompatible(ours, theirs)) return undefined;
    // A fork that numbers its own releases has left upstream's series by more than a patch.
    if (
      isOwnVersion &&
      ![ours, theirs].every(({ numbers }) => base?.numbers.slice(0, 2).join() === numbers.slice(0, 2).join())
    )
      return undefined;
    // A side that lowered or only pinned a version had a reason to stay back.
    const staysBack = (own: Range): boolean => !base || (compare(own, base) || (own.operator === '^' ? 1 : -1)) < 0;
    if (nodes.base && (staysBack(ours) || staysBack(theirs))) return undefined;
    const [higher, lower] = compare(ours, theirs) >= 0 ? [nodes.ours, nodes.theirs] : [nodes.theirs, nodes.ours];
    const detail = `${name}: took ${textOf(higher).slice(1, -1)} over ${textOf(lower).slice(1, -1)}`;
    return {
      text: textOf(higher),
      resolution: { method: isOwnVersion ? 'package-version' : 'dependency-version', detail },
    };
  },
};

function readDependency(node: Node): string | undefined {
  const [section = '', name, ...deeper] = readKeyPath(node);
  return SECTION.test(section) && deeper.length === 0 ? name : undefined;
}

/** The dependencies at or below a node, with their ranges as written. */
function listDependencies(top: Node): Map<string, string> {
  const ranges = new Map<string, string>();
  walk(top, (node) => {
    const name = node.kind === 'pair' ? readDependency(node) : undefined;
    if (name !== undefined) ranges.set(name, textOf(node.children.at(-1) as Node));
  });
  return ranges;
}

/** Only plain ranges have a higher and a lower: not unions, tags, pre-releases or URLs. */
function readRange(node: Node): Range | undefined {
  const [, operator = '', version] = /^"([~^]|>=)?v?(\d+(?:\.\d+){0,2})"$/.exec(textOf(node)) ?? [];
  return version === undefined ? undefined : { operator, numbers: version.split('.').map(Number) };
}

function compare(a: Range, b: Range): number {
  return [0, 1, 2].map((index) => (a.numbers[index] ?? 0) - (b.numbers[index] ?? 0)).find(Boolean) ?? 0;
}

/** Below 1.0.0, the minor version is the one that breaks. */
function isCompatible(a: Range, b: Range): boolean {
  return a.numbers[0] === b.numbers[0] && (a.numbers[0] !== 0 || a.numbers[1] === b.numbers[1]);
}
