import { findEdits } from '../../engine/lines/align.js';
import { count } from '../../system/text/words.js';

export interface DiffPart {
  text: string;
  change?: 'removed' | 'added';
}

/** A line that was removed, added, changed in a few words, or kept. */
export interface DiffRow {
  sign: '-' | '+' | '~' | ' ';
  parts: DiffPart[];
}

/** Two lines are shown as one changed line when they share this much of their text. */
const ALIKE = 0.55;
/** How far ahead to look for the line that a removed one became. */
const LOOK_AHEAD = 6;
const LONGEST_COMPARED = 2000;
/** Unchanged text inside a line is cut to this many characters on each side of a change. */
const KEPT_CHARACTERS = 22;

/** What one side did to the base, as few rows as will show it. Empty when only spacing changed. */
export function diffWords(before: string, after: string): DiffRow[] {
  const [old, next] = [listFilledLines(before), listFilledLines(after)];
  const trim = (lines: string[]): string[] => lines.map((line) => line.trim());
  const rows: DiffRow[] = [];
  let done: number | undefined;
  for (const { start, end, from, to } of findEdits(trim(old), trim(next))) {
    if (done !== undefined && from > done) rows.push(toRow(' ', from - done === 1 ? (next[done] as string) : '…'));
    rows.push(...pairLines(old.slice(start, end), next.slice(from, to)));
    done = to;
  }
  return rows;
}

/** A row in the notation of `git diff --word-diff`. `paint` may colour a removed or added line. */
export function writeRow({ sign, parts }: DiffRow, paint = (text: string, _: DiffPart['change']) => text): string {
  if (sign === '-' || sign === '+') return paint(`${sign} ${parts[0]?.text}`, sign === '-' ? 'removed' : 'added');
  return `${sign} ${parts.map(markPart).join('')}`;
}

export function markPart({ text, change }: DiffPart): string {
  if (!change) return text;
  return change === 'removed' ? `[-${text}-]` : `{+${text}+}`;
}

/** At most about `most` rows, moved as far left as they can all go. */
export function shortenRows(rows: DiffRow[], most: number): DiffRow[] {
  if (rows.length <= most + 1) return removeSharedIndent(rows);
  // A long run of removed lines must not crowd out what took its place.
  const runs: DiffRow[][] = [];
  for (const row of rows) {
    const run = runs.at(-1);
    if (run && (row.sign === '-' || row.sign === '+') && run[0]?.sign === row.sign) run.push(row);
    else runs.push([row]);
  }
  const shown: DiffRow[] = [];
  let covered = 0;
  for (const run of runs) {
    if (shown.length >= most) break;
    const { sign } = run[0] as DiffRow;
    const room = sign === '-' && runs.length > 1 ? 1 : Math.max(1, most - shown.length - 1);
    const kept = run.length > room + 1 ? room : run.length;
    shown.push(...run.slice(0, kept), ...(kept < run.length ? [toRow(sign, `… ${run.length - kept} more lines`)] : []));
    covered += run.length;
  }
  if (covered < rows.length) shown.push(toRow(' ', `… and ${count(rows.length - covered, 'more line')}`));
  return removeSharedIndent(shown);
}

function removeSharedIndent(rows: DiffRow[]): DiffRow[] {
  const isGap = ({ parts }: DiffRow): boolean => parts[0]?.text.startsWith('…') ?? false;
  const measure = ({ parts }: DiffRow): number => parts[0]?.text.search(/\S|$/) ?? 0;
  const depth = rows.reduce((least, row) => (isGap(row) ? least : Math.min(least, measure(row))), Infinity);
  return rows.map((row) =>
    isGap(row) ? row : { ...row, parts: row.parts.with(0, { text: row.parts[0]?.text.slice(depth) ?? '' }) },
  );
}

function listFilledLines(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trimEnd().replaceAll('\t', '  '))
    .filter(Boolean);
}

function toRow(sign: DiffRow['sign'], text: string): DiffRow {
  return { sign, parts: [{ text }] };
}

function pairLines(removed: string[], added: string[]): DiffRow[] {
  const rows: DiffRow[] = [];
  let used = 0;
  for (const line of removed) {
    const compared = added.slice(used, used + LOOK_AHEAD).map((other) => compareWords(line, other));
    const most = Math.max(ALIKE, ...compared.map(({ shared }) => shared));
    const best = compared.findIndex(({ shared }) => shared === most);
    const parts = compared[best]?.parts;
    if (!parts) {
      rows.push(toRow('-', line));
      continue;
    }
    rows.push(...added.slice(used, used + best).map((text) => toRow('+', text)), { sign: '~', parts });
    used += best + 1;
  }
  return [...rows, ...added.slice(used).map((text) => toRow('+', text))];
}

function compareWords(before: string, after: string): { parts: DiffPart[]; shared: number } {
  // A URL with credentials is redacted only while it is in one piece.
  if (before.length + after.length > LONGEST_COMPARED || /:\/\/\S*@/.test(before + after))
    return { parts: [], shared: 0 };
  const split = (line: string): string[] => line.trim().match(/[\p{L}\p{N}_]+(?:[-.:][\p{L}\p{N}_]+)*|\s+|./gsu) ?? [];
  const [old, next] = [split(before), split(after)];
  const parts: DiffPart[] = [];
  let done = 0;
  let kept = 0;
  let open = { removed: '', added: '' };
  const close = (text: string): void => {
    for (const change of ['removed', 'added'] as const) if (open[change]) parts.push({ text: open[change], change });
    if (text) parts.push({ text });
    open = { removed: '', added: '' };
    kept += text.length;
  };
  for (const { start, end, from, to } of findEdits(old, next)) {
    const between = old.slice(done, start).join('');
    // Two changes with only a space or a comma between them read better as one.
    if (done > 0 && between.length < 3) open = { removed: open.removed + between, added: open.added + between };
    else close(between);
    open.removed += old.slice(start, end).join('');
    open.added += next.slice(from, to).join('');
    done = end;
  }
  close(old.slice(done).join(''));
  const indent = { text: after.slice(0, after.search(/\S/)) };
  return { parts: [indent, ...parts.map(cutUnchanged)], shared: (2 * kept) / (old.join('') + next.join('')).length };
}

function cutUnchanged(part: DiffPart, position: number, parts: DiffPart[]): DiffPart {
  if (part.change || part.text.length <= 2 * KEPT_CHARACTERS) return part;
  const head = position > 0 ? part.text.slice(0, KEPT_CHARACTERS) : '';
  const tail = position < parts.length - 1 ? part.text.slice(-KEPT_CHARACTERS) : '';
  return { text: `${head}…${tail}` };
}
