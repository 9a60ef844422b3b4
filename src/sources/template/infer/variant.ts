import { type Commit, compareCommits, type History, listDescendants, listMainLines } from './history.js';

export interface Branch {
  name: string;
  tip: Commit;
}

/** A branch that is this far behind another was abandoned. */
const STALE_SECONDS = 90 * 24 * 3600;

/**
 * The branch that a copy of `commit` should follow, or undefined when only a tag has it. The default branch, which is
 * first in the list, wins if it has the commit, since variants get its commits by merging it.
 */
export function chooseVariant(history: History, branches: Branch[], commit: Commit): string | undefined {
  const descendants = listDescendants(history, commit);
  const holders = branches.filter(({ tip }) => descendants.has(tip));
  if (holders.length <= 1 || holders[0] === branches[0]) return holders[0]?.name;
  // A variant of a variant holds the commit too, and so does a pull request's branch.
  const longLived = preferMatching(holders, ({ name }) => !name.includes('/'));
  const own = preferMatching(longLived, ({ tip }) => listMainLines([tip]).has(commit));
  const newest = Math.max(...own.map(({ tip }) => tip.time));
  const kept = own.filter((branch) => !isStale(branch, newest));
  const plain = preferMatching(kept, ({ name }) => !kept.some((other) => name.startsWith(`${other.name}-`)));
  const distances = plain.map(({ name, tip }) => ({ name, files: compareCommits(commit, tip).length }));
  return distances.sort((a, b) => a.files - b.files || a.name.length - b.name.length)[0]?.name;
}

export function isStale({ tip }: Branch, newest: number): boolean {
  return newest - tip.time >= STALE_SECONDS;
}

function preferMatching(branches: Branch[], prefer: (branch: Branch) => boolean): Branch[] {
  return branches.some(prefer) ? branches.filter(prefer) : branches;
}
