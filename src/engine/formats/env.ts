import { createNode, type Node, type Source, type Tree, textOf } from '../tree/node.js';
import type { Format } from './format.js';

/** An assignment, whose quoted value may span lines, or else any line with something on it. */
const STATEMENT = /(?:export[ \t]+)?([A-Za-z_][\w.-]*)[ \t]*=[ \t]*(?:"(?:\\.|[^"\\])*"|'[^']*')?[^\n]*|\S[^\n]*/g;

export const ENV: Format = {
  name: 'env',
  parse: parseEnv,
  // A value can expand the variables above it.
  commutes: (a, b) => a.key !== undefined && b.key !== undefined && !expands(a, b.key) && !expands(b, a.key),
};

function parseEnv(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const lines = [...text.matchAll(STATEMENT)].map(({ 0: line, 1: name, index }) => {
    const node = createNode(name ? 'variable' : 'line', source, index, index + line.length);
    if (name) Object.assign(node, { key: name, declares: [name], free: !line.includes('$') });
    else if (line.startsWith('#')) node.role = 'comment';
    if (line.includes('\n')) source.verbatim.push(node);
    return node;
  });
  const root = createNode('document', source, 0, text.length, lines);
  root.list = { method: 'env-variables', stacked: true };
  return { root, errors: [] };
}

function expands(node: Node, name: string): boolean {
  return textOf(node).includes(`$${name}`) || textOf(node).includes(`\${${name}`);
}
