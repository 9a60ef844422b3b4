import { CHANGERS } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import type { Comparison } from './comparison.js';
import type { Line } from './read-lines.js';

/** Lines that are wrong where they stand. `find` gives their indexes. */
interface Placement {
  files: RegExp;
  find(lines: Line[], path: string): number[];
  message: string;
}

const JUMP = /^(return|throw|raise|break|continue|exit)\b(?! ?[:=.,])|^(panic!?|(process|sys|os)\.[eE]xit)\(/;
/** What may follow a jump: the end of its block, another branch, a label, or a function that is hoisted. */
const AFTER_JUMP =
  /^([^\w$@]|(end|fi|done|esac|else|elif|elsif|when|case|default|rescue|ensure|break|(async )?function)\b|\w+:$)/;

const PLACEMENTS: Placement[] = [
  { files: /./, find: findUnreachable, message: 'has code that can never run' },
  {
    files: /./,
    find: (lines) => findLate(lines, /^#!\//, ({ text }) => text !== ''),
    message: 'has a line above its "#!" line',
  },
  {
    files: /\.[cm]?[jt]sx?$/,
    find: (lines) => findLate(lines, /^['"]use (client|server|strict)['"]/, ({ code }) => /^\w/.test(code)),
    message: 'has code above a directive that must come first',
  },
  {
    files: /\.s?css$/,
    find: (lines) => findLate(lines, /^@(import|use)\b/, ({ code }) => code.includes('{')),
    message: 'has an import below a rule',
  },
  {
    files: /\.(md|mdx|markdown|csv|tsv)$/i,
    find: findUnevenRows,
    message: 'has a row that does not fit the columns of its table',
  },
  {
    files: /(^|\/)(package|composer)\.json$/,
    find: findRepeatedDependencies,
    message: 'lists a dependency in two sections',
  },
];

/** Lines that are in a wrong place in the merged text, and on neither side. */
export function findMisplacedLines({ path, kind, lines, merged }: Comparison): Clash[] {
  return PLACEMENTS.flatMap(({ files, find, message }) => {
    if (!files.test(path) || (kind === 'prose' && find !== findUnevenRows)) return [];
    const found = find(merged, path);
    if (found.length === 0) return [];
    const known = new Set(CHANGERS.flatMap((side) => find(lines[side], path).map((at) => lines[side][at]?.text)));
    return found.filter((at) => !known.has(merged[at]?.text)).map((at) => ({ line: at + 1, message }));
  });
}

function findLate(lines: Line[], early: RegExp, mustFollow: (line: Line) => boolean): number[] {
  const first = lines.findIndex((line) => !early.test(line.text) && mustFollow(line));
  return lines.flatMap(({ text, indent }, at) =>
    first >= 0 && at > first && indent === 0 && early.test(text) ? at : [],
  );
}

function findUnreachable(lines: Line[]): number[] {
  return lines.flatMap(({ code, indent }, at) => {
    if (!JUMP.test(code) || /\s(if|unless)\s(?!.*\belse\b)/.test(code) || code.endsWith('`')) return [];
    for (let next = at + 1; next < lines.length; next++) {
      const line = lines[next] as Line;
      // The jump's own value may run over several lines.
      if (!line.code || line.indent > indent || (line.indent === indent && /^[)\]}]/.test(line.code))) continue;
      return line.indent === indent && !AFTER_JUMP.test(line.code) ? next : [];
    }
    return [];
  });
}

function findUnevenRows(lines: Line[], path: string): number[] {
  const separator = { csv: ',', tsv: '\t' }[path.slice(-3).toLowerCase()] ?? '|';
  let columns: number | undefined;
  return lines.flatMap(({ text }, at) => {
    const isRow = separator === '|' ? text.startsWith('|') : text !== '';
    const cells = text.replace(separator === '|' ? /\\\||^\||\|$/g : /"[^"]*"/g, '').split(separator).length;
    columns = isRow ? (columns ?? cells) : undefined;
    return isRow && cells !== columns ? at : [];
  });
}

function findRepeatedDependencies(lines: Line[]): number[] {
  const seen = new Set<string>();
  let isInSection = false;
  return lines.flatMap(({ text }, at) => {
    if (/\{$|^\}/.test(text)) isInSection = /^"(dependencies|devDependencies|require|require-dev)"/.test(text);
    const name = isInSection ? /^"([^"]+)": *"/.exec(text)?.[1] : undefined;
    if (name === undefined) return [];
    if (seen.has(name)) return at;
    seen.add(name);
    return [];
  });
}
