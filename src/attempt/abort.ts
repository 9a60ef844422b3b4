import { removeWorkFile } from '../system/files/work-tree.js';
import { overwritePaths, requireRoomFor } from '../system/git/checkout.js';
import { resolveCommit, updateRef } from '../system/git/history.js';
import type { Repository } from '../system/git/repository.js';
import { findOperation, listPaths, readStatus } from '../system/git/status.js';
import { diffTrees, listTree, pathOf } from '../system/git/trees.js';
import { beginAbort, finishAbort } from './journal/transitions.js';
import type { Attempt, OpenStatus } from './journal/types.js';
import { clearMergeState } from './steps/apply-step.js';
import { requireUnlocked } from './workspace/git-locks.js';
import { listUserChanges, rescueLeftovers, undoLeftovers } from './workspace/leftovers.js';
import { requireNoOperation } from './workspace/move.js';
import { rescueEdits, rescueFiles } from './workspace/rescue.js';
import { findUserWork, requireNoNestedWork, saveUserWork } from './workspace/user-work.js';
import { findWorkspace, removeWorkspace } from './workspace/workspace.js';

/** Drops an attempt. Anything of the user's is kept under a ref, which is returned. */
export async function abortAttempt(
  repo: Repository,
  attempt: Attempt<OpenStatus | 'aborting'>,
): Promise<string | undefined> {
  const checkout = await findWorkspace(repo, attempt);
  let { saved } = attempt;
  if (attempt.status === 'aborting') {
    if (checkout && attempt.inPlace) await rescueLaterEdits(checkout, attempt);
  } else {
    if (checkout && attempt.inPlace) await requireSafeSwitchBack(checkout, attempt);
    else if (checkout) await requireNoNestedWork(checkout, listPaths(await listUserChanges(checkout, attempt)));
    const work = await findUserWork(repo, attempt);
    saved = work.found ? await saveUserWork(repo, attempt, work) : undefined;
  }
  await discardAttempt(repo, attempt, saved);
  return saved;
}

/** Removes the temporary branch and its worktree. The caller has put any work of the user's under the ref `saved`. */
export async function discardAttempt(
  repo: Repository,
  attempt: Attempt<OpenStatus | 'aborting'>,
  saved: string | undefined,
): Promise<void> {
  const checkout = await findWorkspace(repo, attempt);
  if (checkout && !attempt.inPlace) await rescueLeftovers(checkout, attempt);
  const aborting = beginAbort(repo, attempt, saved);
  if (checkout && aborting.inPlace) await switchBack(checkout, aborting);
  await removeWorkspace(repo, aborting);
  finishAbort(repo, aborting);
}

/** The user may have gone on working in their checkout after an abort was interrupted. */
async function rescueLaterEdits(checkout: Repository, attempt: Attempt): Promise<void> {
  const tip = await findOrRestoreRealTip(checkout, attempt);
  const changes = await diffTrees(checkout, 'HEAD', tip);
  const switched = new Set(changes.map(pathOf));
  rescueEdits(checkout, attempt, changes);
  const edited = listPaths(await readStatus(checkout, { untracked: false }));
  rescueFiles(
    checkout,
    attempt,
    edited.filter((path) => !switched.has(path)),
  );
}

/** If the user has deleted the real branch, it is made again, so that the checkout has somewhere to go back to. */
async function findOrRestoreRealTip(checkout: Repository, { real }: Attempt): Promise<string> {
  const ref = `refs/heads/${real.name}`;
  const tip = await resolveCommit(checkout, ref);
  if (!tip) await updateRef(checkout, { ref, to: real.commit, expected: '', reason: 'abort' });
  return tip ?? real.commit;
}

/**
 * Refuses if going back to the real branch would overwrite anything, such as a file made where the upgrade
 * deleted one.
 */
async function requireSafeSwitchBack(checkout: Repository, attempt: Attempt): Promise<void> {
  if (findOperation(checkout) !== 'merge') requireNoOperation(checkout);
  requireUnlocked(checkout, attempt.branch);
  await undoLeftovers(checkout, attempt);
  const tracked = new Set(listPaths(await readStatus(checkout, { untracked: false })));
  const changes = await diffTrees(checkout, 'HEAD', await findOrRestoreRealTip(checkout, attempt));
  await requireRoomFor(
    checkout,
    changes.filter((change) => !tracked.has(pathOf(change))),
  );
}

async function switchBack(checkout: Repository, attempt: Attempt): Promise<void> {
  const tip = await findOrRestoreRealTip(checkout, attempt);
  const paths = new Set([
    ...(await diffTrees(checkout, 'HEAD', tip)).map(pathOf),
    ...listPaths(await readStatus(checkout, { untracked: false })),
  ]);
  const entries = new Map((await listTree(checkout, tip)).map((entry) => [entry.path, entry]));
  // Delete files before their index entries. After an interruption, only the index shows that they are not the user's.
  for (const path of paths) if (!entries.has(path)) removeWorkFile(checkout.root, path);
  await overwritePaths(checkout, { files: Array.from(paths, (path) => ({ path, entry: entries.get(path) })) });
  await clearMergeState(checkout);
  await checkout.git.run(['symbolic-ref', '-m', 'forkline: abort', 'HEAD', `refs/heads/${attempt.real.name}`]);
  // Validation sets this just before it installs or runs anything.
  if (!attempt.staleLockfiles) return;
  attempt.notices.push({
    code: 'in-place-aborted',
    message: 'Tracked files are back as they were. Whatever was installed, built or restarted for the upgrade is not.',
  });
}
