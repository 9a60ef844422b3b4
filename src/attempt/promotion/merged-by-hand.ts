import { type ForklineError, refuse } from '../../system/errors.js';
import { isAncestor, resolveCommit, treeOf } from '../../system/git/history.js';
import { mergeTrees } from '../../system/git/merge-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { describeNextCommand } from '../journal/select.js';
import type { Attempt } from '../journal/types.js';

/**
 * Whether a merge or a squash has given the real branch all that the temporary one holds. A fast-forward does not
 * count: it lands exactly what `--promote` would, which can still finish the job.
 */
export async function isMergedByHand(repo: Repository, attempt: Attempt): Promise<boolean> {
  const { status, real, branch, pending, queue } = attempt;
  if ((status !== 'ready' && status !== 'failed') || pending || queue.length > 0) return false;
  const [ours, theirs] = await Promise.all(
    [real.name, branch].map((name) => resolveCommit(repo, `refs/heads/${name}`)),
  );
  if (!ours || !theirs || ours === real.commit || ours === theirs || theirs === real.commit) return false;
  if (!(await isAncestor(repo, real.commit, theirs))) return false;
  if (await isAncestor(repo, theirs, ours)) return true;
  const trees = {
    base: await treeOf(repo, real.commit),
    ours: await treeOf(repo, ours),
    theirs: await treeOf(repo, theirs),
  };
  const { tree, stages } = await mergeTrees(repo, trees);
  return stages.length === 0 && tree === trees.ours;
}

/** The command that finishes an attempt. One that was merged by hand only needs to be removed, with `--abort`. */
export async function findNextCommand(repo: Repository, attempt: Attempt): Promise<string> {
  return describeNextCommand((await isMergedByHand(repo, attempt)) ? { ...attempt, status: 'aborting' } : attempt);
}

/** The error for an attempt that was merged by hand. Promoting it would add nothing, and leave nothing to roll back. */
export function describeMergedByHand({ real, branch }: Attempt): ForklineError {
  return refuse(
    'already-merged',
    `${real.name} already has everything that ${branch} holds, so there is nothing to promote. Nothing was changed.`,
    `Remove the temporary branch and its worktree: forkline upgrade --abort ${branch}`,
  );
}
