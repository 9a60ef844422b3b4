import { splitLines } from '../../lines/align.js';
import { remember } from '../../remember.js';

/** How much of a file is names, and how much is sentences. */
export type TextKind = 'code' | 'data' | 'prose';

export interface Line {
  /** Without its indentation. */
  text: string;
  /** The text without comments and sentences, whose words name nothing. */
  code: string;
  indent: number;
}

const PROSE = /\.(md|mdx|markdown|txt|rst|adoc|po)$|(^|\/)(readme|license|changelog|authors|notice)$/i;
const DATA =
  /\.(json[c5]?|arb|ya?ml|toml|ini|cfg|properties|xml|csv|tsv|lock|mod|sum|s?css|less)$|(^|[/.])env\b[^/]*$|ignore$/i;
/** Longer lines are written by programs. */
const LONGEST_LINE = 1000;
const COMMENT = /^(\/\/|#(\s|#|$)|\{?\/\*|\*(\s|\/|$)|<!--|--\s).*|\s(\/\/|#)\s.*|\/\*.*?\*\//g;
/** Text for people, in quotes, between tags or as a value. The names of styles are declared in other files. */
const SENTENCE =
  /(?<=["'`>]|[:=] ?)\p{Lu}\p{Ll}*,? \p{L}[^"`<]*|(?<=["'`])\p{Ll}+(,? \p{Ll}+){3}[^"'`]*|^\p{Lu}\p{Ll}*(,? \p{Ll}+){3}.*|(?<=\bclass(Name)?=")[^"]*/gu;
const PLACEHOLDER = /\$\w+|[$%]?\{\{? ?[\w.-]+ ?\}|[$%]\([\w.-]+\)/g;
/** A name may hold hyphens, as those of jobs and build stages do. */
const NAME = /(?<![\p{L}\d_]|\\(?=[a-z]))[\p{L}_][\p{L}\d_]*(?:-[\p{L}\d_]+)*/gu;

export function judgeText(path: string): TextKind {
  if (PROSE.test(path) && !/CMakeLists\.txt$/.test(path)) return 'prose';
  return DATA.test(path) && !/\.([cm]?[jt]s|py|rb|sh)$/.test(path) ? 'data' : 'code';
}

/** The versions of a file share most of their lines, so each line is read once. */
export function createLineReader(kind: TextKind): (text: string) => Line[] {
  const readLine = remember((line: string): Line => {
    const text = line.trim();
    return { text, code: readCode(text, kind), indent: line.length - line.trimStart().length };
  });
  // Lines are told apart by identity, so equal ones are copies.
  return (whole) => splitLines(whole).map((line) => ({ ...readLine(line) }));
}

function readCode(text: string, kind: TextKind): string {
  if (text.length > LONGEST_LINE) return '';
  if (kind === 'prose') return keepPlaceholders(text);
  return text.replace(COMMENT, '').replace(SENTENCE, keepPlaceholders).trim();
}

function keepPlaceholders(sentence: string): string {
  return sentence.match(PLACEHOLDER)?.join(' ') ?? '';
}

export function readNames(code: string): string[] {
  return code.match(NAME) ?? [];
}

/** A place where a line has a name: the code before it, and the code after it. */
export interface Mention {
  before: string;
  after: string;
}

export function splitAround(code: string, name: string): Mention[] {
  if (!code.includes(name)) return [];
  const mentions: Mention[] = [];
  for (let found = NAME.exec(code); found; found = NAME.exec(code)) {
    if (found[0] === name) mentions.push({ before: code.slice(0, found.index), after: code.slice(NAME.lastIndex) });
  }
  return mentions;
}

/** The lines around a line that are indented at least so far, as `[start, end)`. */
export function findBlock(lines: Line[], at: number, indent: number): [number, number] {
  const isInside = (line: Line | undefined): boolean => line !== undefined && (!line.code || line.indent >= indent);
  let [start, end] = [at, at + 1];
  while (isInside(lines[start - 1])) start--;
  while (isInside(lines[end])) end++;
  return [start, end];
}
