import type { Repository } from '../../system/git/repository.js';
import { saveAttempt } from './journal.js';
import type { Attempt, Move, OpenStatus, PendingCommit, Promotion, Validated, ValidationSoFar } from './types.js';

// Every way in which an attempt's status, or a field that belongs to a status, can change:
//
//   merging -> validating -> ready -> promoting -> promoted -> rolling-back -> rolled-back
//   merging -> conflicts             --resume takes any open attempt back to merging
//   merging, validating -> failed    --abort takes any open attempt to aborting -> aborted
//
// Each function writes the journal before it returns. Call `begin…` before the work and `finish…` after it, so that
// a command that is killed in between can be finished by running it again.

/**
 * Changes the attempt in place, since a whole command shares the one object, and a stale copy that was saved later
 * would undo the change. The result is that same object with its new type: go on with it, and not with the argument.
 */
function change<Next extends Attempt>(repo: Repository, attempt: Attempt, next: Next): Next {
  const changed = Object.assign(attempt, next);
  saveAttempt(repo, changed);
  return changed;
}

/** What one run found, which the next run finds afresh. */
function forgetLastRun() {
  return { validated: undefined, verdict: undefined, checks: undefined, problem: undefined, conflicts: [] };
}

export function beginMerging(repo: Repository, attempt: Attempt<OpenStatus>): Attempt<'merging'> {
  return change(repo, attempt, { ...attempt, ...forgetLastRun(), status: 'merging' });
}

/** `pending` is given for a step that will stop on conflicts. */
export function beginStep(repo: Repository, attempt: Attempt<'merging'>, move: Move, pending?: PendingCommit): void {
  change(repo, attempt, { ...attempt, move, pending });
}

/** The step that had stopped was committed, or was put back in the queue. */
export function clearPendingCommit(repo: Repository, attempt: Attempt<'merging'>): void {
  change(repo, attempt, { ...attempt, pending: undefined });
}

/** What the user left in the worktree is now the commit `tip`. */
export function recordUserCommit(repo: Repository, attempt: Attempt<'merging'>, tip: string): void {
  change(repo, attempt, { ...attempt, pending: undefined, tip, byHand: true });
}

export function stopOnConflicts(repo: Repository, attempt: Attempt<'merging'>, conflicts: string[]): void {
  change<Attempt<'conflicts'>>(repo, attempt, { ...attempt, status: 'conflicts', conflicts });
}

/** Fails an attempt for a reason that was found before its validation could begin. */
export function failBeforeValidation(repo: Repository, attempt: Attempt<OpenStatus>, reason: ValidationSoFar): void {
  change<Attempt<'failed'>>(repo, attempt, { ...attempt, ...forgetLastRun(), ...reason, status: 'failed' });
}

export function beginValidation(repo: Repository, attempt: Attempt<'merging'>): Attempt<'validating'> {
  return change(repo, attempt, { ...attempt, status: 'validating', pending: undefined });
}

export function failValidation(repo: Repository, attempt: Attempt<'validating'>): void {
  change<Attempt<'failed'>>(repo, attempt, { ...attempt, status: 'failed' });
}

export function passValidation(repo: Repository, attempt: Attempt<'validating'>, result: Validated): void {
  change<Attempt<'ready'>>(repo, attempt, { ...attempt, ...result, status: 'ready', problem: undefined });
}

export function beginPromotion(
  repo: Repository,
  attempt: Attempt<'ready'>,
  promotion: Promotion,
): Attempt<'promoting'> {
  return change(repo, attempt, { ...attempt, status: 'promoting', promotion });
}

export function cancelPromotion(repo: Repository, attempt: Attempt<'promoting'>): Attempt<'ready'> {
  return change(repo, attempt, { ...attempt, status: 'ready', promotion: undefined });
}

export function finishPromotion(repo: Repository, attempt: Attempt<'promoting'>): Attempt<'promoted'> {
  return change(repo, attempt, { ...attempt, status: 'promoted', afterCommandsDue: true });
}

export function beginPush(repo: Repository, attempt: Attempt<'promoted'>): void {
  const promotion: Promotion = { ...attempt.promotion, push: 'started' };
  change(repo, attempt, { ...attempt, promotion });
}

export function finishPush(repo: Repository, attempt: Attempt<'promoted'>, succeeded: boolean): void {
  const { promotion } = attempt;
  const pushed = succeeded || promotion.pushed;
  change(repo, attempt, { ...attempt, promotion: { ...promotion, push: undefined, pushed } });
}

/** The commands that follow a promotion or a rollback have run, or are no longer needed. */
export function finishAfterCommands(repo: Repository, attempt: Attempt<'promoted' | 'rolled-back'>): void {
  change(repo, attempt, { ...attempt, afterCommandsDue: undefined });
}

/** An attempt that `rollback` has moved the real branch for. */
export type MovedBack = Attempt<'rolled-back'> & { move: Move };

export function beginRollback(repo: Repository, attempt: Attempt<'promoted'>, move: Move): Attempt<'rolling-back'> {
  return change(repo, attempt, { ...attempt, status: 'rolling-back', move, afterCommandsDue: undefined });
}

export function cancelRollback(repo: Repository, attempt: Attempt<'rolling-back'>): Attempt<'promoted'> {
  return change(repo, attempt, { ...attempt, status: 'promoted', move: undefined });
}

export function finishRollback(repo: Repository, attempt: Attempt<'rolling-back'>): MovedBack {
  return change(repo, attempt, { ...attempt, status: 'rolled-back', afterCommandsDue: true });
}

/** Another attempt, which reverts this one, has been promoted. That one runs the commands that follow. */
export function markReverted(repo: Repository, attempt: Attempt<'promoted' | 'rolled-back'>): void {
  change<Attempt<'rolled-back'>>(repo, attempt, { ...attempt, status: 'rolled-back', afterCommandsDue: undefined });
}

/** `saved` is the ref that keeps the user's work, if there was any. */
export function beginAbort(
  repo: Repository,
  attempt: Attempt<OpenStatus | 'aborting'>,
  saved: string | undefined,
): Attempt<'aborting'> {
  return change(repo, attempt, { ...attempt, status: 'aborting', opened: false, saved });
}

export function finishAbort(repo: Repository, attempt: Attempt<'aborting'>): void {
  change<Attempt<'aborted'>>(repo, attempt, { ...attempt, status: 'aborted', validated: undefined });
}
