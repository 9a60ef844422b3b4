import { createNode, type Node, type Source, type Tree, textOf } from '../tree/node.js';
import type { Format, MergedValue } from './format.js';
import { type Range, takeHigherVersion, type Values } from './versions.js';

export const REQUIREMENTS: Format = { name: 'requirements', parse: parseRequirements, mergeValues: mergeRequirement };

/** A line, with the lines that a backslash joins to it. */
const LINE = /\S(?:\\\n|[^\n])*/g;
const PACKAGE = /^([A-Za-z\d][\w.-]*)\s*(?:[<>=!~[;@#\\]|$)/;
const VERSIONED = /^("?[\w.-]+(?:\[[^\]]*\])?\s*)(==|>=|~=)\s*(\d+(?:\.\d+){0,2})(?![\w.*+!-])(.*)$/;

/** pip's list of packages. */
function parseRequirements(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const lines = [...text.matchAll(LINE)].map(({ 0: line, index }) => {
    const node = createNode('requirement', source, index, index + line.length);
    if (line.startsWith('#')) node.role = 'comment';
    const key = readRequirementKey(line);
    return key === undefined ? node : Object.assign(node, { key, declares: [key], free: true });
  });
  const root = createNode('document', source, 0, text.length, lines);
  root.list = { method: 'requirements', stacked: true };
  return { root, errors: [] };
}

/** What a requirement is known by. A package may be named once for each environment marker. */
export function readRequirementKey(requirement: string): string | undefined {
  const name = PACKAGE.exec(requirement)?.[1]?.toLowerCase().replace(/[_.]/g, '-');
  return name && name + (/^[^#;]*(;[^#\\]*)/.exec(requirement)?.[1]?.trim() ?? '');
}

/** Takes the higher of two requirements, unless that would lose more of the other than its version. */
export function mergeRequirement(nodes: Values): MergedValue | undefined {
  const { base, ours, theirs } = nodes;
  const merged = ours.key === undefined ? undefined : takeHigherVersion(ours.key, nodes, readVersion);
  if (!merged) return undefined;
  const dropVersion = (text: string): string => text.replace(VERSIONED, '$1$2$4');
  const lower = merged.text === textOf(ours) ? theirs : ours;
  const known = [merged.text, ...(base ? [textOf(base)] : [])].map(dropVersion);
  return known.includes(dropVersion(textOf(lower))) ? merged : undefined;
}

function readVersion(node: Node): Range | undefined {
  const [, , operator = '', version] = VERSIONED.exec(textOf(node)) ?? [];
  return version === undefined ? undefined : { operator, numbers: version.split('.').map(Number) };
}
