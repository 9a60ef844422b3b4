import type { Project } from '../../project/project.js';
import type { Problem, PromoteResult } from '../../report/result.js';
import { refuse } from '../../system/errors.js';
import { isAncestor, resolveCommit, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths } from '../../system/git/status.js';
import { listSome } from '../../system/text/words.js';
import { readRealTip } from '../advance.js';
import { listAttempts, refOf } from '../journal/journal.js';
import {
  beginPromotion,
  cancelPromotion,
  finishAfterCommands,
  finishPromotion,
  markReverted,
} from '../journal/transitions.js';
import type { Attempt, Move, OpenStatus, Promotion } from '../journal/types.js';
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
  selected: Attempt<OpenStatus | 'promoting' | 'promoted'>,
  options: { push?: boolean },
): Promise<PromoteResult> {
  const earlierNoticeCount = selected.notices.length;
  if (selected.status === 'promoted') await requireStillPromoted(project.repo, selected);
  const attempt = selected.status === 'promoted' ? selected : await startOrResume(project.repo, selected, options);
  const { name } = attempt.real;

  const pushProblem = options.push ? await pushPromotion(project, attempt) : undefined;
  const { runs, problem, report } = await runAfterPromotion(project, attempt, 'after-promote');
  problem?.hints.push(attempt.undoes ? 'The rollback stands.' : 'The promotion stands. To undo it: forkline rollback');
  const { before, after, backup, pushed = false } = attempt.promotion;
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
    findings: attempt.verdict?.findings,
    notices: [...attempt.notices.slice(earlierNoticeCount), ...(attempt.inPlace ? [] : noticeDependencies(attempt))],
    report,
    problem: joinProblems(pushProblem, problem),
  };
}

async function startOrResume(
  repo: Repository,
  attempt: Attempt<OpenStatus | 'promoting'>,
  options: { push?: boolean },
): Promise<Attempt<'promoted'>> {
  if (attempt.status === 'promoting' && (await canFinish(repo, attempt))) {
    await keepLaterWork(repo, attempt);
    return moveRealBranch(repo, attempt, true);
  }
  const open = attempt.status === 'promoting' ? cancelPromotion(repo, attempt) : attempt;
  return moveRealBranch(repo, await preparePromotion(repo, open, options), false);
}

/** `resuming` says that an earlier run was interrupted, and may have done part of this. */
async function moveRealBranch(
  repo: Repository,
  attempt: Attempt<'promoting'>,
  resuming: boolean,
): Promise<Attempt<'promoted'>> {
  const { before, after } = attempt.promotion;
  const { name } = attempt.real;
  if (!(await isAncestor(repo, after, `refs/heads/${name}`))) {
    const move = { branch: name, from: before, to: after };
    await carryOutMove(repo, attempt, move, { reason: `promote ${attempt.branch}`, resuming });
  }
  const checkout = await findWorkspace(repo, attempt);
  if (checkout && !attempt.inPlace) {
    await rescueLeftovers(checkout, attempt);
  } else if (checkout && (await resolveCommit(checkout, 'HEAD')) === after && !(await findCheckoutOf(repo, name))) {
    // The checkout already has the promoted files, so only HEAD has to change.
    await checkout.git.run(['symbolic-ref', '-m', 'forkline: promote', 'HEAD', `refs/heads/${name}`]);
  }
  await removeWorkspace(repo, attempt);
  const undone = listAttempts(repo).find(({ id }) => id === attempt.undoes);
  if (undone?.status === 'promoted' || undone?.status === 'rolled-back') markReverted(repo, undone);
  return finishPromotion(repo, attempt);
}

/** The user may have gone on working on the temporary branch after a promotion was interrupted. */
async function keepLaterWork(repo: Repository, attempt: Attempt<'promoting'>): Promise<void> {
  const work = await findUserWork(repo, attempt);
  if ((attempt.inPlace || !work.tree) && (work.tip ?? attempt.validated) === attempt.validated) return;
  const ref = await saveUserWork(repo, attempt, work);
  const message = `What you did on ${attempt.branch} after it was validated is not promoted. It is kept as ${ref}.`;
  attempt.notices.push({ code: 'later-work-kept', message });
}

