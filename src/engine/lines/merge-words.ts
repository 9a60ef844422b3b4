import { diff3Merge } from 'node-diff3';
import { LIMITS } from '../limits.js';
import { listSides, mapSides } from '../sides.js';
import type { Sides } from '../types.js';

/** Merges word by word. Undefined when the sides changed the same or neighbouring words. */
export function mergeWords(texts: Sides<string>): string[] | undefined {
  const words = mapSides(texts, (text): string[] => text.match(/\S+/g) ?? []);
  if (listSides(words).some((own) => own.length > LIMITS.hunkTokens)) return undefined;
  const regions = diff3Merge(words.ours, words.base, words.theirs, { excludeFalseConflicts: true });
  return regions.some((region) => region.conflict) ? undefined : regions.flatMap((region) => region.ok ?? []);
}

/** Upstream's text with the fork's edit made again, spacing and all. Undefined when they changed the same words. */
export function reapplyWords(texts: Sides<string>): string | undefined {
  const words = mapSides(texts, (text): string[] => text.match(/[\p{L}\d_]+|\s+|./gsu) ?? []);
  if (listSides(words).some((own) => own.length > LIMITS.hunkTokens)) return undefined;
  const regions = diff3Merge(words.ours, words.base, words.theirs, { excludeFalseConflicts: true });
  return regions.some((region) => region.conflict) ? undefined : regions.flatMap((region) => region.ok ?? []).join('');
}
