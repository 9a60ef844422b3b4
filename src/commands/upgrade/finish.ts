import { abortAttempt } from '../../attempt/abort.js';
import { advanceAttempt } from '../../attempt/advance.js';
import type { Attempt } from '../../attempt/journal/journal.js';
import { reclaimAttempt } from '../../attempt/journal/locate.js';
import { withLock } from '../../attempt/journal/lock.js';
import { loadProjectOf, selectAttempt } from '../../attempt/journal/select.js';
import { promoteAttempt } from '../../attempt/promotion/promote.js';
import { summariseAttempt, summariseSteps } from '../../attempt/reporting/summarise.js';
import type { CommonOptions } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';
import type { AbortResult, PromoteResult, UpgradeResult } from '../../report/result.js';
import { requireIdentity } from '../../system/git/commit.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';
import { quoteForShell } from '../../system/text/words.js';

export interface AttemptOptions extends CommonOptions {
  /** The temporary branch. Default: the one checked out here, else the newest. */
  branch?: string;
}

export interface ResumeOptions extends AttemptOptions {
  /** `false` neither installs dependencies nor regenerates lockfiles from here on. */
  install?: boolean;
  /** `false` keeps conflicts from the manifest's resolver from here on. */
  autoResolve?: boolean;
}

export interface PromoteOptions extends AttemptOptions {
  /** Push the real branch afterwards, never with force. */
  push?: boolean;
}

/** Carries an attempt on after manual fixes, or an interruption, and validates it again. */
export async function resume(options: ResumeOptions = {}): Promise<UpgradeResult> {
  return (await resumeAndRecall(options)).result;
}

/** `before` is how the attempt had last stopped. It is missing if that run was interrupted, and so reported nothing. */
export async function resumeAndRecall(
  options: ResumeOptions,
): Promise<{ result: UpgradeResult; before?: UpgradeResult }> {
  const repo = await openRepositoryFor(options);
  return withLock(repo, async () => {
    const attempt = await selectAttempt(repo, options.branch, undefined, options);
    const project = await loadProjectOf(await reclaimAttempt(repo, attempt), attempt, options);
    await requireIdentity(project.repo);
    attempt.install = options.install ?? attempt.install;
    attempt.autoResolve = options.autoResolve ?? attempt.autoResolve;
    const hasStopped = ['conflicts', 'failed', 'ready'].includes(attempt.status);
    const before = hasStopped ? summariseAttempt(repo, attempt) : undefined;
    return { before, result: await advanceAttempt(project, attempt) };
  });
}

/** Drops an attempt. Anything of the user's in it is kept under a ref. */
export async function abort(options: AttemptOptions = {}): Promise<AbortResult> {
  const repo = await openRepositoryFor(options);
  return withLock(repo, async () => {
    const attempt = await selectAttempt(repo, options.branch, 'aborting', options);
    const seen = attempt.notices.length;
    const saved = await abortAttempt(await reclaimAttempt(repo, attempt), attempt);
    const { branch, worktree, inPlace } = attempt;
    const summary = summariseSteps({ ...attempt, notices: attempt.notices.slice(seen) }, [], attempt.real.name);
    summary.notices.push(...noticeLostFolder(repo, attempt));
    return { ...summary, status: 'aborted', branch, worktree, inPlace, saved };
  });
}

/** Phase 2: moves the real branch to exactly the validated commit. */
export async function promote(options: PromoteOptions = {}): Promise<PromoteResult> {
  const repo = await openRepositoryFor(options);
  return withLock(repo, async () => {
    const attempt = await selectAttempt(repo, options.branch, 'promoting', options);
    const result = await promoteAttempt(
      await loadProjectOf(await reclaimAttempt(repo, attempt), attempt, options),
      attempt,
      options,
    );
    return { ...result, notices: [...result.notices, ...noticeLostFolder(repo, attempt)] };
  });
}

function noticeLostFolder(repo: Repository, { inPlace, worktree, root }: Attempt): Notice[] {
  if (inPlace || repo.root !== worktree) return [];
  const message = 'This ran in the temporary worktree, which is now gone.';
  return [{ code: 'folder-removed', message, hints: [`cd ${quoteForShell(root)}`] }];
}
