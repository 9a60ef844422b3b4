import type { Clash } from '../../types.js';
import { readNumber } from '../read-number.js';
import type { Comparison } from './comparison.js';
import { findBlock, type Line } from './read-lines.js';

interface Numbered {
  name: string;
  value: number;
}

/** `A = 4`, `a: 4`, `A: u8 = 4`, `'a' => 4`, `A(4)` and `#define A 4`. */
const NUMBERED =
  /(?<![\w-])([A-Za-z_][\w-]*(?: [A-Za-z_][\w.]*){0,6})["']?(?:(?:: ?[\w.]+)?\s*(?::?=>?|:)\s*|(?<=[A-Z\d]{2})\(|(?<=#define \w+)\s+)(\(?-?\d[\w.]*(?: ?(?:<<|\*\*?|\+|\|) ?\d\w*)*)(?=\)?\s*(?:[,;)}[]|as const|$))/g;
const KEYWORDS = /^((export|pub|public|private|static|final|const|constexpr|let|var|val|int|case|define) )+/;
const ENUMERATION = /\b(enum|message|oneof)\b|Enum\b|Flag\b|Choices\b/;
/** Keys that tell the records of a list apart. */
const IDENTIFIER = /^(id|code|number|index|port|opcode|version)$/i;

/** Both sides took the next free number, each for a name of its own. */
export function findSameNumbers({ kind, lines, merged, added }: Comparison): Clash[] {
  if (kind === 'prose') return [];
  const spell = ({ name, value }: Numbered): string => `${name} ${value}`;
  const listNew = (side: 'ours' | 'theirs', other: Line[]) => {
    const own = added[side].flatMap((line) => readNumbered(line).map((entry) => ({ ...entry, line })));
    const known = new Set(own.length > 0 ? other.flatMap(readNumbered).map(spell) : []);
    return own.filter((entry) => IDENTIFIER.test(entry.name) || !known.has(spell(entry)));
  };
  const theirs = new Map(listNew('theirs', lines.ours).map((entry) => [`${entry.line.indent} ${entry.value}`, entry]));
  return listNew('ours', lines.theirs).flatMap(({ name, value, line }) => {
    const rival = theirs.get(`${line.indent} ${value}`);
    if (!rival) return [];
    const clash = { name, line: line.at + 1 };
    if (rival.name === name) {
      if (!IDENTIFIER.test(name) || rival.line.at === line.at) return [];
      const taken = merged.flatMap(readNumbered).filter((entry) => entry.name === name);
      return isNumbering(taken, value) ? { ...clash, message: `gives two entries the ${name} ${value}` } : [];
    }
    const [start, end] = findBlock(merged, line.at, line.indent);
    if (rival.line.at < start || rival.line.at >= end) return [];
    const siblings = findRun(merged, [line.at, rival.line.at], line.indent).flatMap(readNumbered);
    const isEnumeration = ENUMERATION.test(`${merged[start - 1]?.code} ${merged[start - 2]?.code} ${line.code}`);
    if (!isEnumeration && !isNumbering(siblings, value)) return [];
    return { ...clash, message: `gives "${name}" and "${rival.name}" the same number, ${value}` };
  });
}

function readNumbered({ code }: Line): Numbered[] {
  return [...code.matchAll(NUMBERED)].flatMap(([, words = '', spelling = '']) => {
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