async function requireStillPromoted(repo: Repository, attempt: Attempt<'promoted'>): Promise<void> {
  const tip = await resolveCommit(repo, `refs/heads/${attempt.real.name}`);
  if (tip && (await isAncestor(repo, attempt.promotion.after, tip))) return;
  finishAfterCommands(repo, attempt);
  throw refuse('promotion-gone', `${attempt.real.name} no longer holds ${attempt.branch}, so nothing is left to do.`);
}

function joinProblems(first: Problem | undefined, second: Problem | undefined): Problem | undefined {
  if (!first || !second) return first ?? second;
  return { code: first.code, message: `${first.message}\n${second.message}`, hints: [...first.hints, ...second.hints] };
}

/** An interrupted promotion cannot be finished if the user has since moved the real branch somewhere else. */
async function canFinish(repo: Repository, attempt: Attempt<'promoting'>): Promise<boolean> {
  const { before, after } = attempt.promotion;
  const tip = await resolveCommit(repo, `refs/heads/${attempt.real.name}`);
  return tip !== undefined && (tip === before || (await isAncestor(repo, after, tip)));
}

/** Refuses an unsafe promotion. Otherwise backs up the real branch, and writes the promotion to the journal. */
async function preparePromotion(
  repo: Repository,
  attempt: Attempt<OpenStatus>,
  options: { push?: boolean },
): Promise<Attempt<'promoting'>> {
  if (attempt.status !== 'ready' || !attempt.validated) {
    const why = attempt.status === 'conflicts' ? 'still has conflicts' : 'has not passed validation';
    throw refuseToPromote(attempt, 'not-validated', `${attempt.branch} ${why}.`);
  }
  const move = await requireValidated(repo, attempt);
  await requireSafeMove(repo, move);
  // The user may have fast-forwarded by hand, and `rollback` must still have somewhere to go.
  const before = move.from === move.to ? attempt.real.commit : move.from;
  const backup = refOf('backups', attempt);
  await updateRef(repo, { ref: backup, to: before, reason: 'backup' });
  const push = options.push ? 'asked' : undefined;
  const promotion: Promotion = { at: new Date().toISOString(), before, after: move.to, backup, push };
  return beginPromotion(repo, attempt, promotion);
}

function refuseToPromote({ branch, real }: Attempt, code: string, why: string): Error {
  return refuse(
    code,
    `${why} ${real.name} is untouched.`,
    `Validate it, then promote: forkline upgrade --resume ${branch}`,
  );
}

/** Returns the move of the real branch. Refuses unless it promotes exactly what was validated, and loses no commit. */
async function requireValidated(repo: Repository, attempt: Attempt<'ready'>): Promise<Move> {
  const { branch, real, validated } = attempt;
  if ((await resolveCommit(repo, `refs/heads/${branch}`)) !== validated) {
    throw refuseToPromote(attempt, 'changed-since-validation', `${branch} has changed since it was validated.`);
  }
  const checkout = await findWorkspace(repo, attempt);
  const edits = checkout ? listPaths(await listUserChanges(checkout, attempt)) : [];
  if (edits.length > 0 || (checkout && (await resolveCommit(checkout, 'HEAD')) !== validated)) {
    throw refuseToPromote(
      attempt,
      'changed-since-validation',
      `${attempt.worktree} has changes that were not validated: ${listSome(edits) || 'another commit is checked out'}.`,
    );
  }
  if (checkout && !attempt.inPlace) await requireNoNestedWork(checkout, edits);
  const tip = await readRealTip(repo, attempt);
  if (!(await isAncestor(repo, tip, validated))) {
    if (await isMergedByHand(repo, attempt)) throw describeMergedByHand(attempt);
    throw refuseToPromote(
      attempt,
      'real-branch-moved',
      `${real.name} has gained commits that ${branch} was not validated with.`,
    );
  }
  return { branch: real.name, from: tip, to: validated };
}
