import { wordCommit } from '../../project/commit-message.js';
import type { CommonOptions } from '../../project/options.js';
import type { Project } from '../../project/project.js';
import type { RollbackResult, UpgradeResult } from '../../report/result.js';
import { refuse } from '../../system/errors.js';
import { createCommit, requireIdentity } from '../../system/git/commit.js';
import { isAncestor, listRefs, readCurrentBranch, resolveCommit, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { shortId } from '../../system/text/words.js';
import { JOURNAL_VERSION, listAttempts, readPlans, refOf } from '../journal/journal.js';
import { readTargetBranch, requireNoInterruption } from '../journal/select.js';
import { beginRollback, cancelRollback, finishRollback, type MovedBack } from '../journal/transitions.js';
import type { Attempt, Move } from '../journal/types.js';
import { startAttempt } from '../start.js';
import { type RevertStep, revert } from '../steps/revert.js';
import type { PhaseOneOptions } from '../work.js';
import { carryOutMove, requireSafeMove } from '../workspace/move.js';
import { noticeDependencies, runAfterPromotion } from './after-promotion.js';
import { findPushTarget } from './push.js';

/** A promotion that `rollback` can undo, or whose rollback was interrupted. */
type Undoable = Attempt<'promoted' | 'rolling-back'> | MovedBack;

/** Repeating a rollback that was interrupted must finish it, and not undo the promotion before. */
function isPromotedOrJustRolledBack(attempt: Attempt): attempt is Attempt<'promoted'> | MovedBack {
  if (attempt.status === 'promoted') return !attempt.undoes;
  return attempt.status === 'rolled-back' && attempt.afterCommandsDue === true && attempt.move !== undefined;
}

/** Chooses the promotion to undo: one whose rollback was interrupted, else this branch's last, else the last of all. */
export async function selectPromotion(repo: Repository, options: CommonOptions = {}): Promise<Undoable> {
  const attempts = listAttempts(repo);
  requireNoInterruption(attempts, 'rolling-back');
  const promoted = attempts
    .filter(isPromotedOrJustRolledBack)
    .sort((a, b) => (a.promotion.at < b.promotion.at ? 1 : -1));
  const current = await readCurrentBranch(repo);
  const attempt =
    attempts.find((candidate) => candidate.status === 'rolling-back') ??
    promoted.find(({ real }) => real.name === readTargetBranch(options)) ??
    promoted.find(({ real }) => real.name === current) ??
    // If this branch's own promotions are all undone, do not go on to undo another branch's.
    (attempts.some(({ real, promotion }) => promotion && real.name === current) ? undefined : promoted[0]);
  if (attempt && attempt.version > JOURNAL_VERSION)
    throw refuse('journal-too-new', `A newer forkline promoted ${attempt.branch}.`, 'Update forkline to roll it back.');
  if (attempt) return attempt;
  throw refuse(
    'nothing-to-roll-back',
    'This clone has no promotion to roll back.',
    'To undo a plain merge that is not pushed: git reset --keep ORIG_HEAD. If it is pushed: git revert -m 1 <merge>. `forkline upgrade` then offers it again.',
  );
}

/**
 * Undoes a promotion without discarding a commit or rewriting pushed history. A revert that conflicts becomes an
 * attempt.
 */
export async function rollBackAttempt(
  project: Project,
  selected: Undoable,
  options: PhaseOneOptions,
): Promise<RollbackResult | UpgradeResult> {
  const earlierNoticeCount = selected.notices.length;
  const { name } = selected.real;
  const outcome =
    selected.status === 'rolled-back' ? { attempt: selected } : await moveBack(project, selected, options);
  if ('newAttempt' in outcome) return outcome.newAttempt;
  const { attempt } = outcome;
  const { runs, problem, report } = await runAfterPromotion(project, attempt, 'after-rollback');
  const { to } = attempt.move;
  const method = to === attempt.promotion.before ? 'reset' : 'revert';
  return {
    status: 'rolled-back',
    method,
    realBranch: name,
    commit: to,
    pushCommand: method === 'revert' ? (await findPushTarget(project, name))?.command : undefined,
    after: runs,
    notices: [...attempt.notices.slice(earlierNoticeCount), ...noticeDependencies(attempt)],
    report,
    problem,
  };
}

/** Moves the real branch back. If a revert is needed and has conflicts, starts a new attempt for it instead. */
async function moveBack(
  project: Project,
  attempt: Attempt<'promoted' | 'rolling-back'>,
  options: PhaseOneOptions,
): Promise<{ attempt: MovedBack } | { newAttempt: UpgradeResult }> {
  const { repo } = project;
  const { after } = attempt.promotion;
  const reason = `roll back ${attempt.branch}`;
  const tip = (await resolveCommit(repo, `refs/heads/${attempt.real.name}`)) ?? '';
  if (attempt.status === 'rolling-back') {
    const { move } = attempt;
    const notMovedYet = tip === move.from;
    if (notMovedYet) await carryOutMove(repo, attempt, move, { reason, resuming: true });
    if (notMovedYet || (await hasMovedBack(repo, move, tip, after))) return { attempt: finishRollback(repo, attempt) };
  }

  // If the branch went somewhere else after a rollback was interrupted, that rollback's move no longer fits.
  const promoted = attempt.status === 'rolling-back' ? cancelRollback(repo, attempt) : attempt;
  const planned = await planRollback(project, promoted, tip, options);
  if ('status' in planned) return { newAttempt: planned };
  await requireSafeMove(repo, planned);
  // Keep the promoted commit, because it may hold conflicts that were resolved by hand.
  await updateRef(repo, { ref: refOf('rolled-back', promoted), to: after, reason: 'rollback' });
  const rollingBack = beginRollback(repo, promoted, planned);
  await carryOutMove(repo, rollingBack, planned, { reason, resuming: false });
  return { attempt: finishRollback(repo, rollingBack) };
}

/** Whether the rollback reached the branch. A reset takes the promoted commit off it; a revert adds a commit on top. */
async function hasMovedBack(repo: Repository, move: Move, tip: string, promoted: string): Promise<boolean> {
  if (!tip || !(await isAncestor(repo, move.to, tip))) return false;
  return (await isAncestor(repo, promoted, move.to)) || !(await isAncestor(repo, promoted, tip));
}

async function planRollback(
  project: Project,
  attempt: Attempt<'promoted'>,
  tip: string,
  options: PhaseOneOptions,
): Promise<Move | UpgradeResult> {
  const { repo } = project;
  const { name } = attempt.real;
  const { before, after, backup, pushed, push } = attempt.promotion;
  if (!tip || !(await isAncestor(repo, after, tip))) {
    throw refuse(
      'promotion-gone',
      `${name} no longer holds the promoted commit ${shortId(after)}: it was reset or rewritten. Nothing was changed.`,
      `The branch as it was before the promotion is kept as ${backup}.`,
    );
  }
  const published =
    pushed ||
    push === 'started' ||
    (await listRefs(repo, ['refs/remotes/'], `--contains=${after}`, '--count=1')).length > 0;
  if (tip === after && !published) return { branch: name, from: tip, to: before };

  await requireIdentity(repo);
  const applied = attempt.steps.filter(({ step, outcome }) => outcome === 'applied' && step.kind !== 'catch-up');
  const upstreamPlan = readPlans(repo, attempt).find((_, i) => attempt.steps[i]?.step.kind === 'upstream');
  const step: RevertStep = {
    kind: 'revert',
    title: `Roll back "${applied[0]?.step.title ?? attempt.branch}"`,
    before,
    after,
    joined: applied.flatMap((record) => record.parents ?? []),
    base: upstreamPlan?.commits.base,
  };
  const { change } = await revert({ project, head: tip, start: tip, earlier: [] }, step);
  if (!change || change.plan.conflicts.length > 0) {
    return startAttempt(
      { project, branch: { name, commit: tip }, kind: 'rollback', steps: [step], undoes: attempt.id },
      options,
    );
  }
  return {
    branch: name,
    from: tip,
    to: await createCommit(repo, {
      tree: change.plan.tree,
      parents: [tip],
      message: await wordCommit(project, change.message),
    }),
  };
}
