import type { Step } from '../plan/step.js';
import type { Branch, Project } from '../project/project.js';
import type { UpgradeResult } from '../report/result.js';
import { refuse } from '../system/errors.js';
import { requireRoomFor } from '../system/git/checkout.js';
import { requireIdentity } from '../system/git/commit.js';
import { readCurrentBranch } from '../system/git/history.js';
import { listPaths, readStatus } from '../system/git/status.js';
import { diffTrees } from '../system/git/trees.js';
import { listSome } from '../system/text/words.js';
import { advanceAttempt } from './advance.js';
import { isUnfinished, JOURNAL_VERSION, listAttempts, saveAttempt } from './journal/journal.js';
import { rememberOverrides } from './journal/overrides.js';
import { requireNoInterruption } from './journal/select.js';
import type { Attempt, StepQueue } from './journal/types.js';
import { removeEarlierAttempts, removeMergedAttempts } from './remove-earlier-attempts.js';
import { summariseSteps } from './reporting/summarise.js';
import { planNextChange } from './steps/step-queue.js';
import type { PhaseOneOptions, Work } from './work.js';
import { requireUnlocked } from './workspace/git-locks.js';
import { requireNoOperation } from './workspace/move.js';
import { requireDependencyFiles } from './workspace/sparse.js';
import { nameAttempt } from './workspace/workspace.js';

/** Refuses to start if an attempt would be unsafe or impossible, and names the command that puts it right. */
export async function requireCleanStart(project: Project, branch: Branch, options: PhaseOneOptions): Promise<void> {
  const { repo } = project;
  const attempts = listAttempts(repo).filter(isUnfinished);
  requireNoInterruption(attempts);
  const current = await readCurrentBranch(repo);
  const inside = attempts.find((attempt) => attempt.branch === current);
  if (inside) {
    throw refuse(
      'attempt-in-progress',
      `This checkout is on ${inside.branch}, an unfinished attempt. Nothing was changed.`,
      'Finish it with `forkline upgrade --resume` and `--promote`, or drop it with `forkline upgrade --abort`.',
    );
  }
  requireNoOperation(repo);
  await requireIdentity(repo);
  if (options.inPlace && (repo.bare || current !== branch.name)) {
    throw refuse('wrong-branch', `--in-place needs ${branch.name} checked out here.`, `git switch ${branch.name}`);
  }
  if (options.inPlace) {
    requireUnlocked(repo, branch.name);
    await requireDependencyFiles(repo);
  }
  const dirty = repo.bare ? [] : listPaths(await readStatus(repo, { untracked: false }));
  if (dirty.length === 0 || (options.allowDirty && !options.inPlace)) return;
  throw refuse(
    'uncommitted-changes',
    `You have uncommitted changes: ${listSome(dirty)}. Nothing was changed.`,
    'Commit them, or set them aside with `git stash`.',
    options.inPlace ? 'Or leave out --in-place, and add --allow-dirty.' : 'Or add --allow-dirty to go on without them.',
  );
}

/** Makes a temporary branch for the steps, unless none of them has anything to do. The caller holds the lock. */
export async function startAttempt(
  work: Work & { steps: Step[]; undoes?: string },
  options: PhaseOneOptions,
): Promise<UpgradeResult> {
  const { project, branch, kind } = work;
  const { repo } = project;
  const stepQueue: StepQueue & { real: Branch } = {
    queue: [...work.steps],
    steps: [],
    notices: [...project.notices],
    real: branch,
  };
  const first = await planNextChange(project, stepQueue, { head: branch.commit, start: branch.commit });
  if (!first) {
    stepQueue.notices.push(...(await removeMergedAttempts(repo, branch)));
    return summariseSteps(stepQueue, [], branch.name);
  }
  const inPlace = options.inPlace ?? false;
  if (inPlace) await requireRoomFor(repo, await diffTrees(repo, branch.commit, first.change.plan.tree));

  stepQueue.notices.push(...(await removeEarlierAttempts(repo, branch)));
  const name = await nameAttempt(project, kind);
  const attempt: Attempt<'merging'> = {
    version: JOURNAL_VERSION,
    ...name,
    ...stepQueue,
    kind,
    createdAt: new Date().toISOString(),
    status: 'merging',
    root: repo.root,
    start: branch.commit,
    worktree: inPlace ? repo.root : name.worktree,
    inPlace,
    baseline: inPlace ? `${name.worktree}-before` : undefined,
    opened: false,
    ...rememberOverrides(project),
    install: options.install ?? true,
    autoResolve: options.autoResolve ?? true,
    tip: branch.commit,
    byHand: false,
    conflicts: [],
    leftovers: {},
    undoes: work.undoes,
  };
  saveAttempt(repo, attempt);
  return advanceAttempt(project, attempt, first);
}
