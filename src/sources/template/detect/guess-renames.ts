import { splitWords } from '../../../plan/transforms/name-forms.js';
import type { Rename } from '../../../project/manifest/sections/template.js';
import { keepValidNames } from '../names.js';

/** The lines of one file that only upstream has, and those that only the project has. */
export interface LineChanges {
  removed: string[];
  added: string[];
}

const NAME = /([A-Za-z][A-Za-z0-9]*(?:[-_][A-Za-z0-9]+)*)/;
const LONGEST_LINE = 300;
const MOST_GUESSES = 4;

/**
 * The names most often swapped for another in lines that are otherwise the same. These are guesses for the caller to
 * check.
 */
export function guessRenames(files: LineChanges[], isPlausible: (guess: Rename) => boolean): Rename[] {
  const votes = new Map<string, number>();
  for (const file of files) for (const swap of listSwaps(file)) votes.set(swap, (votes.get(swap) ?? 0) + 1);
  const common = [...votes].filter(([, amount]) => amount > 1);
  common.sort((a, b) => b[1] - a[1] || b[0].length - a[0].length);
  const guesses = common.flatMap(([swap]) => {
    const [from, to] = keepValidNames(swap.split(' '));
    return from && to ? [{ from, to }] : [];
  });
  return guesses.filter(isPlausible).slice(0, MOST_GUESSES);
}

/** Each path that the project lacks, beside the new paths that it may have become. */
export function pairPaths(gone: string[], added: string[]): LineChanges[] {
  const listKeys = (path: string): string[] => [
    path.replace(/^.*\//s, 'name '),
    path.replace(/[^/.]*(\.[^/]*)?$/, '*$1'),
  ];
  const byKey = new Map(added.flatMap((path) => listKeys(path).map((key) => [key, path] as const)));
  return gone.map((path) => ({ removed: [path], added: listKeys(path).flatMap((key) => byKey.get(key) ?? []) }));
}

function listSwaps({ removed, added }: LineChanges): Set<string> {
  const swaps = new Set<string>();
  if (removed.length === 0 || added.length === 0) return swaps;
  const split = (lines: string[]): string[][] =>
    lines.filter((line) => line.length < LONGEST_LINE).map((line) => line.split(NAME));
  const skeletonOf = (parts: string[]): string => parts.filter((_, i) => i % 2 === 0).join('\n');
  const waiting = new Map<string, string[][]>();
  for (const parts of split(added)) {
    const skeleton = skeletonOf(parts);
    const similar = waiting.get(skeleton) ?? [];
    similar.push(parts);
    waiting.set(skeleton, similar);
  }
  for (const before of split(removed)) {
    const after = waiting.get(skeletonOf(before))?.shift() ?? before;
    before.forEach((name, i) => {
      if (name === after[i]) return;
      const from = splitWords(name);
      const to = splitWords(after[i] as string);
      swaps.add(`${from.join('-')} ${to.join('-')}`);
      // Drop the words that both share, so that `useAcmeTheme` and `useShopTheme` also suggest `acme` to `shop`.
      while (from.length > 1 && to.length > 1 && from[0] === to[0]) {
        from.shift();
        to.shift();
      }
      while (from.length > 1 && to.length > 1 && from.at(-1) === to.at(-1)) {
        from.pop();
        to.pop();
      }
      swaps.add(`${from.join('-')} ${to.join('-')}`);
    });
  }
  return swaps;
}
