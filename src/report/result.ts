import type { Finding, Verdict } from '../audit/types.js';
import type { Step, StepRecord } from '../plan/step.js';
import type { PlanFile } from '../plan/types.js';
import { EXIT, type ExitCode } from '../system/errors.js';
import type { Notice } from '../system/notice.js';

/** Why a command needs a person, in the shape of an error. */
export interface Problem {
  code: string;
  message: string;
  hints: string[];
}

export interface CommandRun {
  name: string;
  run: string;
  ok: boolean;
  timedOut: boolean;
  durationMs: number;
  /** The file with its whole output. */
  log: string;
  /** The end of its output, when it failed. */
  tail?: string;
}

export interface CheckResult extends CommandRun {
  /** Only `failed` blocks promotion. */
  status: 'passed' | 'failed' | 'already-failing';
  /** The same check on the fork as it was. Run only when the check fails now. */
  before?: CommandRun;
  /** With `failed`: the tests and errors that the fork did not have before, where the output names them. */
  newFailures?: string[];
  /** With `already-failing`: true if no failure is new. False if they could not be compared, so it verified nothing. */
  compared?: boolean;
}

export type UpgradeStatus = 'up-to-date' | 'planned' | 'ready' | 'conflicts' | 'failed';

/** The result of starting or resuming an attempt, whichever command did it. */
export interface UpgradeResult extends Verdict {
  status: UpgradeStatus;
  base: string | null;
  target: string | null;
  /** The temporary branch. Null when none was made. */
  branch: string | null;
  worktree: string | null;
  /** The branch that promotion moves. */
  realBranch: string;
  inPlace: boolean;
  /** The temporary branches of other unfinished attempts. */
  otherAttempts?: string[];
  files: PlanFile[];
  conflicts: string[];
  /** The diff of each operation that edits rather than merges, in order. */
  diffs: string[];
  steps: (Step & { outcome: StepRecord['outcome'] | 'pending'; setAside?: StepRecord['setAside'] })[];
  checks: CheckResult[];
  /** True only when at least one check ran and passed. */
  verified: boolean;
  /** The file that holds this attempt's report. */
  report?: string;
  notices: Notice[];
  problem?: Problem;
}

export function exitCodeOf({ status, steps, branch }: UpgradeResult): ExitCode {
  const setAside = steps.some((step) => step.outcome === 'set-aside');
  const stuck = status === 'conflicts' || status === 'failed';
  return stuck || (setAside && branch !== null) ? EXIT.needsPerson : EXIT.done;
}

/** What to add to "Ready to promote" or "Promoted" when no check passed. */
export function qualifyReady({ verified, checks }: Pick<UpgradeResult, 'verified' | 'checks'>): string {
  if (verified) return '';
  return checks.some((check) => check.compared) ? ', with no new failure' : ', but nothing was verified';
}

/** True when the work takes a skill, a pick or a promotion out again, so that its changes are not upstream's. */
export function isRemoval({ steps }: Pick<UpgradeResult, 'steps'>): boolean {
  return steps.some(({ kind }) => ['skill-remove', 'unpick', 'revert'].includes(kind));
}

export interface PromoteResult {
  status: 'promoted';
  /** The command that started the attempt: `upgrade`, `skills`, `pick`, `rollback`. */
  kind: string;
  branch: string;
  realBranch: string;
  before: string;
  commit: string;
  /** A ref that keeps the real branch as it was. */
  backup: string;
  pushed: boolean;
  /** The audit's warnings that nobody has accepted. */
  findings?: Finding[];
  /** How to push it, when it was not pushed and the fork has a remote of its own. */
  pushCommand?: string;
  report?: string;
  after: CommandRun[];
  notices: Notice[];
  /** Set when the push or an `after` command failed. The promotion itself still happened. */
  problem?: Problem;
}

export interface AbortResult extends Omit<UpgradeResult, 'status'> {
  status: 'aborted';
  /** A ref that keeps the user's work, when the attempt held any. */
  saved?: string;
}

export interface RollbackResult {
  status: 'rolled-back';
  /** `reset` moves the branch back. `revert` adds a commit, after later commits or a push. */
  method: 'reset' | 'revert';
  realBranch: string;
  commit: string;
  /** How to push a revert, when the fork has a remote of its own. */
  pushCommand?: string;
  report?: string;
  after: CommandRun[];
  notices: Notice[];
  problem?: Problem;
}
