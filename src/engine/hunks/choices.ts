import { findEdits, splitLines } from '../lines/align.js';
import { trimSharedLines } from '../lines/chunks.js';
import { squeeze } from '../lines/honest-conflicts.js';
import { reapplyWords } from '../lines/merge-words.js';
import type { Changer } from '../lines/regions.js';
import { mapSides } from '../sides.js';
import type { Choice, ChoiceName, Sides } from '../types.js';
import { measureLikeness } from './words.js';

/** A line that has this share of its words in common with another is an edit of it. */
const ALIKE = 0.5;

/** The answers besides the two sides, likeliest first and not yet checked. A name may come with several spellings. */
export function proposeChoices(hunk: Sides<string>): Choice[] {
  const choices: Choice[] = [];
  const offer = (name: ChoiceName, text: string): void => {
    if (text.endsWith('\n')) choices.push({ name, text });
  };
  const offerJoined = (name: ChoiceName, parts: string[]): void => {
    offer(name, parts.join(''));
    // The last member of a list may have no comma, and needs one when more follow.
    const filled = parts.filter(Boolean);
    offer(
      name,
      filled.map((part, at) => (at < filled.length - 1 ? part.replace(/(?<=[\w"'\]})])\n$/, ',\n') : part)).join(''),
    );
  };
  const [before, rest, after] = trimSharedLines(hunk, ['ours', 'theirs']);
  const isEdit = hunk.base.trim() !== '';
  const hasBoth = rest.ours.trim() !== '' && rest.theirs.trim() !== '';
  if (isEdit && hasBoth) offer('reapplied', reapplyWords(hunk) ?? '');
  if (hasBoth) offerJoined('both', [before + rest.ours, rest.theirs + after]);

  const lines = mapSides(hunk, splitLines);
  offerJoined('combined', combineLines(lines));
  if (isEdit) offerJoined('theirs-plus', [hunk.theirs, findAdded(lines).join('')]);
  return choices;
}

/** Runs of both sides' lines in their order, with shared lines once, and without the lines that either side removed. */
function combineLines(lines: Sides<string[]>): string[] {
  const bare = mapSides(lines, (own) => own.map(squeeze));
  const old = new Set(bare.base);
  const keep = (side: Changer, start: number, end: number): string =>
    lines[side]
      .slice(start, end)
      .filter((line) => !old.has(squeeze(line)))
      .join('');
  const runs: string[] = [];
  let done = 0;
  for (const { start, end, from, to } of findEdits(bare.ours, bare.theirs)) {
    runs.push(lines.ours.slice(done, start).join(''), keep('ours', start, end), keep('theirs', from, to));
    done = end;
  }
  return [...runs, lines.ours.slice(done).join('')];
}

/** The fork's lines that are neither an old line, edited or not, nor one that upstream has too. */
function findAdded(lines: Sides<string[]>): string[] {
  const others = new Set(lines.theirs.map(squeeze).filter((line) => /\w/.test(line)));
  const edits = findEdits(lines.base.map(squeeze), lines.ours.map(squeeze));
  return edits.flatMap(({ start, end, from, to }) => {
    const replaced = lines.base.slice(start, Math.min(end, start + 50));
    return lines.ours
      .slice(from, to)
      .filter((line) => !others.has(squeeze(line)) && !replaced.some((old) => measureLikeness(old, line) >= ALIKE));
  });
}
