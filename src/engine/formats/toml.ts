import { type AST, ParseError, parseTOML } from 'toml-eslint-parser';
import { checkDepth } from '../limits.js';
import { createNode, type Node, type Source, type Tree } from '../tree/node.js';
import { classifyArrays, createFilled, createPair } from './data-nodes.js';
import type { Format } from './format.js';
import { describeDependencyLists, mergeDependency } from './toml-dependencies.js';

export const TOML: Format = { name: 'toml', parse: parseToml, mergeValues: mergeDependency };

function parseToml(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  let top: AST.TOMLTopLevelTable;
  try {
    [top] = parseTOML(text).body;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return { root: createNode('document', source, 0, text.length), errors: [{ start: error.index, end: error.index }] };
  }
  const parts = top.body.map((part) => convert(part, source, 0));
  // A key written after a table's header would belong to that table.
  for (const part of parts) part.early = part.kind === 'pair';
  const root = createFilled('document', source, 0, text.length, parts);
  root.list = { method: 'toml-keys', stacked: true };
  classifyArrays(root, 'toml');
  describeDependencyLists(root);
  return { root, errors: [] };
}

function convert(toml: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode, source: Source, depth: number): Node {
  checkDepth(depth);
  const [start, end] = toml.range;
  const convertAll = (parts: (AST.TOMLKeyValue | AST.TOMLContentNode)[]): Node[] =>
    parts.map((part) => convert(part, source, depth + 1));
  switch (toml.type) {
    case 'TOMLKeyValue':
      return createPair(
        readKey(toml.key),
        createNode('scalar', source, ...toml.key.range),
        convertAll([toml.value])[0],
      );
    case 'TOMLTable': {
      const closer = toml.kind === 'array' ? ']]' : ']';
      const header = createNode(
        'header',
        source,
        start,
        source.text.indexOf(closer, toml.key.range[1]) + closer.length,
      );
      const table = createFilled('table', source, start, end, [header, ...convertAll(toml.body)]);
      table.list = { method: 'toml-keys', stacked: true };
      // Tables in an array, and those below them, are known only by their place.
      const isInArray = toml.resolvedKey.some((part) => typeof part === 'number');
      return isInArray ? table : Object.assign(table, { key: `[${readKey(toml.key)}]`, free: true });
    }
    case 'TOMLArray':
    case 'TOMLInlineTable': {
      const [kind, parts] = toml.type === 'TOMLArray' ? ['array', toml.elements] : ['object', toml.body];
      const node = createFilled(kind, source, start, end, convertAll(parts));
      node.list = { method: 'toml-keys', separator: ',' };
      return node;
    }
    default: {
      const node = createNode('scalar', source, start, end);
      if (toml.kind === 'string') node.shape = JSON.stringify(toml.value);
      if (toml.kind === 'string' && toml.multiline) source.verbatim.push(node);
      return node;
    }
  }
}

function readKey({ keys }: AST.TOMLKey): string {
  return keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value)).join('.');
}
