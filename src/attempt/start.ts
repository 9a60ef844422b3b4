import { refuse } from '../errors.js';
import { requireRoomFor } from '../git/checkout.js';
import { requireIdentity } from '../git/commit.js';
import { readCurrentBranch } from '../git/history.js';
import { listPaths, readStatus } from '../git/status.js';
import { diffTrees } from '../git/trees.js';
import type { Step } from '../plan/step.js';
import type { Branch, Project } from '../project/project.js';
import type { UpgradeResult } from '../report/result.js';
import { listSome } from '../text/words.js';
import { advanceAttempt } from './advance.js';
import { planNextChange } from './course.js';
import { requireUnlocked } from './git-locks.js';
import { type Attempt, type Course, isUnfinished, JOURNAL_VERSION, listAttempts, saveAttempt } from './journal.js';
import { requireNoOperation } from './move.js';
import { rememberOverrides } from './overrides.js';
import { retireEarlierAttempts, retireMergedAttempts } from './retire.js';
import { requireNoInterruption } from './select.js';
import { summariseCourse } from './summarise.js';
import type { PhaseOneOptions, Work } from './work.js';
import { nameAttempt } from './workspace.js';

/** Refuses, with the command that mends it, whatever would make an attempt unsafe or impossible. */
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
  if (options.inPlace) requireUnlocked(repo, branch.name);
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
  const course: Course = { queue: [...work.steps], steps: [], notices: [...project.notices] };
  const first = await planNextChange(project, course, { head: branch.commit, start: branch.commit });
  if (!first) {
    course.notices.push(...(await retireMergedAttempts(repo, branch)));
    return summariseCourse(course, [], branch.name);
  }
  const inPlace = options.inPlace ?? false;
  if (inPlace) await requireRoomFor(repo, await diffTrees(repo, branch.commit, first.change.plan.tree));

  course.notices.push(...(await retireEarlierAttempts(repo, branch)));
  const name = await nameAttempt(project, kind);
  const attempt: Attempt = {
    version: JOURNAL_VERSION,
    ...name,
    ...course,
    kind,
    createdAt: new Date().toISOString(),
    status: 'merging',
    root: repo.root,
    real: branch,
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
