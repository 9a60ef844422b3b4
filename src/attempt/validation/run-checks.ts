import type { Plan } from '../../plan/types.js';
import type { CheckResult } from '../../report/result.js';
import type { Repository } from '../../system/git/repository.js';
import { regenerateLockfile } from '../../system/packages/regenerate.js';
import { type CommandContext, runManifestCommand } from '../workspace/run-commands.js';
import { addWorktree, baselinePathOf, removeWorktree } from '../workspace/workspace.js';
import { COPIED_MEGABYTES, copyUntracked, linkDependencies } from './baseline-files.js';
import { collectFailures } from './failures/collect.js';
import { judgeCheck, type Outcome } from './failures/compare.js';
import { copyLocalFiles, installTargets, isInstallOn, listLockfiles, listTargets, prepareRun } from './install.js';
import { recallOrRunBaseline } from './kept-baseline.js';

/** Runs the checks. Only a failure that is new blocks, so any failure also runs the baseline. */
export async function runChecks(context: CommandContext, checkout: Repository, plans: Plan[]): Promise<CheckResult[]> {
  const outcomes = await runFirstChecks(context, checkout, Infinity);
  const lastFailure = outcomes.findLastIndex(({ run }) => !run.ok);
  // The checks before it run too, since a test may need the build.
  const needed = outcomes.slice(0, lastFailure + 1);
  const earlier =
    needed.length > 0 ? await recallOrRunBaseline(context, needed, () => runBaseline(context, needed.length)) : [];
  const renames = plans.flatMap((plan) => plan.renames);
  return outcomes.map((outcome, position) => judgeCheck(outcome, earlier[position], renames));
}

async function runFirstChecks(context: CommandContext, checkout: Repository, count: number): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const [position, check] of (context.project.manifest.checks ?? []).slice(0, count).entries()) {
    const startedAt = Date.now();
    const run = await runManifestCommand(context, check, position);
    outcomes.push({ run, failures: run.ok ? undefined : await collectFailures(checkout, run, startedAt) });
  }
  return outcomes;
}

/** Runs the first `count` checks on the fork as it was. Empty if that cannot be set up. */
async function runBaseline({ project, attempt }: CommandContext, count: number): Promise<Outcome[]> {
  const context: CommandContext = { project, attempt, root: baselinePathOf(attempt), name: 'before' };
  try {
    // An interrupted run may have left one.
    await removeWorktree(project.repo, context.root);
    const checkout = await addWorktree(project.repo, context.root, attempt.real.commit);
    const obstacle = await prepareBaseline(context, checkout);
    if (!obstacle) return await runFirstChecks(context, checkout, count);
    const message = `${obstacle.why}, so every failing check counts as newly failing.`;
    attempt.notices.push({ code: 'no-baseline', message, hints: obstacle.hints });
    return [];
  } finally {
    await removeWorktree(project.repo, context.root);
  }
}

async function prepareBaseline(
  context: CommandContext,
  checkout: Repository,
): Promise<{ why: string; hints: string[] } | undefined> {
  const { project, attempt, root } = context;
  const lockfiles = await listLockfiles(project.repo, attempt.real.commit);
  await copyLocalFiles(context, checkout, lockfiles);
  if (attempt.inPlace && !(await copyUntracked(project.repo, root))) {
    const why = `The fork as it was cannot be given this checkout's ignored files (over ${COPIED_MEGABYTES} MB)`;
    return { why, hints: ['To compare the two, upgrade without --in-place.'] };
  }
  const targets = isInstallOn(context) ? listTargets(context, lockfiles) : [];
  // The old lockfile may have been out of step already. It is mended here, and goes with the worktree.
  const refused = await installTargets(context, targets, async (lockfile) => {
    return (await regenerateLockfile({ ...prepareRun(context, `regenerate-${lockfile}`), lockfile })).changed;
  });
  if (refused) return { why: 'The fork as it was could not be installed', hints: refused.problem.hints.slice(0, 1) };
  if (attempt.inPlace) await linkDependencies(project.repo, root);
  return undefined;
}
