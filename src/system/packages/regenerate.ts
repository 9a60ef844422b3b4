import { existsSync } from 'node:fs';
import { mkdtemp, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { messageOf } from '../errors.js';
import { readIfPresent } from '../files/store.js';
import { hasLockfile, parseOverride, readPackageJson } from './detect.js';
import { replaceFile, snapshotFiles } from './file-snapshot.js';
import { managerOf } from './lockfiles.js';
import { getManager, isJsManager } from './managers/index.js';
import type { JsManager, Manager } from './managers/types.js';
import {
  findRunningVariant,
  type ManagerOptions,
  type ManagerSite,
  readManagerVersion,
  requireSuccess,
  runManager,
} from './run-manager.js';
import { copyProject, PROJECT_FILES, rebaseOutsidePaths } from './scratch-project.js';

export interface RegenerateInput extends ManagerOptions {
  root: string;
  /** Relative to `root`. */
  lockfile: string;
  /** The PACKAGE_MGR override, for JavaScript. */
  manager?: string;
}

export interface RegenerateResult {
  ok: boolean;
  changed: boolean;
  command: string;
  /** Why it failed, or why it was passed over. */
  reason?: string;
}

/** One regeneration. `command` is refined once the manager's version is known. */
interface Job extends ManagerSite {
  root: string;
  name: string;
  before: Buffer;
  command: string;
}

/** Brings a lockfile into step with the project's dependencies. A failure leaves it byte for byte as it was. */
export async function regenerateLockfile(input: RegenerateInput): Promise<RegenerateResult> {
  const { root, lockfile } = input;
  const path = join(root, lockfile);
  const override = parseOverride(input.manager);
  const manager = managerOf(lockfile);
  if (!manager) {
    return { ok: false, changed: false, command: '', reason: `No known package manager writes ${lockfile}.` };
  }
  // Only its own manager can write a lockfile, so the override's part is to choose between two in one folder.
  if (override && override !== manager.name && isJsManager(manager.name) && hasLockfile(dirname(path), override)) {
    return { ok: true, changed: false, command: '', reason: `Left as it was: the package manager is ${override}.` };
  }

  let job: Job | undefined;
  try {
    const before = readIfPresent(path);
    if (!before) throw new Error(`${lockfile} does not exist.`);
    job = { ...input, cwd: dirname(path), name: basename(path), before, command: manager.commands.lock };
    const after = isJsManager(manager.name)
      ? await lockInScratch(getManager(manager.name), job)
      : await lockInPlace(manager, job);
    const changed = !after.equals(before);
    if (changed) await replaceFile(path, after);
    return { ok: true, changed, command: job.command };
  } catch (error) {
    return { ok: false, changed: false, command: job?.command ?? manager.commands.lock, reason: messageOf(error) };
  }
}

/** Works in a copy, since a manager that sees a node_modules may lock what is there and drop other platforms' packages. */
async function lockInScratch(manager: JsManager, job: Job): Promise<Buffer> {
  const { binaryLockfile, needsScripts, freezing, repair } = manager.scratch;
  const scratch = await realpath(await mkdtemp(join(tmpdir(), 'forkline-lock-')));
  try {
    const folder = await realpath(job.cwd);
    const cwd = copyProject(await realpath(job.root), folder, scratch);
    // The manager would go on to a project further up, and succeed.
    if (!PROJECT_FILES.some((name) => existsSync(join(cwd, name)))) {
      throw new Error(`There is no package.json beside ${job.name}.`);
    }
    const path = join(cwd, job.name);
    if (job.name === binaryLockfile) {
      await writeFile(path, job.before);
      await lock(manager, job, cwd);
      return await readFile(path);
    }

    const original = job.before.toString();
    const before = original.replaceAll('\r\n', '\n');
    const start = needsScripts ? before.replace(needsScripts.line, '') : before;
    await writeFile(path, start);
    if (freezing) await removeMatches(join(cwd, freezing.inFile), freezing.pattern);
    await lock(await findRunningVariant(manager, before, { ...job, cwd }), job, cwd);

    let after = rebaseOutsidePaths((await readFile(path, 'utf8')).replaceAll('\r\n', '\n'), scratch, cwd, folder);
    if (repair) after = repair({ before, after, packageJson: readPackageJson(cwd) });
    if (after === start) return job.before;
    if (needsScripts && start !== before) throw new Error(needsScripts.reason);
    return Buffer.from(original.includes('\r\n') ? after.replaceAll('\n', '\r\n') : after);
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

/** These managers read source files to resolve, and their lock commands leave installed packages alone. */
async function lockInPlace(manager: Manager, job: Job): Promise<Buffer> {
  if (manager.chooseLockCommand) job.command = manager.chooseLockCommand(await readManagerVersion(manager, job));
  const path = join(job.cwd, job.name);
  const restore = snapshotFiles([path]);
  try {
    requireSuccess(job.command, await runManager(manager, job.command, job));
    return await readFile(path);
  } catch (error) {
    await restore();
    throw error;
  }
}

async function lock(manager: Manager, job: Job, cwd: string): Promise<void> {
  job.command = manager.commands.lock;
  requireSuccess(job.command, await runManager(manager, job.command, { ...job, cwd }));
}

async function removeMatches(path: string, pattern: RegExp): Promise<void> {
  const content = readIfPresent(path);
  if (content) await replaceFile(path, Buffer.from(content.toString().replace(pattern, '')));
}
