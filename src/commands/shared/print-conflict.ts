import { describeSuggestion, isHunk, outlineParties } from '../../report/conflicts/outline.js';
import type { ExplainedConflict, ExplainedHunk } from '../../report/conflicts/types.js';
import { type DiffPart, type DiffRow, markPart, writeRow } from '../../report/conflicts/word-diff.js';
import { indent } from '../../report/terminal/sections.js';
import { bold, cyan, dim, green, red, showPath, yellow } from '../../system/text/terminal.js';
import { quoteForShell } from '../../system/text/words.js';
import { measureWidth } from '../terminal/output.js';

type Asked = ExplainedHunk | ExplainedConflict;

/** The columns before the text of a diff's row. */
const ROW_MARGIN = 6;

/** Breaks a sentence into lines that fit the terminal after a margin. */
export function wrap(text: string, margin = 0): string {
  const width = measureWidth() - margin;
  if (text.length <= width) return text;
  return text.replace(new RegExp(`(.{1,${width}}|\\S+)(?: +|$)`, 'g'), '$1\n').trimEnd();
}

export function cutToFit(text: string, margin: number): string {
  const width = Math.max(20, measureWidth() - margin);
  return text.length > width ? `${text.slice(0, width - 1)}…` : text;
}

/** The place, and which of the file's hunks it is or why the file conflicts. */
export function renderHeading(conflict: ExplainedConflict, question: Asked): string {
  const { path, hunks, reason } = conflict;
  const place = isHunk(question) ? `${showPath(path)}:${question.place.line}` : showPath(path);
  const which = isHunk(question) ? `hunk ${hunks.indexOf(question) + 1} of ${hunks.length}` : reason;
  return `${bold(place)}${place.length + which.length + 2 > measureWidth() ? '\n' : ''}  ${dim(which)}`;
}

/** What each side did, what is known, and the suggestion. `mostRows` limits each side's diff. */
export function renderExplanation(conflict: ExplainedConflict, question: Asked, mostRows: number): string {
  const parties = outlineParties(question, mostRows).flatMap(({ title, commits, rows }) => [
    cyan(wrap(title, 2)),
    ...commits.map((commit) => `  ${dim(cutToFit(commit, 4))}`),
    ...rows.map((row) => `  ${renderRow(row, mostRows === Infinity)}`),
  ]);
  const aboutFile = question === conflict.hunks[0] ? conflict.notes : [];
  const notes = [...(conflict.intent ? [`Your intent: ${conflict.intent}`] : []), ...aboutFile, ...question.notes];
  const suggestion = describeSuggestion(question);
  const advice = [...notes.map((note) => yellow(wrap(note, 2))), ...(suggestion ? [green(wrap(suggestion, 2))] : [])];
  return indent([...parties, ...advice].join('\n'));
}

/** A changed line is folded to fit, since any of its words may be the change. Others are cut, unless shown whole. */
function renderRow(row: DiffRow, whole: boolean): string {
  const paint = (text: string, change: DiffPart['change']): string => (change === 'removed' ? red : green)(text);
  if (row.sign !== '~') {
    const text = row.parts[0]?.text ?? '';
    const line = writeRow({ ...row, parts: [{ text: whole ? text : cutToFit(text, ROW_MARGIN) }] }, paint);
    return row.sign === ' ' ? dim(line) : line;
  }
  const width = measureWidth() - ROW_MARGIN;
  let line = '~ ';
  let used = 0;
  for (const part of row.parts) {
    for (let rest = markPart(part); rest; ) {
      if (used === width) [line, used] = [`${line}\n    `, 0];
      const piece = rest.slice(0, width - used);
      line += part.change ? paint(piece, part.change) : piece;
      used += piece.length;
      rest = rest.slice(piece.length);
    }
  }
  return line;
}

/** What to run once no conflict is left. `named` is the branch that the user gave, if they gave one. */
export function describeFinish(branch: string | null, named?: string): string {
  return branch ? `forkline upgrade --resume${named ? ` ${quoteForShell(named)}` : ''}` : 'git commit';
}

export function spellBranchFlag(named: string | undefined): string {
  return named ? ` --branch ${quoteForShell(named)}` : '';
}
