import { listSome } from '../../../system/text/words.js';
import { findHunks, type Versions } from './conflict.js';

export interface Losses {
  /** A sentence for each loss that is not allowed: what the fork added, or text that was never in conflict. */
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
  const base = countWords(versions.base);
  const ours = countWords(versions.ours);
  const theirs = countWords(versions.theirs);
  const outsideHunks = countWords(lines.join('\n'));
  const kept = countWords(answer);
  const at = (counts: Map<string, number>, word: string): number => counts.get(word) ?? 0;
  // If one side removed a name everywhere, the answer may have to remove it from the other side's lines too.
  const wasRemovedByOneSide = (word: string): boolean => base.has(word) && !(ours.has(word) && theirs.has(word));
  const listDropped = (side: Map<string, number>, other: Map<string, number>): string[] =>
    [...side.keys()].filter((word) => {
      const added = at(side, word) - at(base, word);
      const removed = Math.max(0, at(base, word) - at(other, word));
      return added > 0 && !wasRemovedByOneSide(word) && at(kept, word) < at(side, word) - removed;
    });

  const cut = [...outsideHunks.keys()].filter(
    (word) => at(kept, word) < at(outsideHunks, word) && !wasRemovedByOneSide(word),
  );
  const dropped = listDropped(ours, theirs).filter((word) => !cut.includes(word));
  const faults = [
    ...(cut.length > 0 ? [`It drops text from outside the conflicts: ${quoteWords(cut)}.`] : []),
    ...(dropped.length > 0 ? [`It drops what the fork added: ${quoteWords(dropped)}.`] : []),
  ];
  return { faults, passedOver: listDropped(theirs, ours) };
}
