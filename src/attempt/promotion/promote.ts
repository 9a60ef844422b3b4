import type { Project } from '../../project/project.js';
import type { Problem, PromoteResult } from '../../report/result.js';
import { refuse } from '../../system/errors.js';
import { isAncestor, resolveCommit, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths } from '../../system/git/status.js';
import { listSome } from '../../system/text/words.js';
import { readRealTip } from '../advance.js';
import { type Attempt, listAttempts, type Move, type Promotion, refOf, saveAttempt } from '../journal/journal.js';
import { listUserChanges, rescueLeftovers } from '../workspace/leftovers.js';
import { carryOutMove, findCheckoutOf, requireSafeMove } from '../workspace/move.js';
import { findUserWork, requireNoNestedWork, saveUserWork } from '../workspace/user-work.js';
import { findWorkspace, removeWorkspace } from '../workspace/workspace.js';
import { noticeDependencies, runAfterPromotion } from './after-promotion.js';
import { describeMergedByHand, isMergedByHand } from './merged-by-hand.js';
import { findPushTarget, pushPromotion } from './push.js';

/** Phase 2: fast-forwards the real branch to exactly the validated commit. Repeating it finishes an interrupted one. */
export async function promoteAttempt(
  project: Project,
  attempt: Attempt,
  options: { push?: boolean },
): Promise<PromoteResult> {
  const seen = attempt.notices.length;
  const { name } = attempt.real;
  if (attempt.status === 'promoted') await requireStillPromoted(project.repo, attempt);
  else await moveRealBranch(project.repo, attempt, options);

  const pushProblem = options.push ? await pushPromotion(project, attempt) : undefined;
  const { runs, problem, report } = await runAfterPromotion(project, attempt, 'after-promote');
  problem?.hints.push(attempt.undoes ? 'The rollback stands.' : 'The promotion stands. To undo it: forkline rollback');
  const { before, after, backup, pushed = false } = attempt.promotion as Promotion;
  return {
    status: 'promoted',
    kind: attempt.kind,
    branch: attempt.branch,
    realBranch: name,
    before,
    commit: after,
    backup,
    pushed,
    pushCommand: pushed ? undefined : (await findPushTarget(project, name))?.command,
    after: runs,
    notices: [...attempt.notices.slice(seen), ...(attempt.inPlace ? [] : noticeDependencies(attempt))],
    report,
    problem: joinProblems(pushProblem, problem),
  };
}

async function moveRealBranch(repo: Repository, attempt: Attempt, options: { push?: boolean }): Promise<void> {
  const again = attempt.status === 'promoting' && (await canFinish(repo, attempt));
  if (again) await keepLaterWork(repo, attempt);
  else await beginPromotion(repo, attempt, options);
  const { before, after } = attempt.promotion as Promotion;
  const { name } = attempt.real;
  if (!(await isAncestor(repo, after, `refs/heads/${name}`))) {
    const move = { branch: name, from: before, to: after };
    await carryOutMove(repo, attempt, move, { reason: `promote ${attempt.branch}`, again });
  }
  const checkout = await findWorkspace(repo, attempt);
  if (checkout && !attempt.inPlace) await rescueLeftovers(checkout, attempt);
  // In place, the checkout already has the files.
  else if (checkout && (await resolveCommit(checkout, 'HEAD')) === after && !(await findCheckoutOf(repo, name))) {
    await checkout.git.run(['symbolic-ref', '-m', 'forkline: promote', 'HEAD', `refs/heads/${name}`]);
  }
  await removeWorkspace(repo, attempt);
  const undone = listAttempts(repo).find(({ id }) => id === attempt.undoes);
  if (undone) saveAttempt(repo, undone, { status: 'rolled-back', owed: undefined });
  saveAttempt(repo, attempt, { status: 'promoted', owed: true });
}

