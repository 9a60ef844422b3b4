import { createNode, type Node, type Source, type Tree, textOf } from '../tree/node.js';
import type { Format } from './format.js';

export const IGNORE: Format = { name: 'ignore', parse: parseIgnore, commutes };

function parseIgnore(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const hasNegations = /^!/m.test(text);
  const lines = [...text.matchAll(/^[^\n]*\S[^\n]*/gm)].map(({ 0: line, index }) => {
    const node = createNode('pattern', source, index, index + line.length);
    return Object.assign(node, line.startsWith('#') ? { role: 'comment' } : { key: line, free: !hasNegations });
  });
  const root = createNode('document', source, 0, text.length, lines);
  root.list = { method: 'ignore-lines', stacked: true };
  return { root, errors: [] };
}

/** The last matching pattern wins, so a pattern and a negation commute only if no path can match both. */
function commutes(a: Node, b: Node): boolean {
  const [left, right] = [textOf(a), textOf(b)];
  if (left.startsWith('!') === right.startsWith('!')) return true;
  if (/[[\\]/.test(left + right)) return false;
  const [one, other] = [readSegments(left), readSegments(right)];
  // A pattern that names a folder decides about everything in it.
  const reaches = (own: string[], path: string[]): boolean => path.some((name) => mayMatchBoth(own.at(-1) ?? '', name));
  return !reaches(one, other) && !reaches(other, one);
}

function readSegments(pattern: string): string[] {
  return pattern
    .trim()
    .toLowerCase()
    .replace(/^!?(\/|\*\*\/)?|\/$/g, '')
    .split('/');
}

/** Judged by the fixed text at each end of two segments. */
function mayMatchBoth(a: string, b: string): boolean {
  const [left, right] = [a.split(/[*?]/), b.split(/[*?]/)];
  if (left.length === 1 && right.length === 1) return a === b;
  const [head = '', otherHead = '', tail = '', otherTail = ''] = [left[0], right[0], left.at(-1), right.at(-1)];
  return (
    (head.startsWith(otherHead) || otherHead.startsWith(head)) && (tail.endsWith(otherTail) || otherTail.endsWith(tail))
  );
}
