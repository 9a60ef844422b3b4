import type { Project } from '../../project/project.js';
import type { CommandRun, Problem } from '../../report/result.js';
import type { Notice } from '../../system/notice.js';
import { describeInstalls } from '../../system/packages/lockfile-advice.js';
import { listSome } from '../../system/text/words.js';
import { listAttempts } from '../journal/journal.js';
import { finishAfterCommands } from '../journal/transitions.js';
import type { Attempt } from '../journal/types.js';
import { writeReport } from '../reporting/write-report.js';
import { findCheckoutOf } from '../workspace/move.js';
import { runAfterCommands } from '../workspace/run-commands.js';

/** After a promotion or a rollback: runs the manifest's `after.promote` commands, then writes the report. */
export async function runAfterPromotion(
  project: Project,
  attempt: Attempt<'promoted' | 'rolled-back'>,
  name: 'after-promote' | 'after-rollback',
): Promise<{ runs: CommandRun[]; problem?: Problem; report?: string }> {
  const { repo } = project;
  const commands = project.manifest.after?.promote ?? [];
  const checkout = commands.length > 0 ? await findCheckoutOf(repo, attempt.real.name) : undefined;
  if (commands.length > 0 && !checkout) {
    // Run anywhere else, the commands would build and restart another branch, and their success would prove nothing.
    attempt.notices.push({
      code: 'after-commands-skipped',
      message: `${attempt.real.name} is not checked out, so the manifest's after.promote commands were not run.`,
    });
  }
  const result = checkout
    ? await runAfterCommands({ project, attempt, root: checkout.root, name }, commands)
    : undefined;
  // The commands have now run for this branch, so an earlier run of them that was interrupted need not be finished.
  for (const earlier of listAttempts(repo)) {
    if (earlier.afterCommandsDue && earlier.id !== attempt.id && earlier.real.name === attempt.real.name)
      finishAfterCommands(repo, earlier);
  }
  finishAfterCommands(repo, attempt);
  return { runs: [], ...result, report: await writeReport(project, attempt) };
}

/** The user's installed files are never replaced with the worktree's, for which no install script has run. */
export function noticeDependencies({ staleLockfiles = [] }: Attempt): Notice[] {
  if (staleLockfiles.length === 0) return [];
  const message = `Dependencies changed (${listSome(staleLockfiles)}). Install them in your checkout.`;
  return [{ code: 'dependencies-changed', message, hints: describeInstalls(staleLockfiles) }];
}
