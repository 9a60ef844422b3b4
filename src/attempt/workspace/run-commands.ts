import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { CommandSetting } from '../../project/manifest/schema.js';
import type { Project } from '../../project/project.js';
import type { CommandRun, Problem } from '../../report/result.js';
import { withoutGitLocation } from '../../system/git/git.js';
import type { InstallTarget } from '../../system/packages/install-targets.js';
import { isolateEnv } from '../../system/packages/isolate.js';
import { runLongStep } from '../../system/process/long-step.js';
import { runCommand } from '../../system/process/run-command.js';
import { putFirstOnPath } from '../../system/process/search-path.js';
import { redactUrls } from '../../system/text/redact.js';
import { describeDuration } from '../../system/text/words.js';
import { folderOf } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';

export const DEFAULT_TIMEOUT_SECONDS = 900;
/** How much of a failed check's output is printed at once. */
const SHOWN_LINES = 15;

/** Where and how one group of the project's commands runs. */
export interface CommandContext {
  project: Project;
  attempt: Attempt;
  /** The checkout to run in. */
  root: string;
  /** The start of each log's name, such as `check`, or `before` for the baseline. */
  name: string;
  /** What was installed in `root`. Commands use that, and not the environment that the user has active. */
  installed?: InstallTarget[];
  /** Leave running any processes that a command starts, such as a service. */
  keepChildren?: boolean;
  /** Called after each command. */
  noteOutput?: () => Promise<void>;
}

/** Returns the path for a new log. It is beside the journal, so that it is still there when the worktree is gone. */
export function startLog({ project, attempt, name }: CommandContext, subject: string): string {
  const file = join(
    folderOf(project.repo, attempt.id),
    'logs',
    `${name}-${subject.replace(/[^\w.]+/g, '-').slice(0, 60)}.log`,
  );
  rmSync(file, { force: true });
  return file;
}

/** The caller's environment, with the checkout's own tools first on PATH, as in an npm script. */
export function prepareEnv({ project, attempt, root, installed = [] }: CommandContext): NodeJS.ProcessEnv {
  let env = withoutGitLocation(project.env);
  // The root's own projects are listed first, and must have the last word.
  for (const { manager, folder } of installed.toReversed()) env = isolateEnv(manager, join(root, folder), env);
  env = putFirstOnPath(join(root, 'node_modules', '.bin'), env);
  // A check that obeys REPO_DIR, as `forkline check` does, would look at the user's checkout.
  if (env.REPO_DIR) env.REPO_DIR = root;
  return { ...env, FORKLINE_BRANCH: attempt.branch, FORKLINE_REAL_BRANCH: attempt.real.name };
}

export async function runManifestCommand(
  context: CommandContext,
  setting: CommandSetting,
  position: number,
): Promise<CommandRun> {
  const given = typeof setting === 'string' ? { run: setting } : setting;
  const { run, timeout = DEFAULT_TIMEOUT_SECONDS } = given;
  const name = redactUrls(given.name ?? run);
  const log = startLog(context, `${position + 1}-${name}`);
  const { progress } = context.project;
  const options = { cwd: context.root, env: prepareEnv(context), logFile: log, keepChildren: context.keepChildren };
  const { ok, timedOut, durationMs, tail } = await runLongStep(
    progress,
    `Running ${name}${context.name === 'before' ? ' on the fork as it was' : ''}`,
    (showDetail) => runCommand(run, { ...options, timeoutMs: timeout * 1000, showDetail }),
  );
  progress(`  ${name} ${ok ? 'passed' : timedOut ? 'timed out' : 'failed'} in ${describeDuration(durationMs)}`);
  // The other checks and the baseline may take minutes, in which the user can already look for the cause.
  if (!ok && context.name === 'check') {
    for (const line of tail ? tail.split('\n').slice(-SHOWN_LINES) : []) progress(`  | ${line}`);
    progress(`  Its log: ${log}`);
  }
  await context.noteOutput?.();
  return { name, run: redactUrls(run), ok, timedOut, durationMs, log, tail: ok ? undefined : tail };
}

/** Runs the manifest's `after` commands in order, up to the first that fails. */
export async function runAfterCommands(
  context: CommandContext,
  settings: CommandSetting[] = [],
): Promise<{ runs: CommandRun[]; problem?: Problem }> {
  const runs: CommandRun[] = [];
  for (const [position, setting] of settings.entries()) {
    const run = await runManifestCommand({ ...context, keepChildren: true }, setting, position);
    runs.push(run);
    if (run.ok) continue;
    const message = `The command "${run.name}" ${run.timedOut ? 'timed out' : 'failed'}.${run.tail ? `\n${run.tail}` : ''}`;
    return { runs, problem: { code: 'after-command-failed', message, hints: [`Its log: ${run.log}`] } };
  }
  return { runs };
}
