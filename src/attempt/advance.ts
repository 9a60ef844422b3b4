import { setAcceptedApart } from '../audit/accepted.js';
import { auditMigrations } from '../audit/findings/audit.js';
import type { Verdict } from '../audit/types.js';
import type { Project } from '../project/project.js';
import type { Problem, UpgradeResult } from '../report/result.js';
import { refuse } from '../system/errors.js';
import { isAncestor, resolveCommit } from '../system/git/history.js';
import type { Repository } from '../system/git/repository.js';
import { listPaths } from '../system/git/status.js';
import { listSome } from '../system/text/words.js';
import { runResolver } from './conflicts/run-resolver.js';
import { readPlans, saveAttempt } from './journal/journal.js';
import { beginMerging, failBeforeValidation } from './journal/transitions.js';
import type { Attempt, OpenStatus } from './journal/types.js';
import { describeMergedByHand, isMergedByHand } from './promotion/merged-by-hand.js';
import { listPlansWithoutCatchUps, summariseAttempt } from './reporting/summarise.js';
import { writeReport } from './reporting/write-report.js';
import { applyStep, finishMove } from './steps/apply-step.js';
import type { CatchUpStep } from './steps/catch-up.js';
import { commitUserWork } from './steps/commit-user-work.js';
import { stopForReplayed } from './steps/replay-resolutions.js';
import { type PlannedStep, planNextChange } from './steps/step-queue.js';
import { obeyUserManifest, undoCheckEdits } from './steps/user-manifest.js';
import { validateAttempt } from './validation/validate.js';
import { requireUnlocked } from './workspace/git-locks.js';
import { listUserChanges, restoreCommitted, undoLeftovers } from './workspace/leftovers.js';
import { openWorkspace } from './workspace/workspace.js';

/** These notices describe one validation, so they are dropped before the next. */
const VALIDATION_NOTICES = [
  'lockfile-stale',
  'lockfile-skipped',
  'manifest-restored',
  'no-baseline',
  'check-stopped-early',
  'checks-changed-files',
  'untracked-not-promoted',
];

/**
 * Takes an attempt as far as it goes: to a conflict, a failure, or a validated commit. Safe to repeat from any
 * point.
 */
export async function advanceAttempt(
  project: Project,
  attempt: Attempt<OpenStatus>,
  first?: PlannedStep,
): Promise<UpgradeResult> {
  const checkout = await openWorkspace(project.repo, attempt);
  requireUnlocked(checkout, attempt.branch);
  if ((await isMergedByHand(checkout, attempt)) && (await listUserChanges(checkout, attempt)).length === 0)
    throw describeMergedByHand(attempt);
  await finishMove(checkout, attempt, true);
  const problem = attempt.status === 'validating' ? await findUnexplainedChanges(checkout, attempt) : undefined;
  attempt.notices = attempt.notices.filter((notice) => !VALIDATION_NOTICES.includes(notice.code));
  if (problem) failBeforeValidation(checkout, attempt, { problem });
  else await takeSteps(project, checkout, beginMerging(checkout, attempt), first);
  const result = summariseAttempt(project.repo, attempt);
  const early = result.status === 'conflicts' && (await auditBeforeResolving(project, attempt));
  return { ...result, ...early, report: await writeReport(project, attempt) };
}

/** The audit waits for the conflicts to be resolved, but what happens to migrations may decide how to resolve them. */
async function auditBeforeResolving(project: Project, attempt: Attempt): Promise<Verdict> {
  const plans = listPlansWithoutCatchUps(attempt, readPlans(project.repo, attempt));
  return setAcceptedApart({ violations: [], findings: await auditMigrations(project, plans) }, plans);
}

async function takeSteps(
  fork: Project,
  checkout: Repository,
  attempt: Attempt<'merging'>,
  first?: PlannedStep,
): Promise<void> {
  let project = fork;
  for (let planned = first; ; planned = undefined) {
    if (!planned) {
      if (!(await commitUserWork(project, checkout, attempt))) break;
      await undoLeftovers(checkout, attempt);
      project = await obeyUserManifest(fork, attempt);
      const at = { head: attempt.tip, start: attempt.start };
      planned = await planNextChange(project, attempt, at);
      if (!planned && (await queueCatchUp(project.repo, attempt))) planned = await planNextChange(project, attempt, at);
    }
    if (!planned) {
      const { tip } = attempt;
      await validateAttempt(project, checkout, attempt);
      await undoCheckEdits(project, checkout, attempt, tip);
      break;
    }
    project.progress(attempt.queue[0]?.title ?? 'Merging');
    await applyStep(checkout, attempt, planned);
    if (attempt.pending && attempt.autoResolve) await runResolver(project, checkout, attempt);
    if (await stopForReplayed(checkout, attempt)) break;
  }
}

/** After an interrupted validation, a changed file may be a check's output or the user's edit. Only the user knows. */
async function findUnexplainedChanges(checkout: Repository, attempt: Attempt): Promise<Problem | undefined> {
  const changed = listPaths(await listUserChanges(checkout, attempt));
  const lockfiles = changed.filter((path) => attempt.staleLockfiles?.includes(path));
  await restoreCommitted(checkout, attempt, lockfiles);
  const unexplained = changed.filter((path) => !lockfiles.includes(path));
  if (unexplained.length === 0) return undefined;
  return {
    code: 'changed-while-interrupted',
    message: `The last validation was interrupted, and either it or you changed: ${listSome(unexplained)}.`,
    hints: ['Restore or delete whatever a check wrote. The next --resume takes the rest as your work.'],
  };
}

/** If the real branch has new commits, queues a step to merge them, so that they are validated with the rest. */
async function queueCatchUp(repo: Repository, attempt: Attempt): Promise<boolean> {
  const { name } = attempt.real;
  const commit = await readRealTip(repo, attempt);
  // If the user fast-forwarded the real branch by hand, keep its old commit in the journal, for `rollback`.
  if (commit === attempt.real.commit || commit === attempt.tip) return false;
  const step: CatchUpStep = { kind: 'catch-up', title: `Merge new commits from ${name}`, branch: { name, commit } };
  saveAttempt(repo, attempt, { queue: [step], real: step.branch });
  return true;
}

/** Returns the real branch's tip. Refuses if the branch has lost commits, because the attempt would bring them back. */
export async function readRealTip(repo: Repository, attempt: Attempt): Promise<string> {
  const { real } = attempt;
  const commit = await resolveCommit(repo, `refs/heads/${real.name}`);
  if (commit && (await isAncestor(repo, real.commit, commit))) return commit;
  throw refuse(
    'real-branch-rewritten',
    `${real.name} was ${commit ? 'reset or rewritten' : 'deleted or renamed'} after ${attempt.branch} was made from it. Both are as they were.`,
    `Start over; anything you resolved is kept under a ref: forkline upgrade --abort ${attempt.branch}`,
  );
}
