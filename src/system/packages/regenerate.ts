import { existsSync } from 'node:fs';
import { readFile, realpath, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf } from '../errors.js';
import { readIfPresent } from '../files/store.js';
import type { CommandResult } from '../process/run-command.js';
import { hasLockfile, parseOverride, readPackageJson } from './detect.js';
import { replaceFile, snapshotFiles } from './file-snapshot.js';
import { managerOf } from './lockfiles.js';
import { getManager, isJsManager } from './managers/index.js';
import type { JsManager, Manager } from './managers/types.js';
import {
  findRunningManager,
  type ManagerOptions,
  type ManagerSite,
  requireSuccess,
  runManager,
} from './run-manager.js';
import { copyProject, PROJECT_FILES, rebaseOutsidePaths, withScratchFolder } from './scratch-project.js';

export interface RegenerateInput extends ManagerOptions {
  root: string;
  /** Relative to `root`. */
  lockfile: string;
  /** The PACKAGE_MGR override, for JavaScript. */
  manager?: string;
  /** To make a lockfile that is not there yet: the name of another manager's, beside it, to import the pins from. */
  importFrom?: string;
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
  importFrom?: string;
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
    const before = input.importFrom ? Buffer.alloc(0) : readIfPresent(path);
    if (!before) throw new Error(`${lockfile} does not exist.`);
    job = { ...input, cwd: dirname(path), name: basename(path), before, command: manager.commands.lock };
    const after = await lock(manager, job);
    const changed = !after.equals(before);
    if (changed) await replaceFile(path, after);
    return { ok: true, changed, command: job.command };
  } catch (error) {
    return { ok: false, changed: false, command: job?.command ?? manager.commands.lock, reason: messageOf(error) };
  }
}

function lock(manager: Manager, job: Job): Promise<Buffer> {
  const { name } = manager;
  return withScratchFolder((scratch) =>
    isJsManager(name) ? lockInScratch(getManager(name), job, scratch) : lockInPlace(manager, job, scratch),
  );
}

/** Works in a copy, since a manager that sees a node_modules may lock what is there and drop other platforms' packages. */
async function lockInScratch(manager: JsManager, job: Job, scratch: string): Promise<Buffer> {
  const { binaryLockfile, needsScripts, repair } = manager.scratch;
  const folder = await realpath(job.cwd);
  const cwd = copyProject(await realpath(job.root), folder, scratch);
  // The manager would go on to a project further up, and succeed.
  if (!PROJECT_FILES.some((name) => existsSync(join(cwd, name)))) {
    throw new Error(`There is no package.json beside ${job.name}.`);
  }
  const path = join(cwd, job.name);
  const packageJson = readPackageJson(cwd);
  const original = job.before.toString();
  const before = original.replaceAll('\r\n', '\n');
  const start = needsScripts ? before.replace(needsScripts.line, '') : before;
  if (job.importFrom) await writeFile(join(cwd, job.importFrom), await readFile(join(folder, job.importFrom)));
  else await writeFile(path, job.name === binaryLockfile ? job.before : start);
  if (manager.freezing) {
    const settings = join(cwd, manager.freezing.inFile);
    await writeFile(settings, manager.freezing.thaw(readIfPresent(settings)?.toString() ?? ''));
  }

  const site = { ...job, cwd };
  const mayConvert = manager.variant?.declaredAs.test(String(packageJson?.packageManager));
  const running = await findRunningManager(manager, mayConvert && !manager.variant?.wrote(before) ? '' : before, site);
  job.command = (job.importFrom && manager.imports?.command) || running.commands.lock;
  requireSuccess(job.command, await runManager(running, job.command, site));
  if (job.name === binaryLockfile) return readFile(path);

  let after = rebaseOutsidePaths((await readFile(path, 'utf8')).replaceAll('\r\n', '\n'), scratch, cwd, folder);
  if (repair) after = repair({ before, after, packageJson });
  if (after === start) return job.before;
  if (needsScripts && start !== before) throw new Error(needsScripts.reason);
  return Buffer.from(original.includes('\r\n') ? after.replaceAll('\n', '\r\n') : after);
}

/** These managers read source files to resolve, and their lock commands leave installed packages alone. */
async function lockInPlace(manager: Manager, job: Job, scratch: string): Promise<Buffer> {
  const running = await findRunningManager(manager, '', job);
  const path = join(job.cwd, job.name);
  const restore = snapshotFiles([path]);
  try {
    await lockUntilUnblocked(running, job, await thawSettings(running, job, scratch));
    return await readFile(path);
  } catch (error) {
    await restore();
    throw error;
  }
}

/** Where the manager moves only the packages that it is given, names those that it says are in the way, and no more. */
async function lockUntilUnblocked(manager: Manager, job: Job, env: NodeJS.ProcessEnv): Promise<void> {
  const { findBlockers, commands } = manager;
  const blockersIn = ({ stdout, stderr }: CommandResult): string[] => findBlockers?.(stdout + stderr) ?? [];
  const named = new Set<string>();
  if (findBlockers && commands.verify) {
    for (const name of blockersIn(await runManager(manager, commands.verify, job, env))) named.add(name);
  }
  for (;;) {
    job.command = [commands.lock, ...named].join(' ');
    const result = await runManager(manager, job.command, job, env);
    const more = result.ok ? [] : blockersIn(result).filter((name) => !named.has(name));
    if (more.length === 0) return requireSuccess(job.command, result);
    for (const name of more) named.add(name);
  }
}

/** Writes a thawed copy of the manager's settings into `scratch`, and returns the variable that points to it. */
async function thawSettings({ freezing }: Manager, job: Job, scratch: string): Promise<NodeJS.ProcessEnv> {
  if (!freezing?.folderVariable) return {};
  const name = basename(freezing.inFile);
  const folder = resolve(job.cwd, (job.env ?? process.env)[freezing.folderVariable] ?? dirname(freezing.inFile));
  const settings = readIfPresent(join(folder, name));
  if (!settings) return {};
  await writeFile(join(scratch, name), freezing.thaw(settings.toString()));
  return { [freezing.folderVariable]: scratch };
}
