import { createNode, type Source, type Tree } from '../tree/node.js';
import type { Format } from './format.js';

export const REQUIREMENTS: Format = { name: 'requirements', parse: parseRequirements };

/** A line, with the lines that a backslash joins to it. */
const LINE = /\S(?:\\\n|[^\n])*/g;
const PACKAGE = /^([A-Za-z\d][\w.-]*)\s*(?:[<>=!~[;@#\\]|$)/;

/** pip's list of packages. A package may be named once for each environment marker. */
function parseRequirements(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const lines = [...text.matchAll(LINE)].map(({ 0: line, index }) => {
    const node = createNode('requirement', source, index, index + line.length);
    if (line.startsWith('#')) node.role = 'comment';
    const name = PACKAGE.exec(line)?.[1]?.toLowerCase().replace(/[_.]/g, '-');
    if (name === undefined) return node;
    const key = name + (/^[^#;]*(;[^#\\]*)/.exec(line)?.[1]?.trim() ?? '');
    return Object.assign(node, { key, declares: [key], free: true });
  });
  const root = createNode('document', source, 0, text.length, lines);
  root.list = { method: 'requirements', stacked: true };
  return { root, errors: [] };
}
