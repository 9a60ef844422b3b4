import { trimSharedLines } from '../lines/chunks.js';
import { reapplyWords } from '../lines/merge-words.js';
import type { Choice, ChoiceName, Sides } from '../types.js';

/** What each choice does, in words for the person who owns the fork. */
export const CHOICE_SUMMARIES: Record<ChoiceName, string> = {
  ours: 'your version',
  theirs: "upstream's version",
  both: "your lines, then upstream's",
  reapplied: "upstream's version with your edit applied again",
  'mostly-ours': "both sides' edits, and yours where they clash",
  'mostly-theirs': "both sides' edits, and upstream's where they clash",
};

/** The answers besides the two sides, not yet checked. A name may come twice, with the likelier spelling first. */
export function proposeChoices(hunk: Sides<string>): Choice[] {
  const choices: Choice[] = [];
  const reapplied = reapplyWords(hunk);
  if (reapplied !== undefined) choices.push({ name: 'reapplied', text: reapplied });
  const [before, { ours, theirs }, after] = trimSharedLines(hunk, ['ours', 'theirs']);
  if (ours.trim() && theirs.trim()) choices.push({ name: 'both', text: before + ours + theirs + after });
  return choices;
}
