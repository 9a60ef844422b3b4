import type { CheckResult, CommandRun } from '../../report/result.js';
import { copyListedFiles } from '../workspace/copy-listed-files.js';
import { type CommandContext, runManifestCommand } from '../workspace/run-commands.js';
import { addWorktree, baselinePathOf, removeWorktree } from '../workspace/workspace.js';
import { COPIED_MEGABYTES, copyUntracked, linkDependencies } from './baseline-files.js';
import { installIfNeeded } from './dependencies.js';

/**
 * Runs the checks. A failure blocks only if the check passed before the merge, so any failure also runs the
 * baseline.
 */
export async function runChecks(context: CommandContext): Promise<CheckResult[]> {
  const runs: CommandRun[] = [];
  for (const [position, check] of (context.project.manifest.checks ?? []).entries()) {
    runs.push(await runManifestCommand(context, check, position));
  }
  const lastFailure = runs.findLastIndex((run) => !run.ok);
  const earlier = lastFailure === -1 ? [] : await runBaseline(context, lastFailure);
  return runs.map((run, position) => {
    const before = earlier[position];
    return { ...run, before, status: run.ok ? 'passed' : before?.ok === false ? 'already-failing' : 'failed' };
  });
}

/** Runs every check up to `last`, since a test may need the build before it. Empty if the baseline cannot be set up. */
async function runBaseline(merged: CommandContext, last: number): Promise<CommandRun[]> {
  const { project, attempt } = merged;
  const context = { ...merged, root: baselinePathOf(attempt), name: 'before', noteOutput: undefined };
  const giveUp = (why: string, hints: string[]): CommandRun[] => {
    attempt.notices.push({
      code: 'no-baseline',
      message: `${why}, so every failing check counts as newly failing.`,
      hints,
    });
    return [];
  };
  try {
    // An interrupted run may have left one.
    await removeWorktree(project.repo, context.root);
    await copyListedFiles(context, await addWorktree(project.repo, context.root, attempt.real.commit));
    if (attempt.inPlace && !(await copyUntracked(project.repo, context.root))) {
      const why = `The fork as it was cannot be given this checkout's ignored files (over ${COPIED_MEGABYTES} MB)`;
      return giveUp(why, ['To compare the two, upgrade without --in-place.']);
    }
    const problem = await installIfNeeded(context, attempt.real.commit);
    if (problem) return giveUp('The fork as it was could not be installed', problem.hints.slice(0, 1));
    if (attempt.inPlace) await linkDependencies(project.repo, context.root);
    const runs: CommandRun[] = [];
    for (const [position, check] of (project.manifest.checks ?? []).slice(0, last + 1).entries()) {
      runs.push(await runManifestCommand(context, check, position));
    }
    return runs;
  } finally {
    await removeWorktree(project.repo, context.root);
  }
}
