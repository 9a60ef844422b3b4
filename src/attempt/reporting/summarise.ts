import type { Outcome, Plan, PlanFile } from '../../plan/types.js';
import { isTaken } from '../../report/insight/callouts.js';
import { IN_ANOTHER_STEP } from '../../report/methods.js';
import type { UpgradeResult, UpgradeStatus } from '../../report/result.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';
import { isUnfinished, listAttempts, readPlans } from '../journal/journal.js';
import type { Attempt, StepQueue } from '../journal/types.js';

/** The plans of all steps but catch-ups, which only merge the real branch's own commits. */
export function listPlansWithoutCatchUps(stepQueue: StepQueue, plans: (Plan | undefined)[]): Plan[] {
  return plans.flatMap((plan, i) => (plan && stepQueue.steps[i]?.step.kind !== 'catch-up' ? plan : []));
}

const ROUTINE_OUTCOMES: Outcome[] = ['updated', 'new', 'merged'];

/**
 * Gives one outcome to a file that two steps touched. A step that changed the file counts for more than one that left
 * it alone. A later routine edit must not hide that an earlier step settled a conflict or discarded a change.
 */
function combineFiles(earlier: PlanFile | undefined, later: PlanFile): PlanFile {
  if (!earlier) return later;
  if (later.outcome === 'unchanged') return earlier;
  if (earlier.outcome !== 'unchanged' && isTaken(earlier) !== isTaken(later)) {
    const [changing, leaving] = isTaken(later) ? [later, earlier] : [earlier, later];
    return { ...changing, reason: changing.reason + IN_ANOTHER_STEP + leaving.reason };
  }
  const resolutions = [...(earlier.resolutions ?? []), ...(later.resolutions ?? [])];
  const keepEarlier =
    ROUTINE_OUTCOMES.includes(later.outcome) && ![...ROUTINE_OUTCOMES, 'unchanged'].includes(earlier.outcome);
  return {
    ...(keepEarlier ? { ...earlier, result: later.result } : later),
    ...(resolutions.length > 0 && { resolutions }),
  };
}

/** `plans` holds each applied step's plan, at the step's position in `stepQueue.steps`. */
export function summariseSteps(stepQueue: StepQueue, plans: (Plan | undefined)[], realBranch: string): UpgradeResult {
  const stepPlans = listPlansWithoutCatchUps(stepQueue, plans);
  const files = new Map<string, PlanFile>();
  for (const file of stepPlans.flatMap((plan) => plan.files)) {
    files.set(file.path, combineFiles(files.get(file.path), file));
  }
  const setAside = stepQueue.steps.flatMap((record) => record.setAside ?? []);
  return {
    status: stepPlans.length > 0 ? 'planned' : setAside.length > 0 ? 'conflicts' : 'up-to-date',
    base: stepPlans[0]?.commits.base ?? null,
    target: stepPlans[0]?.commits.theirs ?? null,
    branch: null,
    worktree: null,
    realBranch,
    inPlace: false,
    files: [...files.values()],
    conflicts:
      stepPlans.length > 0 ? (plans.findLast(Boolean)?.conflicts ?? []) : setAside.flatMap((step) => step.conflicts),
    steps: [
      ...stepQueue.steps.map(({ step, outcome, setAside }) => ({ ...step, outcome, setAside })),
      ...stepQueue.queue.map((step) => ({ ...step, outcome: 'pending' as const })),
    ],
    diffs: stepPlans.flatMap((plan) => plan.files.flatMap((file) => file.diff ?? [])),
    violations: [],
    findings: [],
    checks: [],
    verified: false,
    notices: dropRepeats(stepQueue.notices),
  };
}

export function summariseAttempt(repo: Repository, attempt: Attempt): UpgradeResult {
  const { branch, worktree, inPlace, conflicts, checks = [], problem } = attempt;
  const status: UpgradeStatus = attempt.validated ? 'ready' : attempt.status === 'conflicts' ? 'conflicts' : 'failed';
  const summary = summariseSteps(attempt, readPlans(repo, attempt), attempt.real.name);
  const verified = status === 'ready' && checks.some((check) => check.status === 'passed');
  const otherAttempts = listAttempts(repo).flatMap((other) =>
    isUnfinished(other) && other.id !== attempt.id ? other.branch : [],
  );
  const place = { branch, worktree, inPlace, otherAttempts };
  return { ...summary, ...attempt.verdict, ...place, status, conflicts, checks, verified, problem };
}

export function dropRepeats(notices: Notice[]): Notice[] {
  return [...new Map(notices.map((notice) => [notice.message, notice])).values()];
}
