import { listConflictsOfGit, readAutoMerge } from '../../hooks/merge/apply.js';
import { keepGitResult } from '../../hooks/merge/keep-git-result.js';
import { type PlainMerge, recallPlainMerge } from '../../hooks/merge/plan.js';
import { isPlanApplied } from '../../plan/merge-cache.js';
import type { CommonOptions } from '../../project/options.js';
import { resolveCommit } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { readIncoming } from './read-incoming.js';

/** The merge from upstream that has stopped in this checkout, if there is one. */
export async function recallStoppedMerge(repo: Repository, options: CommonOptions): Promise<PlainMerge | undefined> {
  const [theirs, third] = readIncoming(repo);
  const ours = await resolveCommit(repo, 'HEAD');
  const merge = ours && theirs && !third ? await recallPlainMerge(repo, { ours, theirs }, options) : undefined;
  // No hook runs when git stops on a conflict, so the plan may not know yet what the user's merge options did.
  const tree = merge && !isPlanApplied(repo) ? await readAutoMerge(repo) : undefined;
  return merge && tree ? keepGitResult(merge, { tree, stages: await listConflictsOfGit(repo) }) : merge;
}
