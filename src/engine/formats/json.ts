import { type Node as JsonNode, type ParseError, parseTree } from 'jsonc-parser';
import { checkDepth, LIMITS } from '../limits.js';
import { createNode, type Node, readKeyPath, type Source, type Tree, walk } from '../tree/node.js';
import { classifyArrays, createFilled, createPair } from './data-nodes.js';
import { DEPENDENCY_RULES } from './dependencies.js';
import type { Format } from './format.js';

export function describeJson(name: string): Format {
  const isManifest = name === 'package.json' || name === 'composer.json';
  const parse = (text: string): Tree => {
    const tree = parseJson(text);
    if (name === 'package.json') keepConditionOrder(tree.root);
    return tree;
  };
  return { name: 'json', parse, allowsLong, ...(isManifest && DEPENDENCY_RULES) };
}

/** What JSON costs depends on the number of its values, and there is about one for each comma. */
function allowsLong(text: string): boolean {
  return text.split(',', LIMITS.jsonValues + 1).length <= LIMITS.jsonValues;
}

function parseJson(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const faults: ParseError[] = [];
  const top = parseTree(text, faults, { allowTrailingComma: true, allowEmptyContent: true });
  const errors = faults.map(({ offset, length }) => ({ start: offset, end: offset + length }));
  if (errors.length > 0) return { root: createNode('document', source, 0, text.length), errors };
  const root = createFilled('document', source, 0, text.length, top ? [convert(top, source, 0)] : []);
  classifyArrays(root, 'json');
  return { root, errors };
}

function convert(json: JsonNode, source: Source, depth: number): Node {
  checkDepth(depth);
  const [start, end] = [json.offset, json.offset + json.length];
  const parts = (json.children ?? []).map((child) => convert(child, source, depth + 1));
  if (json.type === 'property') return createPair(json.children?.[0]?.value, parts[0] as Node, parts[1]);
  if (json.type === 'object' || json.type === 'array') {
    const node = createFilled(json.type, source, start, end, parts);
    node.list = { method: 'json-keys', separator: ',' };
    return node;
  }
  const node = createNode('scalar', source, start, end);
  const hasEscapes = json.type === 'string' && json.value.length + 2 !== json.length;
  if (hasEscapes) node.shape = JSON.stringify(json.value);
  return node;
}

/** Node tries the conditions under `exports` and `imports` from first to last. */
function keepConditionOrder(root: Node): void {
  walk(root, (node) => {
    if (node.key === undefined) return true;
    const [top, ...below] = readKeyPath(node);
    if (below.length > 0 && !/^[.#]/.test(node.key)) node.free = false;
    return top === 'exports' || top === 'imports';
  });
}
