import { isClean, joinChunks } from './lines/chunks.js';
import type { Outcome } from './settle.js';
import type { Sides } from './types.js';

/** A conflict that git left in a base of its own making. */
const CONFLICT =
  /^<{7,} Temporary merge branch 1.*\n([\s\S]*?)(?:^\|{7,} .*\n[\s\S]*?)??^={7,}\n([\s\S]*?)^>{7,} Temporary merge branch 2.*\n/gm;

/**
 * Where two histories have several bases, git merges those into one, which can hold markers. Nobody can say which of
 * the two readings of such a base is right, so the file is settled only if both give the same result.
 */
export function settleFromVirtualBase(
  texts: Sides<string>,
  settleTexts: (texts: Sides<string>) => Outcome,
): Outcome | undefined {
  const readings = ['$1', '$2'].map((side) => texts.base.replace(CONFLICT, side));
  // Markers that are left belong to conflicts within conflicts, which have more than two readings.
  if (readings.some((base) => base === texts.base || base.includes('> Temporary merge branch'))) return undefined;
  const [first, second] = readings.map((base) => settleTexts({ ...texts, base })) as [Outcome, Outcome];
  if (!isClean(first.chunks) || !isClean(second.chunks)) return undefined;
  if (joinChunks(first.chunks) !== joinChunks(second.chunks)) return undefined;
  const resolution = { method: 'virtual-base', detail: 'the bases disagree, and each gives this result' };
  return { ...first, resolutions: [resolution, ...first.resolutions] };
}
