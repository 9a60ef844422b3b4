import { listSome } from '../../../system/text/words.js';
import { findHunks, type Versions } from './conflict.js';

export interface Losses {
  /** Work of the fork's, or text that was never in conflict. Each is a sentence. */
  faults: string[];
  /** Words that upstream added and the answer lacks. Where the sides truly disagree, one has to give way. */
  passedOver: string[];
}

function countWords(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [word] of text.matchAll(/[\p{L}\d_]+/gu)) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

export function quoteWords(words: string[]): string {
  return listSome(words.map((word) => `"${word.slice(0, 60)}"`));
}

/** Compares an answer with the versions by counting words, so that layout and order are free. */
export function findLosses(versions: Versions<string>, answer: string): Losses {
  const lines = versions.merged.split('\n');
  for (const { start, end } of findHunks(versions.merged)) lines.fill('', start - 1, end);
  const [base, ours, theirs, settled, kept] = [
    countWords(versions.base),
    countWords(versions.ours),
    countWords(versions.theirs),
    countWords(lines.join('\n')),
    countWords(answer),
  ];
  const at = (counts: Map<string, number>, word: string): number => counts.get(word) ?? 0;
  // A name that one side did away with may have to go from the other side's lines too.
  const isRetired = (word: string): boolean => base.has(word) && !(ours.has(word) && theirs.has(word));
  const listDropped = (side: Map<string, number>, other: Map<string, number>): string[] =>
    [...side.keys()].filter((word) => {
      const [added, removed] = [at(side, word) - at(base, word), Math.max(0, at(base, word) - at(other, word))];
      return added > 0 && !isRetired(word) && at(kept, word) < at(side, word) - removed;
    });

  const cut = [...settled.keys()].filter((word) => at(kept, word) < at(settled, word) && !isRetired(word));
  const dropped = listDropped(ours, theirs).filter((word) => !cut.includes(word));
  const faults = [
    ...(cut.length > 0 ? [`It drops text from outside the conflicts: ${quoteWords(cut)}.`] : []),
    ...(dropped.length > 0 ? [`It drops what the fork added: ${quoteWords(dropped)}.`] : []),
  ];
  return { faults, passedOver: listDropped(theirs, ours) };
}
