import { mapSides } from './sides.js';
import type { Sides } from './types.js';

export type Comparison = (a: string, b: string) => number;

const byCodeUnit: Comparison = (a, b) => (a < b ? -1 : Number(a > b));
/** Underscores, dashes and the like before digits and letters, as npm and most editors sort, without loading ICU. */
const fold = (key: string): string =>
  key.toLowerCase().replace(/[_\-.@/]/g, (sign) => String.fromCharCode(1 + '_-.@/'.indexOf(sign)));
const COMPARISONS: Comparison[] = [
  byCodeUnit,
  (a, b) => byCodeUnit(a.toLowerCase(), b.toLowerCase()),
  (a, b) => byCodeUnit(fold(a), fold(b)),
];

/** The order in which both sides keep their keys. With `mayReorder`, also one that the fork keeps, or upstream has just made. */
export function findKeyOrder(keys: Sides<string[]>, mayReorder: boolean): Comparison | undefined {
  return COMPARISONS.find((compare) => {
    const sorted = mapSides(keys, (own) =>
      own.every((key, index) => !index || compare(own[index - 1] ?? '', key) <= 0),
    );
    if (sorted.ours && sorted.theirs) return true;
    // A few keys are in order by chance.
    const isMeant = (sorted.ours && keys.ours.length > 3) || (sorted.theirs && !sorted.base && keys.theirs.length > 3);
    return mayReorder && isMeant;
  });
}
