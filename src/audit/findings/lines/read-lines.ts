/** A line, reduced to what a formatter would not change. */
export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
  /** Its words and operators. Spacing, quotes, brackets and separators are left out. */
  tokens: string[];
  /** The same for two lines that say the same. */
  key: string;
  isComment: boolean;
  /** The key of the line that it is indented under. Empty at the top level. */
  parent: string;
}

const TOKEN = /[\p{L}\p{N}_$]+|-{2,}|[^\s,;'"`(){}[\]\\]/gu;
const WORD = /[\p{L}\p{N}]/u;
const COMMENT = /^(\/\/|\{?\/\*+|\*+(?=\s|$)|#+(?=\s|$)|<!--|--(?=\s))/;
/** In these files `#` starts a heading and `*` an item. */
const PROSE = /\.(md|mdx|markdown|rst|adoc|txt)$/i;

export function isWord(token: string): boolean {
  return WORD.test(token);
}

/** The lines that say something. Blank lines and lone brackets are left out. */
export function readLines(path: string, content: string): Line[] {
  const hasComments = !PROSE.test(path);
  const lines: Line[] = [];
  const open: { depth: number; key: string }[] = [];
  for (const [index, raw] of content.split('\n').entries()) {
    const text = raw.trim();
    if (!WORD.test(text)) continue;
    const marker = (hasComments && COMMENT.exec(text)?.[0]) || '';
    const tokens = (text.slice(marker.length).match(TOKEN) ?? []).map(shortenDashes);
    const key = `${marker ? '// ' : ''}${tokens.join(' ')}`;
    const depth = raw.length - raw.trimStart().length;
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
    lines.push({ number: index + 1, text, tokens, key, isComment: marker !== '', parent: open.at(-1)?.key ?? '' });
    if (!marker) open.push({ depth, key });
  }
  return lines;
}

/** Formatters stretch the dashes of a table to fit its columns. */
function shortenDashes(token: string): string {
  return token.startsWith('--') ? '--' : token;
}

/** How often each item occurs. */
export function tally(items: string[]): (item: string) => number {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return (item) => counts.get(item) ?? 0;
}

/** True when `lines` hold the tokens of `line` in a row, however they are wrapped. Code is never found in a comment. */
export function searchLines(lines: Line[]): (line: Line) => boolean {
  const join = (wanted: Line[]): string => ` ${wanted.flatMap((line) => line.tokens).join(' ')} `;
  const [code, all] = [join(lines.filter((line) => !line.isComment)), join(lines)];
  // Wrapping can put a final `=>` or `/>` on a line without words, which is not among the lines.
  return (line) => (line.isComment ? all : code).includes(join([line]).replace(/( [=/])? > $/, ' '));
}

/** The share of their words that two lines have in common, from 0 to 1. */
export function measureLikeness(a: Line, b: Line): number {
  if (a.isComment !== b.isComment) return 0;
  const [first, second] = [new Set(a.tokens.filter(isWord)), new Set(b.tokens.filter(isWord))];
  const shared = [...first].filter((word) => second.has(word)).length;
  return (2 * shared) / (first.size + second.size);
}

/** The candidate that reads as an edit of `line`, if one does. */
export function findClosest(line: Line, candidates: Line[]): Line | undefined {
  let closest: Line | undefined;
  let best = 0;
  // In a longer rewrite no line is the edit of one other, and comparing them all would be slow.
  for (const candidate of candidates.slice(0, 300)) {
    const likeness = measureLikeness(line, candidate);
    if (likeness >= 0.5 && likeness > best) [closest, best] = [candidate, likeness];
  }
  return closest;
}
