import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Plan } from '../../plan/types.js';
import { refuse } from '../../system/errors.js';
import { readCache, writeAtomically, writeJson } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import type { Attempt, AttemptChanges, OpenStatus } from './types.js';

export type { Attempt };

export const JOURNAL_VERSION = 1;

/** How many finished attempts keep their logs and reports. */
const KEPT_ATTEMPTS = 20;

/** In the file, `afterCommandsDue` is called `owed`. Every other field has the same name as in the code. */
type StoredAttempt = Attempt & { owed?: boolean };

export function folderOf(repo: Repository, id: string): string {
  return join(repo.dataDir, 'attempts', id);
}

/**
 * Names one of forkline's refs for an attempt. The `pending` ref stops `git gc` from deleting a stopped step's
 * trees.
 */
export function refOf(kind: 'backups' | 'aborted' | 'rolled-back' | 'pending', { id }: Pick<Attempt, 'id'>): string {
  return `refs/forkline/${kind}/${id}`;
}

/** Applies the changes to the attempt, and writes all of it to the journal. To change its status, use a transition. */
export function saveAttempt(repo: Repository, attempt: Attempt, changes: AttemptChanges = {}): void {
  Object.assign(attempt, changes);
  const { afterCommandsDue, ...fields } = attempt;
  writeJson(join(folderOf(repo, attempt.id), 'attempt.json'), { ...fields, owed: afterCommandsDue });
}

function readAttempt(repo: Repository, id: string): Attempt | undefined {
  const stored = readCache<StoredAttempt>(join(folderOf(repo, id), 'attempt.json'));
  if (!stored) return undefined;
  const { owed, ...attempt } = stored;
  const hasMoved = attempt.status === 'promoted' || attempt.status === 'rolled-back';
  return hasMoved ? { ...attempt, afterCommandsDue: owed } : attempt;
}

/** Newest first. */
export function listAttempts(repo: Repository): Attempt[] {
  const root = join(repo.dataDir, 'attempts');
  const attempts = (existsSync(root) ? readdirSync(root) : []).flatMap((id) => readAttempt(repo, id) ?? []);
  const newer = attempts.find((attempt) => attempt.version > JOURNAL_VERSION && needsCommand(attempt));
  if (newer)
    throw refuse('journal-too-new', `A newer forkline started ${newer.branch}.`, 'Update forkline to finish it.');
  return attempts.sort((a, b) => (a.createdAt < b.createdAt ? 1 : -1));
}

export function isUnfinished({ status }: Attempt): boolean {
  return status !== 'promoted' && status !== 'aborted' && status !== 'rolled-back';
}

export function isOpen(attempt: Attempt): attempt is Attempt<OpenStatus> {
  return ['merging', 'conflicts', 'validating', 'failed', 'ready'].includes(attempt.status);
}

/**
 * Whether the user still has a command to run: it is unfinished, or was interrupted after the real branch had
 * moved.
 */
export function needsCommand(attempt: Attempt): boolean {
  return isUnfinished(attempt) || attempt.afterCommandsDue === true;
}

export function pruneAttempts(repo: Repository): void {
  const finished = listAttempts(repo).filter((attempt) => !isUnfinished(attempt));
  // Promotions are counted apart, so that a run of aborted attempts never makes `rollback` forget one.
  for (const promoted of [true, false]) {
    const old = finished.filter((attempt) => (attempt.status === 'promoted') === promoted).slice(KEPT_ATTEMPTS);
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
