import type { Format } from '../formats/format.js';
import { LIMITS, LimitError } from '../limits.js';
import { findEdits, splitLines } from '../lines/align.js';
import { isUnread, lineOf, type Node, type Tree, walk } from '../tree/node.js';
import type { Problem } from '../types.js';
import { type Breach, findBreaches } from './language-rules.js';

const WORD = /[\p{L}\d_]+/gu;

/** Parses each text once. */
export type Reader = (text: string) => Tree;

export function createReader(format: Format): Reader {
  const trees = new Map<string, Tree>();
  return (text) => {
    if (text.length > LIMITS.parsedLength && !format.allowsLong?.(text))
      throw new LimitError(`it has over ${LIMITS.parsedLength} characters`);
    const tree = trees.get(text) ?? format.parse(text);
    trees.set(text, tree);
    return tree;
  };
}

/** What is wrong with a merged text and with neither side. The sides are parsed only if the result looks suspect. */
export function findProblems(result: string, sides: string[], format: Format, read: Reader): Problem[] {
  const problems = listProblems(result, sides, format, read);
  // Nothing is known about a side that the grammar cannot read, so it may have had the same problems.
  return problems.length > 0 && sides.some((text) => isUnread(read(text))) ? [] : problems;
}

function listProblems(result: string, sides: string[], format: Format, read: Reader): Problem[] {
  const tree = read(result);
  const [fault] = tree.errors;
  if (fault) {
    const known = sides.map((text) => read(text).errors.map((error) => readLineAt(text, error.start)));
    const fresh = tree.errors.find((error) => !known.flat().includes(readLineAt(result, error.start)));
    // A parser of data stops at its first error, so a side that has one says nothing about the result.
    if (fresh && (known.every((errors) => errors.length === 0) || format.isCode)) {
      return [{ kind: 'syntax', line: lineOf(result, fresh.start), message: 'does not parse' }];
    }
  }
  const problems: Problem[] = [];
  let sideDuplicates: Map<string, Duplicate[]>[] | undefined;
  for (const [id, copies] of findDuplicates(tree.root)) {
    sideDuplicates ??= sides.map((text) => findDuplicates(read(text).root));
    if (copies.length <= sideDuplicates.reduce((sum, own) => sum + (own.get(id)?.length ?? 0), 0)) continue;
    const { name, second } = copies.at(-1) as Duplicate;
    problems.push({ kind: 'duplicate', name, line: lineOf(result, second.start), message: `declares "${name}" twice` });
  }
  let changes: Set<string>[] | undefined;
  let sideUnbound: (Map<string, Node> | undefined)[] | undefined;
  for (const [name, node] of format.findUnboundNames?.(tree.root) ?? []) {
    // Globals are unbound too. If every line with this name is the same on one side, the merge did not unbind it.
    changes ??= sides.map((text) => readChangedWords(text, result));
    const word = name.match(WORD)?.at(-1);
    if (word && !changes.every((changed) => changed.has(word))) continue;
    sideUnbound ??= sides.map((text) => format.findUnboundNames?.(read(text).root));
    if (sideUnbound.some((own) => own?.has(name))) continue;
    const message = `uses "${name}", which is no longer declared`;
    problems.push({ kind: 'dangling-name', name, line: lineOf(result, node.start), message });
  }
  return [...problems, ...findNewBreaches(tree, sides, format, read)];
}

/** A tree with errors may put code under the wrong node, so the rules of the language are not held against it. */
function findNewBreaches({ root, errors }: Tree, sides: string[], { name }: Format, read: Reader): Problem[] {
  const breaches = errors.length > 0 ? [] : findBreaches(root, name);
  if (breaches.length === 0) return [];
  const known = sides.flatMap((text) => findBreaches(read(text).root, name));
  // A side that breaks a rule shows that its tools allow that. Go's imports are told apart, as each is a guess.
  const spell = ({ node, message }: Breach): string => `${message} ${node.early ? node.key : ''}`;
  return breaches
    .filter((breach) => !known.some((old) => spell(old) === spell(breach)))
    .map(({ node, kind, message }) => ({ kind, line: lineOf(root.source.text, node.start), message }));
}

export interface Duplicate {
  name: string;
  first: Node;
  second: Node;
}

/** Names that siblings declare twice. */
export function findDuplicates(root: Node): Map<string, Duplicate[]> {
  const duplicates = new Map<string, Duplicate[]>();
  walk(root, (parent) => {
    if (!parent.list) return;
    const declared = new Map<string, Node>();
    for (const second of parent.children) {
      for (const name of second.declares ?? []) {
        const first = declared.get(name);
        declared.set(name, first ?? second);
        if (!first) continue;
        const copy = { name: name.replace(/^type /, ''), first, second };
        if (!duplicates.get(name)?.push(copy)) duplicates.set(name, [copy]);
      }
    }
  });
  return duplicates;
}

function readChangedWords(before: string, after: string): Set<string> {
  const [old, next] = [splitLines(before), splitLines(after)];
  const changed = findEdits(old, next).flatMap(({ start, end, from, to }) => [
    old.slice(start, end),
    next.slice(from, to),
  ]);
  return new Set(changed.flat().join('').match(WORD));
}

function readLineAt(text: string, offset: number): string {
  const end = text.indexOf('\n', offset);
  return text.slice(text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? undefined : end).trim();
}
