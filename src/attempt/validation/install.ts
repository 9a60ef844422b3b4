import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { listTemplateFolders } from '../../project/folder.js';
import type { Problem } from '../../report/result.js';
import type { Repository } from '../../system/git/repository.js';
import { listTree } from '../../system/git/trees.js';
import { installProject } from '../../system/packages/install.js';
import { type InstallTarget, listInstallTargets } from '../../system/packages/install-targets.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { MANAGERS } from '../../system/packages/managers/index.js';
import type { ManagerOptions } from '../../system/packages/run-manager.js';
import { copyListedFiles } from '../workspace/copy-listed-files.js';
import { type CommandContext, DEFAULT_TIMEOUT_SECONDS, prepareEnv, startLog } from '../workspace/run-commands.js';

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
  if (targets.length === 0) return undefined;
  context.project.progress(`Installing dependencies${context.name === 'before' ? ' for the fork as it was' : ''}`);
  const run = prepareRun(context, 'install');
  for (const target of targets) {
    let result = await installProject({ ...run, ...target });
    if (!result.ok && target.lockfile && (await mend(target.lockfile)))
      result = await installProject({ ...run, ...target });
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
