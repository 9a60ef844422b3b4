import { type Commit, compareCommits, type History, listDescendants, listMainLines } from './history.js';

export interface Branch {
  name: string;
  tip: Commit;
}

/** A branch that is this far behind another with the same commit was abandoned. */
const STALE_SECONDS = 90 * 24 * 3600;

/**
 * The branch that a copy of `commit` should follow; undefined when only a tag holds it. Variants take the default
 * branch's commits by merging, so that branch, the first, has first claim.
 */
export function chooseVariant(history: History, branches: Branch[], commit: Commit): string | undefined {
  const descendants = listDescendants(history, commit);
  const holders = branches.filter(({ tip }) => descendants.has(tip));
  if (holders.length <= 1 || holders[0] === branches[0]) return holders[0]?.name;
  // A variant of a variant holds the commit too, and so does a pull request's branch.
  const lasting = narrow(holders, ({ name }) => !name.includes('/'));
  const own = narrow(lasting, ({ tip }) => listMainLines([tip]).has(commit));
  const newest = Math.max(...own.map(({ tip }) => tip.time));
  const kept = own.filter(({ tip }) => newest - tip.time < STALE_SECONDS);
  const plain = narrow(kept, ({ name }) => !kept.some((other) => name.startsWith(`${other.name}-`)));
  const distances = plain.map(({ name, tip }) => ({ name, files: compareCommits(commit, tip).length }));
  return distances.sort((a, b) => a.files - b.files || a.name.length - b.name.length)[0]?.name;
}

function narrow(branches: Branch[], prefer: (branch: Branch) => boolean): Branch[] {
  return branches.some(prefer) ? branches.filter(prefer) : branches;
}
