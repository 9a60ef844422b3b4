import { basename, join } from 'node:path';
import { messageOf } from '../errors.js';
import { readIfPresent } from '../files/store.js';
import type { CommandResult } from '../process/run-command.js';
import { replaceFile, snapshotFiles } from './file-snapshot.js';
import type { InstallTarget } from './install-targets.js';
import type { InstalledCopy } from './installed/copy.js';
import { ignoreInstallFolder } from './isolate.js';
import { findScriptNeeds, LOCKFILES } from './lockfiles.js';
import { getManager } from './managers/index.js';
import { findRunningManager, type ManagerOptions, requireSuccess, runManager } from './run-manager.js';

export interface InstallInput extends ManagerOptions, InstallTarget {
  root: string;
  /** Makes a copy of another install to start from. It runs while the lockfile is verified. */
  makeCopy?(): Promise<InstalledCopy | undefined>;
}

export interface InstallResult {
  ok: boolean;
  reason?: string;
  /** The copy that the install started from. */
  copy?: InstalledCopy;
}

/**
 * Installs one project, frozen and with scripts off. It fails if the lockfile is out of step, and leaves every
 * lockfile as it was: none changed, none created.
 */
export async function installProject(input: InstallInput): Promise<InstallResult> {
  try {
    return { ok: true, copy: await install(input) };
  } catch (error) {
    const place = input.folder === '.' ? '' : `In ${input.folder}: `;
    return { ok: false, reason: place + messageOf(error) };
  }
}

async function install(input: InstallInput): Promise<InstalledCopy | undefined> {
  const { root, folder, lockfile } = input;
  const cwd = join(root, folder);
  const site = { ...input, cwd };
  const lockText = (lockfile && readIfPresent(join(root, lockfile))?.toString()) ?? '';
  const manager = await findRunningManager(getManager(input.manager), lockText, site);
  const { verify, install, installUnlocked = install, installEnv } = manager.commands;

  // Not every manager can be told to write nothing.
  const guarded = [...LOCKFILES.keys(), ...(manager.rewrittenByInstall ?? [])];
  // A nested project may belong to a workspace at the root.
  const folders = [...new Set([cwd, root])];
  const restore = snapshotFiles(folders.flatMap((each) => guarded.map((name) => join(each, name))));
  try {
    if (lockfile) await hideScriptNeeds(join(root, lockfile), lockText);
    const verifying = lockfile && verify ? runManager(manager, verify, { ...site, showDetail: undefined }) : undefined;
    const copy = await input.makeCopy?.().catch(() => undefined);
    if (verify && verifying) requireSuccess(verify, await verifying);
    ignoreInstallFolder(manager.name, cwd);
    const command = lockfile ? install : installUnlocked;
    const run = (): Promise<CommandResult> => runManager(manager, command, site, installEnv);
    if (copy && (await startFrom(copy, run))) return copy;
    requireSuccess(command, await run());
    return undefined;
  } finally {
    await restore();
  }
}

/** False if the manager cannot work with the copy. It is then taken away, so that it is never the cause of a failure. */
async function startFrom(copy: InstalledCopy, runInstall: () => Promise<CommandResult>): Promise<boolean> {
  try {
    copy.moveIn();
    if (copy.isComplete || (await runInstall()).ok) return true;
  } catch {
    // A folder could not be moved in.
  }
  copy.moveOut();
  return false;
}

/** With a pnpmfile turned off, pnpm refuses a lockfile that has its checksum, even one that is in step. */
async function hideScriptNeeds(path: string, lockText: string): Promise<void> {
  const line = findScriptNeeds(basename(path))?.line;
  const text = lockText.replaceAll('\r\n', '\n');
  if (line?.test(text)) await replaceFile(path, Buffer.from(text.replace(line, '')));
}
