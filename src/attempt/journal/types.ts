import type { Verdict } from '../../audit/types.js';
import type { Step, StepRecord } from '../../plan/step.js';
import type { CommonOptions } from '../../project/options.js';
import type { Branch } from '../../project/project.js';
import type { CheckResult, Problem } from '../../report/result.js';
import type { Notice } from '../../system/notice.js';

/**
 * One try at an update, as its journal records it. `Attempt<'ready'>` is one with that status.
 *
 * A new field goes in `CommonFields` if every status has it, and otherwise in the rows of `FieldsByStatus` that do.
 * Make it optional, because journals from earlier releases lack it.
 */
export type Attempt<Status extends AttemptStatus = AttemptStatus> = {
  [S in Status]: CommonFields & { readonly status: S } & FieldsByStatus[S] & MissingFields<S>;
}[Status];

export type AttemptStatus = keyof FieldsByStatus;

/** An attempt that the user can still resume or abort. */
export type OpenStatus = 'merging' | 'conflicts' | 'validating' | 'failed' | 'ready';

/** What each status adds to the common fields. Only the functions in `transitions.ts` change the status. */
interface FieldsByStatus {
  merging: MaybeStopped;
  conflicts: MaybeStopped;
  validating: ValidationSoFar;
  failed: MaybeStopped & ValidationSoFar;
  ready: Validated;
  promoting: Promoted;
  promoted: Promoted & AfterCommands;
  /** `move` takes the real branch back. */
  'rolling-back': Promoted & { move: Move };
  /** There is no `move` if the rollback had conflicts, because another attempt then did the work. */
  'rolled-back': Promoted & AfterCommands;
  aborting: Aborted & { readonly validated?: string };
  aborted: Aborted;
}

interface CommonFields extends StepQueue {
  readonly version: number;
  readonly id: string;
  /** The command that started it: `upgrade`, `skills`, `pick` or `rollback`. */
  readonly kind: string;
  readonly createdAt: string;
  /** For an attempt that rolls another back: the other's id. */
  readonly undoes?: string;

  /** The settings that flags and environment variables changed at the start. */
  readonly overrides: Overrides;
  /** The values that the environment variables had then. */
  readonly variables?: Overrides;
  /** Whether to install dependencies and regenerate lockfiles. */
  install: boolean;
  /** Whether conflicts are offered to the manifest's resolver. */
  autoResolve: boolean;

  /** The real branch, and the newest of its commits that the temporary branch includes. */
  real: Branch;
  /** The real branch's commit when the attempt began. */
  readonly start: string;
  /** The temporary branch. */
  readonly branch: string;
  /** The last commit that forkline saw on the temporary branch. */
  tip: string;
  /** Whether the temporary branch has commits with a person's work in them. */
  byHand: boolean;
  /** A move that has begun, and may not have finished. */
  move?: Move;
  /** The files that were unresolved when the attempt last stopped. */
  readonly conflicts: string[];

  /** The checkout that the attempt was started from. */
  root: string;
  /** Where the temporary branch is checked out. With `inPlace`, this is `root`. */
  worktree: string;
  readonly inPlace: boolean;
  /** With `inPlace`: the folder in which the baseline runs. */
  readonly baseline?: string;
  /** False while the worktree is being made or removed. */
  opened: boolean;
  /** Uncommitted files that forkline or a check wrote, each with a fingerprint that shows if the user edits it. */
  leftovers: Record<string, string>;
  /** Untracked files that were copied into the worktree because the manifest lists them. */
  copied?: string[];
  /** Lockfiles that changed, or whose inputs did. Missing until a validation has got as far as the lockfiles. */
  staleLockfiles?: string[];
}

interface MaybeStopped {
  /** Present while a step waits for its conflicts to be resolved. */
  readonly pending?: PendingCommit;
}

/** Validation fills these in as it goes, and stops at the first that is bad. */
export interface ValidationSoFar {
  verdict?: Verdict;
  checks?: CheckResult[];
  /** Why it failed, when neither the verdict nor a check is the reason. */
  problem?: Problem;
}

export interface Validated {
  /** The commit that passed. No other can be promoted. */
  readonly validated: string;
  readonly verdict: Verdict;
  readonly checks: CheckResult[];
}

interface Promoted extends Validated {
  readonly promotion: Promotion;
}

interface AfterCommands {
  /** The real branch has moved, but the push and the manifest's `after.promote` commands have not finished. */
  readonly afterCommandsDue?: boolean;
}

/** An aborted attempt keeps what it had found, for its report. */
interface Aborted extends MaybeStopped, ValidationSoFar {
  /** The ref that keeps the user's work, if there was any. */
  readonly saved?: string;
}

/** The fields of the other statuses. Declaring them as undefined lets code read one without asking for the status. */
type MissingFields<S extends AttemptStatus> = {
  readonly [Field in Exclude<StatusField, keyof FieldsByStatus[S] | keyof CommonFields>]?: undefined;
};

type StatusField = { [S in AttemptStatus]: keyof FieldsByStatus[S] }[AttemptStatus];

/** The fields that may change while the status stays the same. */
export type AttemptChanges = Partial<
  Pick<CommonFields, 'queue' | 'notices' | 'real' | 'tip' | 'byHand' | 'move' | 'opened'>
>;

export interface StepQueue {
  /** The steps that are still to do. */
  queue: Step[];
  /** The steps that are done. */
  steps: StepRecord[];
  notices: Notice[];
}

export type Overrides = Omit<CommonOptions, 'cwd' | 'env' | 'progress'>;

/**
 * A change of a branch and its files. It is written to the journal first, so that an interrupted one can be
 * finished.
 */
export interface Move {
  branch: string;
  from: string;
  /** A commit. For a step with conflicts it is the plan's tree: the files change, and the branch stays. */
  to: string;
}

/** The commit to make once a step's conflicts are resolved. Its plan is that of the last applied step. */
export interface PendingCommit {
  from: string;
  message: string;
  parents: string[];
  /** The queue as it was before this step. It is put back if the user drops the step. */
  queue?: Step[];
}

export interface Promotion {
  at: string;
  /** The real branch's commit before the promotion, and after it. */
  before: string;
  after: string;
  /** The ref that keeps `before`. */
  backup: string;
  pushed?: boolean;
  /** A push that has not finished. One that has `started` may have reached the remote. */
  push?: 'asked' | 'started';
}
