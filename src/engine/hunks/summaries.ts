import type { ChoiceName } from '../types.js';

/** What each choice does, in words for the person who owns the fork. */
export const CHOICE_SUMMARIES: Record<ChoiceName, string> = {
  ours: 'your version',
  theirs: "upstream's version",
  both: "your lines, then upstream's",
  reapplied: "upstream's version with your edit applied again",
  combined: "both sides' additions and removals, line by line",
  'theirs-plus': "upstream's version, plus the lines that you added",
};
