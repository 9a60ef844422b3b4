import { type Changer, otherSide } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import { readNumber } from '../read-number.js';
import type { Addition, Comparison } from './comparison.js';
import { findBlock, type Line } from './read-lines.js';

interface Numbered {
  name: string;
  value: number;
}

interface NewNumber extends Numbered {
  line: Addition;
}

/** `A = 4`, `a: 4`, `A: u8 = 4`, `'a' => 4`, `A(4)` and `#define A 4`. */
const NUMBERED =
  /(?<![\w-])([A-Za-z_][\w-]*(?: [A-Za-z_][\w.]*){0,6})["']?(?:(?:: ?[\w.]+)?\s*(?::?=>?|:)\s*|(?<=[A-Z\d]{2})\(|(?<=#define \w+)\s+)(\(?-?\d[\w.]*(?: ?(?:<<|shl|\*\*?|\+|\|) ?\d\w*)*)(?=\)?\s*(?:[,;)}[]|as const|$))/g;
/** Other ways to give a number: in XML, in an annotation such as `[Key(4)]`, and in a tag of Go's. */
const SPELLINGS: [RegExp, string][] = [
  [/^<\w+ name="(\w+)"(?:>| value=")(\w+)[<"].*/, '$1 = $2'],
  [/^[[@](\w+)\((\d+)\).*/, '$1 = $2'],
  [/^.*`(protobuf):"\w+,(\d+),.*/, '$1 = $2'],
];
const KEYWORDS = /^((export|pub|public|private|static|final|const|constexpr|let|var|val|int|case|define) )+/;
const ENUMERATION = /\b(enum|message|oneof)\b|Enum\b|Flag\b|Choices\b/;
/** Keys that tell the records of a list apart. */
const IDENTIFIER = /^(id|code|number|index|port|opcode|version|key|tag|protobuf|proto(member|number))$/i;

/** Both sides took the next free number, each for a name of its own. */
export function findSameNumbers(comparison: Comparison): Clash[] {
  if (comparison.kind === 'prose') return [];
  const ours = listNew(comparison, 'ours');
  const theirs = ours.length > 0 ? listNew(comparison, 'theirs') : [];
  for (const mine of ours) {
    for (const rival of theirs.filter(({ value, line }) => value === mine.value && line.indent === mine.line.indent)) {
      comparison.checkClock();
      const message = describeRivalry(comparison.merged, mine, rival);
      if (message) return [{ name: mine.name, line: mine.line.at + 1, message }];
    }
  }
  return [];
}

function listNew({ added, lines }: Comparison, side: Changer): NewNumber[] {
  const spell = ({ name, value }: Numbered): string => `${name} ${value}`;
  const own = added[side].flatMap((line) => readNumbered(line).map((entry) => ({ ...entry, line })));
  const known = new Set(own.length > 0 ? lines[otherSide(side)].flatMap(readNumbered).map(spell) : []);
  return own.filter((entry) => IDENTIFIER.test(entry.name) || !known.has(spell(entry)));
}

function describeRivalry(merged: Line[], { name, value, line }: NewNumber, rival: NewNumber): string | undefined {
  if (rival.name === name) {
    if (!IDENTIFIER.test(name) || rival.line.at === line.at) return undefined;
    const taken = merged.flatMap(readNumbered).filter((entry) => entry.name === name);
    return isNumbering(taken, value) ? `gives two entries the ${name} ${value}` : undefined;
  }
  const [start, end] = findBlock(merged, line.at, line.indent);
  if (rival.line.at < start || rival.line.at >= end) return undefined;
  const siblings = findRun(merged, [line.at, rival.line.at], line.indent).flatMap(readNumbered);
  const isEnumeration = ENUMERATION.test(`${merged[start - 1]?.code} ${merged[start - 2]?.code} ${line.code}`);
  // Names such as `ERROR_LOCKED` and `ERROR_BUSY` are an enum in all but form.
  const families = new Set(siblings.map((entry) => /^[A-Z]+_/.exec(entry.name)?.[0]));
  const isFamily =
    families.size === 1 &&
    !families.has(undefined) &&
    siblings.filter((entry) => entry.value >= value).length === 2 &&
    siblings.length > 2;
  if (!isEnumeration && !isFamily && !isNumbering(siblings, value)) return undefined;
  return `gives "${name}" and "${rival.name}" the same number, ${value}`;
}

function readNumbered({ code }: Line): Numbered[] {
  if (!/\d/.test(code)) return [];
  const plain = SPELLINGS.reduce((text, [spelling, meaning]) => text.replace(spelling, meaning), code);
  return [...plain.matchAll(NUMBERED)].flatMap(([, words = '', spelling = '']) => {
    const value = readNumber(spelling);
    return value === undefined ? [] : { name: words.replace(KEYWORDS, ''), value };
  });
}

/** The lines from one place to another, and the numbered lines right before and after them. */
function findRun(lines: Line[], places: number[], indent: number): Line[] {
  const belongs = (line: Line | undefined): boolean =>
    line !== undefined && (!line.code || (line.indent === indent && readNumbered(line).length > 0));
  let [start, end] = [Math.min(...places), Math.max(...places) + 1];
  while (belongs(lines[start - 1])) start--;
  while (belongs(lines[end])) end++;
  return lines.slice(start, end).filter((line) => line.indent === indent);
}

/** Settings may share a value by chance. A numbering has no value twice, and a new value continues it. */
function isNumbering(entries: Numbered[], value: number): boolean {
  const values = entries.map((entry) => entry.value);
  const earlier = values.filter((other) => other < value).sort((a, b) => b - a);
  if (new Set(earlier).size < earlier.length || values.filter((other) => other === value).length > 2) return false;
  const [last, beforeLast] = value < 0 ? [values.find((other) => other === value + 1)] : earlier;
  if (last === undefined) return false;
  const isNextBit = value === last * 2 && Number.isInteger(Math.log2(value));
  return Math.abs(value - last) === 1 || isNextBit || (beforeLast !== undefined && value - last === last - beforeLast);
}
