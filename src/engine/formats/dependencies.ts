import { listSides } from '../sides.js';
import { type Node, readKeyPath, textOf, walk } from '../tree/node.js';
import type { Format } from './format.js';
import { readRange, takeHigherVersion } from './versions.js';

const SECTION = /^(dependencies|(dev|optional)Dependencies|require|require-dev)$/;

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
    if (name === undefined) return undefined;
    if (!isOwnVersion) return takeHigherVersion(name, nodes, readRange);
    // A fork that numbers its own releases has left upstream's series by more than a patch.
    const series = listSides(nodes).map((node) => node && readRange(node)?.numbers.slice(0, 2).join());
    const merged = new Set(series).size === 1 ? takeHigherVersion(name, nodes, readRange) : undefined;
    return merged && { ...merged, resolution: { ...merged.resolution, method: 'package-version' } };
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
