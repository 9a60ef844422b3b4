import type { CommonOptions } from '../../project/options.js';
import type { Project } from '../../project/project.js';
import type { RollbackResult, UpgradeResult } from '../../report/result.js';
import { refuse } from '../../system/errors.js';
import { createCommit, requireIdentity } from '../../system/git/commit.js';
import { isAncestor, listRefs, readCurrentBranch, resolveCommit, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { shortId } from '../../system/text/words.js';
import {
  type Attempt,
  JOURNAL_VERSION,
  listAttempts,
  type Move,
  type Promotion,
  readPlans,
  refOf,
  saveAttempt,
} from '../journal/journal.js';
import { readTargetBranch, requireNoInterruption } from '../journal/select.js';
import { startAttempt } from '../start.js';
import { type RevertStep, revert } from '../steps/revert.js';
import type { PhaseOneOptions } from '../work.js';
import { carryOutMove, requireSafeMove } from '../workspace/move.js';
import { noticeDependencies, runAfterPromotion } from './after-promotion.js';
import { findPushTarget } from './push.js';

/** The promotion to undo: an interrupted rollback's, else the last on this branch, else the last. */
export async function selectPromotion(repo: Repository, options: CommonOptions = {}): Promise<Attempt> {
  const attempts = listAttempts(repo);
  requireNoInterruption(attempts, 'rolling-back');
  // Repeating a rollback that was cut short must finish it, and not undo the promotion before.
  const isCandidate = ({ status, undoes, owed }: Attempt): boolean =>
    status === 'promoted' ? !undoes : status === 'rolled-back' && owed === true;
  const promoted = attempts
    .filter(isCandidate)
    .sort((a, b) => ((a.promotion as Promotion).at < (b.promotion as Promotion).at ? 1 : -1));
  const current = await readCurrentBranch(repo);
  const attempt =
    attempts.find(({ status }) => status === 'rolling-back') ??
    promoted.find(({ real }) => real.name === readTargetBranch(options)) ??
    promoted.find(({ real }) => real.name === current) ??
    // A branch whose own promotions are all undone must not reach for another's.
    (attempts.some(({ real, promotion }) => promotion && real.name === current) ? undefined : promoted[0]);
  if (attempt && attempt.version > JOURNAL_VERSION)
    throw refuse('journal-too-new', `A newer forkline promoted ${attempt.branch}.`, 'Update forkline to roll it back.');
  if (attempt) return attempt;
  throw refuse(
    'nothing-to-roll-back',
    'This clone has no promotion to roll back.',
    'To undo a plain merge that is not pushed: git reset --keep ORIG_HEAD. After `git revert -m 1`, git offers its changes no more.',
  );
}

/** Undoes a promotion without discarding a commit or rewriting pushed history. A revert that conflicts becomes an attempt. */
export async function rollBackAttempt(
  project: Project,
  attempt: Attempt,
  options: PhaseOneOptions,
): Promise<RollbackResult | UpgradeResult> {
  const seen = attempt.notices.length;
  const { name } = attempt.real;
  const stopped = attempt.status === 'rolled-back' ? undefined : await moveBack(project, attempt, options);
  if (stopped) return stopped;
  const { runs, problem, report } = await runAfterPromotion(project, attempt, 'after-rollback');
  const { to } = attempt.move as Move;
  const method = to === attempt.promotion?.before ? 'reset' : 'revert';
  return {
    status: 'rolled-back',
    method,
    realBranch: name,
    commit: to,
    pushCommand: method === 'revert' ? (await findPushTarget(project, name))?.command : undefined,
    after: runs,
    notices: [...attempt.notices.slice(seen), ...noticeDependencies(attempt)],
    report,
    problem,
  };
}

/** Gives a result only when the rollback has become an attempt. */
async function moveBack(
  project: Project,
  attempt: Attempt,
  options: PhaseOneOptions,
): Promise<UpgradeResult | undefined> {
  const { repo } = project;
  const { after } = attempt.promotion as Promotion;
  const tip = (await resolveCommit(repo, `refs/heads/${attempt.real.name}`)) ?? '';
  let move = attempt.status === 'rolling-back' ? attempt.move : undefined;
  const landed = move !== undefined && tip !== move.from && (await hasLanded(repo, move, tip, after));
  const again = landed || move?.from === tip;
  if (!move || !again) {
    if (move) saveAttempt(repo, attempt, { status: 'promoted', move: undefined });
    const planned = await planRollback(project, attempt, tip, options);
    if ('status' in planned) return planned;
    move = planned;
    await requireSafeMove(repo, move);
    // The promoted commit may hold conflicts that were resolved by hand.
    await updateRef(repo, { ref: refOf('rolled-back', attempt), to: after, reason: 'rollback' });
    saveAttempt(repo, attempt, { status: 'rolling-back', move, owed: undefined });
  }
  if (!landed) await carryOutMove(repo, attempt, move, { reason: `roll back ${attempt.branch}`, again });
  saveAttempt(repo, attempt, { status: 'rolled-back', owed: true });
  return undefined;
}

/** A reset has landed once the promoted commit is gone from the branch; a revert, once it is there. */
async function hasLanded(repo: Repository, move: Move, tip: string, promoted: string): Promise<boolean> {
  if (!tip || !(await isAncestor(repo, move.to, tip))) return false;
  return (await isAncestor(repo, promoted, move.to)) || !(await isAncestor(repo, promoted, tip));
}

async function planRollback(
  project: Project,
  attempt: Attempt,
  tip: string,
  options: PhaseOneOptions,
): Promise<Move | UpgradeResult> {
  const { repo } = project;
  const { name } = attempt.real;
  const { before, after, backup, pushed, push } = attempt.promotion as Promotion;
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
  const taking = attempt.steps.filter(({ step, outcome }) => outcome === 'applied' && step.kind !== 'catch-up');
  const upstreamPlan = readPlans(repo, attempt).find((_, i) => attempt.steps[i]?.step.kind === 'upstream');
  const step: RevertStep = {
    kind: 'revert',
    title: `Roll back "${taking[0]?.step.title ?? attempt.branch}"`,
    before,
    after,
    joined: taking.flatMap((record) => record.parents ?? []),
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
    to: await createCommit(repo, { tree: change.plan.tree, parents: [tip], message: change.message }),
  };
}
