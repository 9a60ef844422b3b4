import { isMember, type Node, readKeyPath, shapeOf, walk } from '../tree/node.js';
import type { MergedValue } from './format.js';
import { mergeRequirement, readRequirementKey } from './requirements.js';
import { readRange, takeHigherVersion, type Values } from './versions.js';

/** The arrays of Python requirements in `pyproject.toml`, by dotted key. */
const REQUIREMENT_LIST =
  /^(project\.dependencies|build-system\.requires|tool\.uv\.\w+-dependencies|(project\.optional-dependencies|dependency-groups|tool\.pdm\.dev-dependencies)\.[^.]+)$/;
/** The arrays that name what a feature of Cargo's, or an extra of Poetry's, turns on. */
const FEATURE_LIST = /^(features|tool\.poetry\.extras)\.[^.]+$/;
/** The version of a dependency of Cargo's or Poetry's. */
const VERSION = /(?:^|\.)(?:dev-|build-)?dependencies\.([^.]+)(?:\.version)?$/;

function readDottedKey(node: Node | undefined): string {
  return readKeyPath(node).join('.').replace(/[[\]]/g, '');
}

/** Makes sets of the lists of dependencies whose own key is a name that the project chose. */
export function describeDependencyLists(root: Node): void {
  walk(root, (node) => {
    if (node.kind !== 'array') return;
    const path = readDottedKey(node);
    const holdsRequirements = REQUIREMENT_LIST.test(path);
    if (!holdsRequirements && !FEATURE_LIST.test(path)) return;
    node.list = { method: 'toml-set', separator: ',' };
    for (const member of node.children.filter(isMember)) {
      const text = shapeOf(member).slice(1, -1);
      const key = holdsRequirements ? readRequirementKey(text) : text;
      if (member.kind === 'scalar' && key !== undefined) Object.assign(member, { key, declares: [key], free: true });
    }
  });
}

export function mergeDependency(nodes: Values): MergedValue | undefined {
  const { parent } = nodes.ours;
  if (parent?.kind === 'array')
    return REQUIREMENT_LIST.test(readDottedKey(parent)) ? mergeRequirement(nodes) : undefined;
  const name = VERSION.exec(readDottedKey(nodes.ours))?.[1];
  return name === undefined ? undefined : takeHigherVersion(name, nodes, readRange);
}
