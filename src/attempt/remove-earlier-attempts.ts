import type { Branch } from '../project/project.js';
import type { Repository } from '../system/git/repository.js';
import type { Notice } from '../system/notice.js';
import { discardAttempt } from './abort.js';
import { isOpen, listAttempts, pruneAttempts } from './journal/journal.js';
import { reclaimAttempt } from './journal/locate.js';
import type { Attempt, OpenStatus } from './journal/types.js';
import { isMergedByHand } from './promotion/merged-by-hand.js';
import { findCheckoutOf } from './workspace/move.js';
import { findUserWork, saveUserWork } from './workspace/user-work.js';

/** Removes this branch's earlier attempts before a new one starts, except those that hold work of the user's. */
export async function removeEarlierAttempts(repo: Repository, branch: Branch): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const attempt of await listIdleAttempts(repo, branch)) {
    const kept = {
      code: 'earlier-attempt-kept',
      message: `The earlier attempt ${attempt.branch} holds work of yours, and was kept.`,
      hints: [`forkline upgrade --resume ${attempt.branch}`, `forkline upgrade --abort ${attempt.branch}`],
    };
    notices.push(...((await removeIfSafe(repo, attempt, await isMergedByHand(repo, attempt))) ?? [kept]));
  }
  pruneAttempts(repo);
  return notices;
}

/** For when no new attempt starts: removes only the attempts that the user has merged by hand. */
export async function removeMergedAttempts(repo: Repository, branch: Branch): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const attempt of await listIdleAttempts(repo, branch)) {
    if (await isMergedByHand(repo, attempt)) notices.push(...((await removeIfSafe(repo, attempt, true)) ?? []));
  }
  return notices;
}

async function listIdleAttempts(repo: Repository, branch: Branch): Promise<Attempt<OpenStatus>[]> {
  const idle: Attempt<OpenStatus>[] = [];
  for (const attempt of listAttempts(repo).filter(isOpen)) {
    // An in-place attempt that is checked out somewhere is in use: a service may be running from its files.
    if (attempt.real.name === branch.name && !(attempt.inPlace && (await findCheckoutOf(repo, attempt.branch))))
      idle.push(attempt);
  }
  return idle;
}

/** Removes one attempt, and returns the notices about that. Returns undefined if it must stay, for the user's work. */
async function removeIfSafe(
  repo: Repository,
  attempt: Attempt<OpenStatus>,
  merged: boolean,
): Promise<Notice[] | undefined> {
  const earlierNoticeCount = attempt.notices.length;
  const startingCheckout = await reclaimAttempt(repo, attempt);
  const work = await findUserWork(startingCheckout, attempt);
  if (merged ? work.offBranch : work.found) return undefined;
  // A squash keeps the user's changes, but not their commits.
  const savedRef = work.found ? await saveUserWork(startingCheckout, attempt, work) : undefined;
  await discardAttempt(startingCheckout, attempt, savedRef);
  const why = merged ? 'you have merged' : 'held nothing of yours';
  const saved = savedRef ? ` Its commits are kept as ${savedRef}.` : '';
  const message = `Removed the earlier attempt ${attempt.branch}, which ${why}.${saved}`;
  return [...attempt.notices.slice(earlierNoticeCount), { code: 'earlier-attempt-removed', message }];
}
