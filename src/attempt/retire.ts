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

/** Makes way for a new attempt on this branch. An earlier one goes only if it holds nothing of the user's. */
export async function retireEarlierAttempts(repo: Repository, branch: Branch): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const attempt of await listIdleAttempts(repo, branch)) {
    const kept = {
      code: 'earlier-attempt-kept',
      message: `The earlier attempt ${attempt.branch} holds work of yours, and was kept.`,
      hints: [`forkline upgrade --resume ${attempt.branch}`, `forkline upgrade --abort ${attempt.branch}`],
    };
    notices.push(...((await retire(repo, attempt, await isMergedByHand(repo, attempt))) ?? [kept]));
  }
  pruneAttempts(repo);
  return notices;
}

/** With nothing new to take, only the attempts that the user merged by hand go. */
export async function retireMergedAttempts(repo: Repository, branch: Branch): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const attempt of await listIdleAttempts(repo, branch)) {
    if (await isMergedByHand(repo, attempt)) notices.push(...((await retire(repo, attempt, true)) ?? []));
  }
  return notices;
}

async function listIdleAttempts(repo: Repository, branch: Branch): Promise<Attempt<OpenStatus>[]> {
  const idle: Attempt<OpenStatus>[] = [];
  for (const attempt of listAttempts(repo).filter(isOpen)) {
    // Another checkout that is on its own attempt may be serving from it.
    if (attempt.real.name === branch.name && !(attempt.inPlace && (await findCheckoutOf(repo, attempt.branch))))
      idle.push(attempt);
  }
  return idle;
}

/** Undefined when it holds work that is nowhere else, and stays. */
async function retire(repo: Repository, attempt: Attempt<OpenStatus>, merged: boolean): Promise<Notice[] | undefined> {
  const seen = attempt.notices.length;
  const home = await reclaimAttempt(repo, attempt);
  const work = await findUserWork(home, attempt);
  if (merged ? work.offBranch : work.found) return undefined;
  // A squash keeps the user's changes, but not their commits.
  const savedRef = work.found ? await saveUserWork(home, attempt, work) : undefined;
  await discardAttempt(home, attempt, savedRef);
  const why = merged ? 'you have merged' : 'held nothing of yours';
  const saved = savedRef ? ` Its commits are kept as ${savedRef}.` : '';
  const message = `Removed the earlier attempt ${attempt.branch}, which ${why}.${saved}`;
  return [...attempt.notices.slice(seen), { code: 'earlier-attempt-removed', message }];
}