/** The user may have gone on working on the temporary branch after a promotion was interrupted. */
async function keepLaterWork(repo: Repository, attempt: Attempt): Promise<void> {
  const work = await findUserWork(repo, attempt);
  if ((attempt.inPlace || !work.tree) && (work.tip ?? attempt.validated) === attempt.validated) return;
  const ref = await saveUserWork(repo, attempt, work);
  const message = `What you did on ${attempt.branch} after it was validated is not promoted. It is kept as ${ref}.`;
  attempt.notices.push({ code: 'later-work-kept', message });
}

async function requireStillPromoted(repo: Repository, attempt: Attempt): Promise<void> {
  const tip = await resolveCommit(repo, `refs/heads/${attempt.real.name}`);
  if (tip && (await isAncestor(repo, (attempt.promotion as Promotion).after, tip))) return;
  saveAttempt(repo, attempt, { owed: undefined });
  throw refuse('promotion-gone', `${attempt.real.name} no longer holds ${attempt.branch}, so nothing is left to do.`);
}

function joinProblems(first: Problem | undefined, second: Problem | undefined): Problem | undefined {
  if (!first || !second) return first ?? second;
  return { code: first.code, message: `${first.message}\n${second.message}`, hints: [...first.hints, ...second.hints] };
}

/** An interrupted promotion is dropped when the user has since committed on the branch as it was. */
async function canFinish(repo: Repository, attempt: Attempt): Promise<boolean> {
  const { before, after } = attempt.promotion as Promotion;
  const tip = await resolveCommit(repo, `refs/heads/${attempt.real.name}`);
  if (tip && (tip === before || (await isAncestor(repo, after, tip)))) return true;
  saveAttempt(repo, attempt, { status: 'ready', promotion: undefined });
  return false;
}

async function beginPromotion(repo: Repository, attempt: Attempt, options: { push?: boolean }): Promise<void> {
  const move = await requireValidated(repo, attempt);
  await requireSafeMove(repo, move);
  // The user may have fast-forwarded by hand, and `rollback` must still have somewhere to go.
  const before = move.from === move.to ? attempt.real.commit : move.from;
  const backup = refOf('backups', attempt);
  await updateRef(repo, { ref: backup, to: before, reason: 'backup' });
  const push = options.push ? 'asked' : undefined;
  const promotion: Promotion = { at: new Date().toISOString(), before, after: move.to, backup, push };
  saveAttempt(repo, attempt, { status: 'promoting', promotion });
}

/** The move, if what would be promoted is exactly what was validated and discards nothing. */
async function requireValidated(repo: Repository, attempt: Attempt): Promise<Move> {
  const { branch, real, validated } = attempt;
  const notReady = (code: string, why: string): Error =>
    refuse(code, `${why} ${real.name} is untouched.`, `Validate it, then promote: forkline upgrade --resume ${branch}`);
  if (attempt.status !== 'ready' || !validated) {
    throw notReady(
      'not-validated',
      `${branch} ${attempt.status === 'conflicts' ? 'still has conflicts' : 'has not passed validation'}.`,
    );
  }
  if ((await resolveCommit(repo, `refs/heads/${branch}`)) !== validated) {
    throw notReady('changed-since-validation', `${branch} has changed since it was validated.`);
  }
  const checkout = await findWorkspace(repo, attempt);
  const edits = checkout ? listPaths(await listUserChanges(checkout, attempt)) : [];
  if (edits.length > 0 || (checkout && (await resolveCommit(checkout, 'HEAD')) !== validated)) {
    throw notReady(
      'changed-since-validation',
      `${attempt.worktree} has changes that were not validated: ${listSome(edits) || 'another commit is checked out'}.`,
    );
  }
  if (checkout && !attempt.inPlace) await requireNoNestedWork(checkout, attempt);
  const tip = await readRealTip(repo, attempt);
  if (!(await isAncestor(repo, tip, validated))) {
    if (await isMergedByHand(repo, attempt)) throw describeMergedByHand(attempt);
    throw notReady('real-branch-moved', `${real.name} has gained commits that ${branch} was not validated with.`);
  }
  return { branch: real.name, from: tip, to: validated };
}
