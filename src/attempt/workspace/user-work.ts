import { join } from 'node:path';
import type { Plan } from '../../plan/types.js';
import { refuse } from '../../system/errors.js';
import { isAncestor, resolveCommit, treeOf, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { snapshotPaths } from '../../system/git/snapshot-paths.js';
import { listEditedSubmodules, listPaths } from '../../system/git/status.js';
import { writeDrafts } from '../../system/git/write-tree.js';
import { listSome } from '../../system/text/words.js';
import { folderOf, readLastPlan, refOf } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';
import { listIgnoredWork, listUserChanges } from './leftovers.js';
import { findWorkspace } from './workspace.js';

function snapshotWorktree(checkout: Repository, attempt: Attempt, paths: string[]): Promise<string> {
  return snapshotPaths(checkout, paths, join(folderOf(checkout, attempt.id), `index-${process.pid}-${Date.now()}`));
}

export interface UserWork {
  /** The tip of the temporary branch. */
  tip?: string;
  /** The worktree's files, when they hold uncommitted work. */
  tree?: string;
  found: boolean;
  /** Whether some of the work is not in the temporary branch's commits. */
  offBranch: boolean;
}

/** A damaged plan must not stand in the way of `--abort`. Without it, everything uncommitted counts as the user's. */
function findStoppedPlan(repo: Repository, attempt: Attempt): Plan | undefined {
  try {
    return attempt.pending && readLastPlan(repo, attempt);
  } catch {
    return undefined;
  }
}

/** Looks for anything of the user's in an attempt: commits, resolutions, edits and new files. */
export async function findUserWork(repo: Repository, attempt: Attempt): Promise<UserWork> {
  const tip = await resolveCommit(repo, `refs/heads/${attempt.branch}`);
  const checkout = await findWorkspace(repo, attempt);
  const committed = attempt.byHand || (tip !== undefined && tip !== attempt.tip && tip !== attempt.move?.to);
  if (!checkout) return { tip, found: committed, offBranch: false };

  const changes = await listUserChanges(checkout, attempt);
  const snapshot = changes.length > 0 ? await snapshotWorktree(checkout, attempt, listPaths(changes)) : undefined;
  const plan = findStoppedPlan(repo, attempt);
  // Staging a conflicted file without editing it counts as work. `git merge --abort`, which leaves no change, does not.
  const unmerged = new Set(changes.filter(({ code }) => /U|AA|DD/.test(code)).map(({ path }) => path));
  const decided = Boolean(snapshot && !attempt.move && plan?.conflicts.some((path) => !unmerged.has(path)));
  const tree = snapshot !== plan?.tree ? snapshot : undefined;
  const head = await resolveCommit(checkout, 'HEAD');
  const ignored = (await listIgnoredWork(checkout, attempt)).length > 0;
  const nested = !attempt.inPlace && (await listEditedSubmodules(checkout)).length > 0;
  const offBranch = decided || head !== tip || ignored || nested || tree !== undefined;
  return { tip: head, tree, found: committed || offBranch, offBranch };
}

/** Keeps the user's work under a ref, before its attempt is removed. */
export async function saveUserWork(repo: Repository, attempt: Attempt, work: UserWork): Promise<string> {
  const ref = refOf('aborted', attempt);
  const tips = [work.tip, await resolveCommit(repo, `refs/heads/${attempt.branch}`)];
  const parents = [...new Set(tips)].filter((oid) => oid !== undefined);
  const tip = work.tip ?? attempt.tip;
  // An interrupted run may have saved work that is now gone from the worktree. Do not overwrite its ref.
  const earlier = work.tree || parents.length > 1 ? undefined : await resolveCommit(repo, ref);
  if (earlier && (await isAncestor(repo, tip, earlier))) return ref;
  const [written] =
    work.tree || parents.length > 1
      ? await writeDrafts(repo, [{ tree: work.tree ?? (await treeOf(repo, tip)), parents }])
      : [];
  await updateRef(repo, { ref, to: written?.commit ?? tip, reason: 'abort' });
  return ref;
}

/**
 * Refuses if a submodule or a nested clone has work in it. No ref can keep that, so it would be lost with the
 * worktree.
 */
export async function requireNoNestedWork(worktree: Repository, changedPaths: string[]): Promise<void> {
  const clones = changedPaths.filter((path) => path.endsWith('/'));
  const nested = [...clones, ...(await listEditedSubmodules(worktree))];
  if (nested.length === 0) return;
  throw refuse(
    'nested-work',
    `${worktree.root} has work in other repositories, which forkline cannot keep: ${listSome(nested)}. Nothing was changed.`,
    'Move it elsewhere or discard it, then run this command again.',
  );
}
