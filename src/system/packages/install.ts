import { join } from 'node:path';
import { messageOf } from '../errors.js';
import { readIfPresent } from '../files/store.js';
import { snapshotFiles } from './file-snapshot.js';
import { type InstallTarget, listInstallTargets } from './install-targets.js';
import { LOCKFILES, lockfilesOf } from './lockfiles.js';
import { getManager } from './managers/index.js';
import { findRunningVariant, type ManagerOptions, requireSuccess, runManager } from './run-manager.js';

export interface InstallInput extends ManagerOptions {
  root: string;
  /** The fork's lockfiles, relative to `root`. */
  lockfiles: string[];
  /** The PACKAGE_MGR override, for JavaScript. */
  manager?: string;
}

export interface InstallResult {
  ok: boolean;
  /** The command that each project was installed with, in order. */
  commands: string[];
  reason?: string;
}

/** Installs with scripts off, and leaves every lockfile as it was: none changed, none created. */
export async function installDependencies(input: InstallInput): Promise<InstallResult> {
  const commands: string[] = [];
  for (const target of listInstallTargets(input.root, input.lockfiles, input.manager)) {
    try {
      await install(target, input, commands);
    } catch (error) {
      const place = target.folder === '.' ? '' : `In ${target.folder}: `;
      return { ok: false, commands, reason: place + messageOf(error) };
    }
  }
  return { ok: true, commands };
}

async function install({ folder, manager }: InstallTarget, input: InstallInput, commands: string[]): Promise<void> {
  const cwd = join(input.root, folder);
  const site = { ...input, cwd };
  const lockfile = lockfilesOf(manager)
    .map((name) => readIfPresent(join(cwd, name)))
    .find(Boolean);
  const running = await findRunningVariant(getManager(manager), lockfile?.toString() ?? '', site);
  const { install, installUnlocked = install, outOfStep } = running.commands;

  // Not every manager can be told to write nothing.
  const guarded = [...LOCKFILES.keys(), ...(running.rewrittenByInstall ?? [])];
  // A nested project may belong to a workspace at the root.
  const folders = [...new Set([cwd, input.root])];
  const restore = snapshotFiles(folders.flatMap((each) => guarded.map((name) => join(each, name))));
  try {
    let command = lockfile ? install : installUnlocked;
    let result = await runManager(running, command, site);
    if (!result.ok && outOfStep?.sign.test(result.stdout + result.tail)) {
      command = outOfStep.install;
      result = await runManager(running, command, site);
    }
    commands.push(folder === '.' ? command : `${command} (in ${folder})`);
    requireSuccess(command, result);
  } finally {
    await restore();
  }
}
