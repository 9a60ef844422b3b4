import { shortId } from '../../../system/text/words.js';
import { type Commit, type History, listAncestors } from './history.js';
import { type Match, NEAR } from './match.js';
import { type Branch, chooseVariant, isStale } from './variant.js';

/** How far, in files, the default branch must be behind another. A project can make a few of the same edits itself. */
const CLEAR_LEAD = 2 * NEAR;

export interface BranchDoubt {
  reason: string;
  /** The best commit of the default branch, if any came near. */
  onDefault?: Commit;
}

/**
 * Says why a match on another branch than the default cannot be trusted. A project that made the same change as one of
 * upstream's experiments resembles that branch, and following it would pass over the fixes made before it.
 * `isOriginal` says that the match is of the files as they were copied, before the project had time to change them.
 */
export function doubtBranch(
  { history, branches }: { history: History; branches: Branch[] },
  { best, ranked, confidence }: Match,
  isOriginal: boolean,
): BranchDoubt | undefined {
  const [usual] = branches;
  const branch = branches.find(({ name }) => name === chooseVariant(history, branches, best));
  if (!usual || !branch || branch === usual || confidence === 'certain') return undefined;
  const usualCommits = listAncestors(usual.tip);
  const runnerUp = ranked.find(({ commit }) => usualCommits.has(commit));
  const isClear = !runnerUp || runnerUp.behind > CLEAR_LEAD;
  if (isClear && (isOriginal || !isStale(branch, usual.tip.time))) return undefined;
  const doubt = isClear
    ? `which was never merged into "${usual.name}" and looks abandoned`
    : `and ${shortId(runnerUp.commit.oid)} on "${usual.name}" fits nearly as well`;
  return {
    reason: `But ${shortId(best.oid)} is only on the branch "${branch.name}", ${doubt}. You may have made the same changes yourself.`,
    onDefault: runnerUp?.commit,
  };
}
