import type { Outcome, Plan, PlanFile } from '../../plan/types.js';
import { isTaken } from '../../report/insight/callouts.js';
import type { UpgradeResult, UpgradeStatus } from '../../report/result.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';
import { isUnfinished, listAttempts, readPlans } from '../journal/journal.js';
import type { Attempt, StepQueue } from '../journal/types.js';

/** The plans that took something from upstream; merging the real branch's own commits takes nothing. */
export function listTakingPlans(course: StepQueue, plans: (Plan | undefined)[]): Plan[] {
  return plans.flatMap((plan, i) => (plan && course.steps[i]?.step.kind !== 'catch-up' ? plan : []));
}

const ROUTINE: Outcome[] = ['updated', 'new', 'merged'];

/** A step that changes the file outranks one that leaves it. A later plain edit hides nothing settled or discarded. */
function combineFiles(earlier: PlanFile | undefined, later: PlanFile): PlanFile {
  if (!earlier) return later;
  if (later.outcome === 'unchanged') return earlier;
  if (earlier.outcome !== 'unchanged' && isTaken(earlier) !== isTaken(later)) {
    const [changing, leaving] = isTaken(later) ? [later, earlier] : [earlier, later];
    return { ...changing, reason: `${changing.reason}; in another step: ${leaving.reason}` };
  }
  const resolutions = [...(earlier.resolutions ?? []), ...(later.resolutions ?? [])];
  const stands = ROUTINE.includes(later.outcome) && ![...ROUTINE, 'unchanged'].includes(earlier.outcome);
  return {
    ...(stands ? { ...earlier, result: later.result } : later),
    ...(resolutions.length > 0 && { resolutions }),
  };
}

/** `plans` holds each applied step's plan, by its place in the course. */
export function summariseSteps(course: StepQueue, plans: (Plan | undefined)[], realBranch: string): UpgradeResult {
  const taking = listTakingPlans(course, plans);
  const files = new Map<string, PlanFile>();
  for (const file of taking.flatMap((plan) => plan.files)) {
    files.set(file.path, combineFiles(files.get(file.path), file));
  }
  const setAside = course.steps.flatMap((record) => record.setAside ?? []);
  return {
    status: taking.length > 0 ? 'planned' : setAside.length > 0 ? 'conflicts' : 'up-to-date',
    base: taking[0]?.commits.base ?? null,
    target: taking[0]?.commits.theirs ?? null,
    branch: null,
    worktree: null,
    realBranch,
    inPlace: false,
    files: [...files.values()],
    conflicts:
      taking.length > 0 ? (plans.findLast(Boolean)?.conflicts ?? []) : setAside.flatMap((step) => step.conflicts),
    steps: [
      ...course.steps.map(({ step, outcome, setAside }) => ({ ...step, outcome, setAside })),
      ...course.queue.map((step) => ({ ...step, outcome: 'pending' as const })),
    ],
    diffs: taking.flatMap((plan) => plan.files.flatMap((file) => file.diff ?? [])),
    violations: [],
    findings: [],
    checks: [],
    verified: false,
    notices: dropRepeats(course.notices),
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
