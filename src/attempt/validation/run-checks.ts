import type { CheckResult, CommandRun } from '../../report/result.js';
import { copyListedFiles } from '../workspace/copy-listed.js';
import { runSetting, type Stage } from '../workspace/run-commands.js';
import { addWorktree, baselinePathOf, removeWorktree } from '../workspace/workspace.js';
import { COPIED_MEGABYTES, copyUntracked, linkDependencies } from './baseline-files.js';
import { installFor } from './dependencies.js';

/** Runs the checks. Only one that passed before and fails now blocks, so those that fail are run on the old fork too. */
export async function runChecks(stage: Stage): Promise<CheckResult[]> {
  const runs: CommandRun[] = [];
  for (const [position, check] of (stage.project.manifest.checks ?? []).entries()) {
    runs.push(await runSetting(stage, check, position));
  }
  const lastFailure = runs.findLastIndex((run) => !run.ok);
  const earlier = lastFailure === -1 ? [] : await runBaseline(stage, lastFailure);
  return runs.map((run, position) => {
    const before = earlier[position];
    return { ...run, before, status: run.ok ? 'passed' : before?.ok === false ? 'already-failing' : 'failed' };
  });
}

/** Runs every check up to `last`, since a test may need the build before it. Empty when the old fork cannot be set up. */
async function runBaseline(after: Stage, last: number): Promise<CommandRun[]> {
  const { project, attempt } = after;
  const stage = { ...after, root: baselinePathOf(attempt), name: 'before', noteOutput: undefined };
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
    await removeWorktree(project.repo, stage.root);
    await copyListedFiles(stage, await addWorktree(project.repo, stage.root, attempt.real.commit));
    if (attempt.inPlace && !(await copyUntracked(project.repo, stage.root))) {
      const why = `The fork as it was cannot be given this checkout's ignored files (over ${COPIED_MEGABYTES} MB)`;
      return giveUp(why, ['To compare the two, upgrade without --in-place.']);
    }
    const problem = await installFor(stage, attempt.real.commit);
    if (problem) return giveUp('The fork as it was could not be installed', problem.hints.slice(0, 1));
    if (attempt.inPlace) await linkDependencies(project.repo, stage.root);
    const runs: CommandRun[] = [];
    for (const [position, check] of (project.manifest.checks ?? []).slice(0, last + 1).entries()) {
      runs.push(await runSetting(stage, check, position));
    }
    return runs;
  } finally {
    await removeWorktree(project.repo, stage.root);
  }
}
