// What each strategy means. Other code asks the questions below and does not compare names.

interface Meaning {
  /** Whose version of a file the result has. `both` merges the two. */
  keeps: 'ours' | 'theirs' | 'both';
  /** A file that both sides changed waits for a person, even when it merges cleanly. */
  review?: true;
  /** The package manager rewrites the file after the merge, so nobody merges it by hand. */
  regenerated?: true;
}

const MEANINGS = {
  merge: { keeps: 'both' },
  'keep-ours': { keeps: 'ours' },
  'accept-upstream': { keeps: 'theirs' },
  'lockfile-never': { keeps: 'ours', regenerated: true },
  review: { keeps: 'both', review: true },
} satisfies Record<string, Meaning>;

export type Strategy = keyof typeof MEANINGS;

export const STRATEGIES = Object.keys(MEANINGS) as Strategy[];

/** For a path that no rule names, unless it is a lockfile or a `.env` file. */
export const DEFAULT_STRATEGY: Strategy = 'merge';

/** A rule need not name a strategy, so the questions take `undefined` for the default. */
function meaningOf(strategy: Strategy = DEFAULT_STRATEGY): Meaning {
  return MEANINGS[strategy];
}

/** The fork's file stays as it is, and upstream's change is passed over. */
export function keepsOurs(strategy: Strategy | undefined): boolean {
  return meaningOf(strategy).keeps === 'ours';
}

/** Upstream's file replaces the fork's, and the fork's edits are discarded. */
export function takesTheirs(strategy: Strategy | undefined): boolean {
  return meaningOf(strategy).keeps === 'theirs';
}

/** The changes of both sides are merged. */
export function mergesBoth(strategy: Strategy | undefined): boolean {
  return meaningOf(strategy).keeps === 'both';
}

/** A person must look at the file when both sides changed it. */
export function needsReview(strategy: Strategy | undefined): boolean {
  return meaningOf(strategy).review === true;
}

/** The file is a lockfile that the package manager rewrites after the merge. */
export function isRegenerated(strategy: Strategy | undefined): boolean {
  return meaningOf(strategy).regenerated === true;
}
