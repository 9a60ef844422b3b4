import type { Format } from '../formats/format.js';
import { LIMITS, LimitError } from '../limits.js';
import { findEdits, splitLines } from '../lines/align.js';
import { remember } from '../remember.js';
import { isUnread, lineOf, type Node, type Tree, walk } from '../tree/node.js';
import type { Problem } from '../types.js';
import { type Breach, findBreaches } from './language-rules.js';

const WORD = /[\p{L}\d_]+/gu;

/** Parses each text once. */
export type Reader = (text: string) => Tree;

export function createReader(format: Format): Reader {
  return remember((text) => {
    if (text.length > LIMITS.parsedLength && !format.allowsLong?.(text))
      throw new LimitError(`it has over ${LIMITS.parsedLength} characters`);
    return format.parse(text);
  });
}

/** What is known about the sides. Each part is worked out once, and only if a result looks suspect. */
interface Known {
  sides: string[];
  format: Format;
  read: Reader;
  duplicates(side: string): Map<string, Duplicate[]>;
  unbound(side: string): Map<string, Node> | undefined;
  breaches(side: string): Breach[];
}

/** Returns a function that gives what is wrong with a merged text and with neither side. */
export function createProblemFinder(sides: string[], format: Format, read: Reader): (result: string) => Problem[] {
  const known: Known = {
    sides,
    format,
    read,
    duplicates: remember((side) => findDuplicates(read(side).root)),
    unbound: remember((side) => format.findUnboundNames?.(read(side).root)),
    breaches: remember((side) => findBreaches(read(side).root, format.name)),
  };
  return (result) => {
    const tree = read(result);
    const error = findNewError(tree, known);
    const problems = error
      ? [error]
      : [...findNewDuplicates(tree, known), ...findDanglingNames(tree, known), ...findNewBreaches(tree, known)];
    // Nothing is known about a side that the grammar cannot read, so it may have had the same problems.
    return problems.length > 0 && sides.some((text) => isUnread(read(text))) ? [] : problems;
  };
}

function findNewError({ root, errors }: Tree, { sides, format, read }: Known): Problem | undefined {
  if (errors.length === 0) return undefined;
  const result = root.source.text;
  const old = sides.flatMap((text) => read(text).errors.map((error) => readLineAt(text, error.start)));
  const fresh = errors.find((error) => !old.includes(readLineAt(result, error.start)));
  // A parser of data stops at its first error, so a side that has one says nothing about the result.
  if (!fresh || (old.length > 0 && !format.isCode)) return undefined;
  return { kind: 'syntax', line: lineOf(result, fresh.start), message: 'does not parse' };
}

function findNewDuplicates({ root }: Tree, { sides, duplicates }: Known): Problem[] {
  return [...findDuplicates(root)].flatMap(([id, copies]): Problem[] => {
    if (copies.length <= sides.reduce((sum, side) => sum + (duplicates(side).get(id)?.length ?? 0), 0)) return [];
    const { name, second } = copies.at(-1) as Duplicate;
    const line = lineOf(root.source.text, second.start);
    return [{ kind: 'duplicate', name, line, message: `declares "${name}" twice` }];
  });
}

function findDanglingNames({ root }: Tree, { sides, format, unbound }: Known): Problem[] {
  const result = root.source.text;
  const changedWords = remember((side: string) => readChangedWords(side, result));
  return [...(format.findUnboundNames?.(root) ?? [])].flatMap(([name, node]): Problem[] => {
    // Globals are unbound too. If every line with this name is the same on one side, the merge did not unbind it.
    const word = name.match(WORD)?.at(-1);
    if (word && !sides.every((side) => changedWords(side).has(word))) return [];
    if (sides.some((side) => unbound(side)?.has(name))) return [];
    const message = `uses "${name}", which is no longer declared`;
    return [{ kind: 'dangling-name', name, line: lineOf(result, node.start), message }];
  });
}

/** A tree with errors may put code under the wrong node, so the rules of the language are not held against it. */
function findNewBreaches({ root, errors }: Tree, { sides, format, breaches }: Known): Problem[] {
  // A side that breaks a rule shows that its tools allow that. Go's imports are told apart, as each is a guess.
  const spell = ({ node, message }: Breach): string => `${message} ${node.early ? node.key : ''}`;
  return (errors.length > 0 ? [] : findBreaches(root, format.name))
    .filter((breach) => !sides.some((side) => breaches(side).some((old) => spell(old) === spell(breach))))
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
