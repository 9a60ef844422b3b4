import { diff3Merge } from 'node-diff3';
import { LIMITS } from '../limits.js';
import { listSides, mapSides } from '../sides.js';
import type { Sides } from '../types.js';

/** Merges word by word. Undefined when the sides changed the same or neighbouring words. */
export function mergeWords(texts: Sides<string>, word = /\S+/g): string[] | undefined {
  const words = mapSides(texts, (text): string[] => text.match(word) ?? []);
  if (listSides(words).some((own) => own.length > LIMITS.hunkTokens)) return undefined;
  const regions = diff3Merge(words.ours, words.base, words.theirs, { excludeFalseConflicts: true });
  return regions.some((region) => region.conflict) ? undefined : regions.flatMap((region) => region.ok ?? []);
}

/** Upstream's text with the fork's edit made again. Spaces and signs count as words, so the layout is merged too. */
export function reapplyWords(texts: Sides<string>): string | undefined {
  return mergeWords(texts, /[\p{L}\d_]+|\s+|./gsu)?.join('');
}
