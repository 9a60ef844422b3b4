import { findEdits, splitLines } from '../lines/align.js';
import { CHANGERS, type Changer, otherSide } from '../lines/regions.js';
import { mapSides } from '../sides.js';
import { findField, isComment, type Node, shapeOf, walk } from '../tree/node.js';
import type { Sides } from '../types.js';

const NAMES = { ours: 'the fork', theirs: 'upstream' };
const COMMENTED = /^(?:\/\/|#|\{?\/\*|<!--)(.*?)(?:\*\/\}?|-->)?$/;

function count(parts: Iterable<string>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const part of parts) counts.set(part, (counts.get(part) ?? 0) + 1);
  return counts;
}

const WORD = /[\p{L}_][\p{L}\d_]*/gu;
/** What a linter adds to imports: `type` and `node:`. These go when the other side removes the import. */
const IMPORT_MARK = /\btype (?=[{*]|\w+(?:,|\s*\}| as | from ))|(?<=['"])node:/g;

const countWords = (text: string): Map<string, number> => count(text.replace(IMPORT_MARK, '').match(WORD) ?? []);
const squeeze = (line: string): string => line.replace(/[\s,;]+/g, '').replaceAll('"', "'");

/**
 * Checks a merge against the sides by counting, with no knowledge of how it was made. Says what was lost or came
 * back. `results` holds the text as each side would finish it: the same text twice when no conflict is left.
 */
export function findLoss(texts: Sides<string>, results: Record<Changer, string>): string | undefined {
  const words = mapSides(texts, countWords);
  const lines = mapSides(texts, splitLines);
  for (const side of CHANGERS) {
    const merged = countWords(results[side]);
    const edits = findEdits(lines.base, lines[otherSide(side)]);
    const removed = countWords(edits.flatMap(({ start, end }) => lines.base.slice(start, end)).join(''));
    for (const [word, own] of words[side]) {
      if ((merged.get(word) ?? 0) < own - (removed.get(word) ?? 0)) return `lose "${word}", which ${NAMES[side]} has`;
    }
    // The last use of a word that a side brought is never dropped, even if it is only such a mark.
    const marks = (texts[side].match(IMPORT_MARK) ?? []).map((mark) => mark.slice(0, -1));
    const lost = [...new Set(marks)].find(
      (word) => ![texts.base, results[side]].some((text) => text.match(new RegExp(`\\b${word}\\b`))),
    );
    if (lost) return `lose "${lost}", which ${NAMES[side]} has`;
  }
  return results.ours === results.theirs ? findReturn(words, lines, results.ours) : undefined;
}

/** Something that one side deleted, and that the other side only moved or commented out, is still there. */
function findReturn(words: Sides<Map<string, number>>, lines: Sides<string[]>, result: string): string | undefined {
  const mergedWords = countWords(result);
  const counts = mapSides(lines, (own) => count(own.map(squeeze)));
  const merged = new Set(splitLines(result).map(squeeze));
  const disabled = new Set(
    [...merged].filter((line) => !counts.base.has(line)).map((line) => COMMENTED.exec(line)?.[1]),
  );
  for (const side of CHANGERS) {
    const other = otherSide(side);
    const flat = squeeze(lines[side].join(''));
    for (const [word, before] of words.base) {
      const isBack = !words[side].has(word) && mergedWords.has(word) && (words[other].get(word) ?? 0) <= before;
      if (isBack) return `bring back "${word}", which ${NAMES[side]} deleted`;
    }
    for (const [line, before] of counts.base) {
      if (before > 1 || line.length < 20 || counts[side].has(line)) continue;
      const isKept = merged.has(line) && counts[other].get(line) === 1;
      // The side may only have wrapped the line differently.
      if (!(isKept || disabled.has(line)) || flat.includes(line) || hasResorted(counts[side], line)) continue;
      if (isKept) return `bring back a line that ${NAMES[side]} deleted`;
      return `keep, commented out, a line that ${NAMES[side]} changed`;
    }
  }
  return undefined;
}

/** Formatters sort the names of classes, which leaves a line with the same letters. */
function hasResorted(lines: Map<string, number>, line: string): boolean {
  const sort = (text: string): string => [...text].sort().join('');
  return (
    /class(Name)?=/.test(line) &&
    [...lines.keys()].some((own) => own.length === line.length && sort(own) === sort(line))
  );
}

/** In data, each key must end up with the value that the side which changed it gave it. Names the first that does not. */
export function findWrongValue(roots: Sides<Node>, result: Node): string | undefined {
  const values = mapSides(roots, readValues);
  const merged = readValues(result);
  for (const path of new Set([...values.ours.keys(), ...values.theirs.keys(), ...merged.keys()])) {
    const base = values.base.get(path);
    const ours = values.ours.get(path);
    const theirs = values.theirs.get(path);
    // Where both sides changed a value, the format's own rule decided.
    if (ours !== base && theirs !== base && ours !== theirs) continue;
    if (merged.get(path) !== (ours === base ? theirs : ours)) return `give "${path}" a value that neither side meant`;
  }
  return undefined;
}

/** The scalars that keys alone lead to. */
function readValues(root: Node): Map<string, string> {
  const values = new Map<string, string>();
  const visit = (top: Node, prefix: string): void =>
    walk(top, (node) => {
      if (node.kind === 'array' || isComment(node) || (node.kind === 'table' && node.key === undefined)) return false;
      if (node === top || node.key === undefined) return true;
      const value = findField(node, 'value');
      if (value?.kind === 'scalar') values.set(prefix + node.key, shapeOf(value));
      else visit(node, `${prefix}${node.key} > `);
      return false;
    });
  // The documents of a YAML stream repeat one another's keys.
  if (root.children.filter((child) => child.kind === 'object').length <= 1) visit(root, '');
  return values;
}
