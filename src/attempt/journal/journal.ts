import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Verdict } from '../../audit/types.js';
import type { Step, StepRecord } from '../../plan/step.js';
import type { Plan } from '../../plan/types.js';
import type { CommonOptions } from '../../project/options.js';
import type { Branch } from '../../project/project.js';
import type { CheckResult, Problem } from '../../report/result.js';
import { refuse } from '../../system/errors.js';
import { readCache, writeAtomically, writeJson } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';

export const JOURNAL_VERSION = 1;

/** Finished attempts whose logs and reports are kept. */
const KEPT = 20;

export type AttemptStatus =
  | 'merging'
  | 'conflicts'
  | 'validating'
  | 'failed'
  | 'ready'
  | 'promoting'
  | 'promoted'
  | 'aborting'
  | 'aborted'
  | 'rolling-back'
  | 'rolled-back';

/** A change of a branch and its files. It is journalled first, so that an interrupted one can be finished. */
export interface Move {
  branch: string;
  from: string;
  /** A commit; for a step that conflicts, the plan's tree, and the branch stays. */
  to: string;
}

/** The steps of an attempt: done and to do. */
export interface StepQueue {
  queue: Step[];
  steps: StepRecord[];
  notices: Notice[];
}

export type Overrides = Omit<CommonOptions, 'cwd' | 'env' | 'progress'>;

/** The commit that waits for its conflicts to be resolved. Its plan is the last applied step's. */
export interface Pending {
  from: string;
  message: string;
  parents: string[];
  /** The queue as it was before this step, for when the user drops it and it is planned again. */
  queue?: Step[];
}

export interface Promotion {
  at: string;
  before: string;
  after: string;
  backup: string;
  pushed?: boolean;
  /** A push that is not over. One that has `started` may have reached the remote. */
  push?: 'asked' | 'started';
}

/** The journal of one run of phase 1, and of what became of it. */
export interface Attempt extends StepQueue {
  version: number;
  id: string;
  /** The command that started it: `upgrade`, `skills`, `pick`, `rollback`. */
  kind: string;
  createdAt: string;
  status: AttemptStatus;
  /** The checkout that it was started from. */
  root: string;
  /** The real branch, at the commit that the temporary branch includes. */
  real: Branch;
  /** Where the real branch was at first. */
  start: string;
  branch: string;
  /** Equal to `root` when in place. */
  worktree: string;
  inPlace: boolean;
  /** In place: the folder for running checks on the fork as it was. */
  baseline?: string;
  /** False until the worktree is whole. */
  opened: boolean;
  overrides: Overrides;
  /** The environment's overrides at the start. */
  variables?: Overrides;
  install: boolean;
  /** False keeps conflicts from the manifest's resolver. */
  autoResolve: boolean;
  /** The last commit that forkline itself put on the branch. */
  tip: string;
  /** Whether a person's work is in the branch's commits. */
  byHand: boolean;
  move?: Move;
  pending?: Pending;
  conflicts: string[];
  /** Uncommitted files that are not the user's work (copies, output of checks), each with a hash of its content. */
  leftovers: Record<string, string>;
  /** Ignored files that were copied into the worktree. */
  copied?: string[];
  verdict?: Verdict;
  checks?: CheckResult[];
  /** Why it failed, when no check or pattern says so. */
  problem?: Problem;
  /** Lockfiles whose dependencies changed. */
  staleLockfiles?: string[];
  validated?: string;
  promotion?: Promotion;
  /** The real branch has moved, but the push and the commands that follow have not run to their end. */
  owed?: boolean;
  /** The ref that keeps the user's work from an aborted attempt. */
  saved?: string;
  /** For an attempt that rolls another back: that one's id. */
  undoes?: string;
}

export function folderOf(repo: Repository, id: string): string {
  return join(repo.dataDir, 'attempts', id);
}

/** forkline's refs for an attempt. `pending` keeps a stopped step's trees from `git gc`. */
export function refOf(kind: 'backups' | 'aborted' | 'rolled-back' | 'pending', { id }: Pick<Attempt, 'id'>): string {
  return `refs/forkline/${kind}/${id}`;
}

export function saveAttempt(repo: Repository, attempt: Attempt, changes: Partial<Attempt> = {}): void {
  writeJson(join(folderOf(repo, attempt.id), 'attempt.json'), Object.assign(attempt, changes));
}

/** Newest first. */
export function listAttempts(repo: Repository): Attempt[] {
  const root = join(repo.dataDir, 'attempts');
  const attempts = (existsSync(root) ? readdirSync(root) : []).flatMap(
    (id) => readCache<Attempt>(join(root, id, 'attempt.json')) ?? [],
  );
  const newer = attempts.find((attempt) => attempt.version > JOURNAL_VERSION && needsCommand(attempt));
  if (newer)
    throw refuse('journal-too-new', `A newer forkline started ${newer.branch}.`, 'Update forkline to finish it.');
  return attempts.sort((a, b) => (a.createdAt < b.createdAt ? 1 : -1));
}

export function isUnfinished({ status }: Attempt): boolean {
  return status !== 'promoted' && status !== 'aborted' && status !== 'rolled-back';
}

/** Unfinished, or interrupted after the real branch had moved. */
export function needsCommand(attempt: Attempt): boolean {
  return isUnfinished(attempt) || attempt.owed === true;
}

export function pruneAttempts(repo: Repository): void {
  const finished = listAttempts(repo).filter((attempt) => !isUnfinished(attempt));
  // Promotions are counted apart, so that a run of aborted attempts never makes `rollback` forget one.
  for (const promoted of [true, false]) {
    const old = finished.filter((attempt) => (attempt.status === 'promoted') === promoted).slice(KEPT);
    for (const { id } of old) rmSync(folderOf(repo, id), { recursive: true, force: true });
  }
}

/** `position` is the step's place in `attempt.steps`. */
export function savePlan(repo: Repository, attempt: Attempt, position: number, plan: Plan): void {
  writeAtomically(join(folderOf(repo, attempt.id), `plan-${position}.json`), JSON.stringify(plan));
}

/** The plan of each step that has one, by its place in `attempt.steps`. */
export function readPlans(repo: Repository, attempt: Attempt): (Plan | undefined)[] {
  return attempt.steps.map(({ outcome }, position) => {
    if (outcome !== 'applied') return undefined;
    const file = join(folderOf(repo, attempt.id), `plan-${position}.json`);
    const plan = readCache<Plan>(file);
    if (plan) return plan;
    throw refuse(
      'journal-damaged',
      `${file} is missing or damaged.`,
      `Start over: forkline upgrade --abort ${attempt.branch}`,
    );
  });
}

/** The plan of the last applied step: for an attempt that has stopped on conflicts, the one that stopped it. */
export function readLastPlan(repo: Repository, attempt: Attempt): Plan {
  return readPlans(repo, attempt).findLast(Boolean) as Plan;
}
