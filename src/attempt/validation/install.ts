import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { listTemplateFolders } from '../../project/folder.js';
import type { Problem } from '../../report/result.js';
import { emptyTrash, reserveTrash } from '../../system/files/trash.js';
import type { Repository } from '../../system/git/repository.js';
import { listTree } from '../../system/git/trees.js';
import { type InstallResult, installProject } from '../../system/packages/install.js';
import { type InstallTarget, listInstallTargets } from '../../system/packages/install-targets.js';
import { copyInstalled, type InstalledCopy } from '../../system/packages/installed/copy.js';
import type { ProjectAt } from '../../system/packages/installed/folders.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { MANAGERS } from '../../system/packages/managers/index.js';
import type { ManagerOptions } from '../../system/packages/run-manager.js';
import { runLongStep } from '../../system/process/long-step.js';
import { describeDuration } from '../../system/text/words.js';
import { copyListedFiles } from '../workspace/copy-listed-files.js';
import { type CommandContext, DEFAULT_TIMEOUT_SECONDS, prepareEnv, startLog } from '../workspace/run-commands.js';
import { mayReuse, recallRuns } from './earlier-runs.js';

export const WITHOUT_INSTALL = 'To go on without installing or regenerating: forkline upgrade --resume --no-install';

export function isInstallOn({ project, attempt }: CommandContext): boolean {
  return attempt.install && project.manifest.install !== false;
}

export async function listLockfiles(repo: Repository, commit: string): Promise<string[]> {
  return (await listTree(repo, commit)).map((entry) => entry.path).filter(isLockfile);
}

/** What to install. The checks are the whole repository's, so every template's folder is included. */
export function listTargets({ project, root }: CommandContext, lockfiles: string[]): InstallTarget[] {
  const folders = [...listTemplateFolders(project.manifest).values()];
  return listInstallTargets(root, lockfiles, project.packageManager, folders);
}

/** The options for one run of a package manager, with a new log. */
export function prepareRun(context: CommandContext, subject: string): ManagerOptions & { root: string } {
  const timeoutMs = DEFAULT_TIMEOUT_SECONDS * 1000;
  return { root: context.root, env: prepareEnv(context), timeoutMs, logFile: startLog(context, subject) };
}

/**
 * Copies the files that the manifest lists, and the package managers' untracked settings. Without those, a private
 * package would be looked up in the public registry, where anyone can take its name.
 */
export async function copyLocalFiles(
  context: CommandContext,
  checkout: Repository,
  lockfiles: string[],
): Promise<void> {
  const settings = new Set<string>();
  for (const folder of isInstallOn(context) ? new Set(['.', ...lockfiles.map(posix.dirname)]) : []) {
    for (const { ecosystem, localSettings = [] } of MANAGERS) {
      if (!existsSync(join(context.root, folder, ecosystem.dependencyFile))) continue;
      for (const name of localSettings) settings.add(name).add(posix.join(folder, name));
    }
  }
  const present = [...settings].filter((path) => existsSync(join(context.attempt.root, path)));
  await copyListedFiles(context, checkout, present);
}

/**
 * Installs each target frozen. Managers word a refusal in many ways, so after any failure `mend` is asked to
 * regenerate the lockfile. Only if that changed it is the install tried again, and frozen again.
 */
export async function installTargets(
  context: CommandContext,
  targets: InstallTarget[],
  mend: (lockfile: string) => Promise<boolean>,
): Promise<{ problem: Problem; target: InstallTarget } | undefined> {
  let run: ManagerOptions | undefined;
  for (const target of targets) {
    const memory = await recallRuns(context, target);
    if (memory.isInstalled()) {
      context.project.progress(`Nothing to install${describePlace(target)}: no dependency has changed since last time`);
      continue;
    }
    run ??= prepareRun(context, 'install');
    memory.forgetInstall();
    let result = await installTarget(context, memory.project, run);
    if (!result.ok && target.lockfile && (await mend(target.lockfile)))
      result = await installTarget(context, memory.project, run);
    if (result.ok) memory.noteInstall();
    if (result.ok) continue;
    const message = `Dependencies could not be installed. ${result.reason}`;
    return {
      target,
      problem: { code: 'install-failed', message, hints: [`Its log: ${run.logFile}`, WITHOUT_INSTALL] },
    };
  }
  context.installed = targets;
  return undefined;
}

/** Starts from a copy of the user's installed files where it can. The baseline can also start from the worktree's. */
async function installTarget(context: CommandContext, target: ProjectAt, run: ManagerOptions): Promise<InstallResult> {
  const { project, attempt, root } = context;
  const { progress, repo } = project;
  const sources = mayReuse(context) && root !== attempt.root ? [...new Set([attempt.root, attempt.worktree])] : [];
  const nameOf = (source: string): string => (source === attempt.root ? 'your checkout' : 'the worktree');
  const startedAt = performance.now();
  const title = `Installing dependencies${describePlace(target)}${context.name === 'before' ? ' for the fork as it was' : ''}`;
  const result = await runLongStep(progress, title, (showDetail) => {
    const makeCopy = (): Promise<InstalledCopy | undefined> =>
      copyInstalled(target, {
        sources: sources.filter((source) => source !== root),
        reserveFolder: () => reserveTrash(repo.dataDir, root),
        showDetail,
        onRefusal: (source, reason) => progress(`  not copied from ${nameOf(source)}: ${reason}`),
      });
    return installProject({ ...run, ...target, showDetail, makeCopy });
  });
  emptyTrash(repo.dataDir);
  const { ok, copy } = result;
  const how = copy
    ? `copied from ${nameOf(copy.source)}${copy.isComplete ? '' : ` and checked by ${target.manager}`}`
    : 'installed';
  if (ok) progress(`  ${how} in ${describeDuration(performance.now() - startedAt)}`);
  return result;
}

function describePlace({ folder }: InstallTarget): string {
  return folder === '.' ? '' : ` in ${folder}`;
}
