import { existsSync } from 'node:fs';
import { mkdtemp, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { messageOf } from '../errors.js';
import { readIfPresent } from '../files/store.js';
import { hasLockfile, parseOverride, readPackageJson } from './detect.js';
import { replaceFile, snapshotFiles } from './file-snapshot.js';
import { isJsManager, type JsManager, type Manager, managerOf } from './lockfiles.js';
import { COMMANDS } from './manager-commands.js';
import type { Format } from './recorded-fields.js';
import {
  chooseFormat,
  type ManagerOptions,
  type ManagerSite,
  readManagerVersion,
  requireSuccess,
  runManager,
} from './run-manager.js';
import { copyProject, rebaseOutsidePaths } from './scratch-project.js';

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

const PNPMFILE_CHECKSUM = /^pnpmfileChecksum: .*\n\n?/m;
/** With one of these in .yarnrc, Yarn 1 may succeed without writing. */
const YARN_FREEZE = /^"?--(install\.)?(frozen|pure|no)-lockfile\b.*$/gm;

/** Brings a lockfile into step with its manifests. A failure leaves it byte for byte as it was. */
export async function regenerateLockfile(input: RegenerateInput): Promise<RegenerateResult> {
  const { root, lockfile } = input;
  const path = join(root, lockfile);
  const override = parseOverride(input.manager);
  const manager = managerOf(lockfile);
  if (!manager) {
    return { ok: false, changed: false, command: '', reason: `No known package manager writes ${lockfile}.` };
  }
  // Only its own manager can write a lockfile, so the override's part is to choose between two in one folder.
  if (override && override !== manager && isJsManager(manager) && hasLockfile(dirname(path), override)) {
    return { ok: true, changed: false, command: '', reason: `Left as it was: the package manager is ${override}.` };
  }

  let job: Job | undefined;
  try {
    const before = readIfPresent(path);
    if (!before) throw new Error(`${lockfile} does not exist.`);
    job = { ...input, cwd: dirname(path), name: basename(path), before, command: COMMANDS[manager].lock };
    const after = isJsManager(manager) ? await lockInScratch(manager, job) : await lockInPlace(manager, job);
    const changed = !after.equals(before);
    if (changed) await replaceFile(path, after);
    return { ok: true, changed, command: job.command };
  } catch (error) {
    return { ok: false, changed: false, command: job?.command ?? COMMANDS[manager].lock, reason: messageOf(error) };
  }
}

/** Given a node_modules, npm locks what is installed there and drops other platforms' optional packages. */
async function lockInScratch(manager: JsManager, job: Job): Promise<Buffer> {
  const scratch = await realpath(await mkdtemp(join(tmpdir(), 'forkline-lock-')));
  try {
    const folder = await realpath(job.cwd);
    const cwd = copyProject(await realpath(job.root), folder, scratch);
    // The manager would go on to a project further up, and succeed.
    if (!['package.json', 'package.yaml', 'pnpm-workspace.yaml'].some((name) => existsSync(join(cwd, name)))) {
      throw new Error(`There is no package.json beside ${job.name}.`);
    }
    const path = join(cwd, job.name);
    if (job.name === 'bun.lockb') {
      await writeFile(path, job.before);
      await lock(manager, job, cwd);
      return await readFile(path);
    }

    const original = job.before.toString();
    const before = original.replaceAll('\r\n', '\n');
    const start = before.replace(PNPMFILE_CHECKSUM, '');
    await writeFile(path, start);
    await thawYarn(cwd);
    await lock(await chooseFormat(manager, before, { ...job, cwd }), job, cwd);

    let after = rebaseOutsidePaths((await readFile(path, 'utf8')).replaceAll('\r\n', '\n'), scratch, cwd, folder);
    if (manager === 'npm' && !readPackageJson(cwd)?.name) after = keepProjectName(before, after);
    if (after === start) return job.before;
    if (start !== before) {
      throw new Error(
        `${job.name} depends on the hooks of a pnpmfile, which forkline does not run. ` +
          'Run `pnpm install --lockfile-only` yourself and commit the result.',
      );
    }
    return Buffer.from(original.includes('\r\n') ? after.replaceAll('\n', '\r\n') : after);
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

/** These managers read source files to resolve, and their lock commands leave installed packages alone. */
async function lockInPlace(manager: Manager, job: Job): Promise<Buffer> {
  if (manager === 'poetry' && (await readManagerVersion(manager, job))[0] < 2) job.command += ' --no-update';
  if (manager === 'composer') {
    const [major, minor] = await readManagerVersion(manager, job);
    if (major < 2 || (major === 2 && minor < 9)) {
      throw new Error(`Composer ${major}.${minor} would move every pinned version; 2.9 or later keeps them.`);
    }
  }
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

async function lock(format: Format, job: Job, cwd: string): Promise<void> {
  job.command = COMMANDS[format].lock;
  requireSuccess(job.command, await runManager(format, job.command, { ...job, cwd }));
}

async function thawYarn(cwd: string): Promise<void> {
  const path = join(cwd, '.yarnrc');
  const settings = readIfPresent(path);
  if (settings) await replaceFile(path, Buffer.from(settings.toString().replace(YARN_FREEZE, '')));
}

/** npm names a nameless project after its folder, which here is a temporary worktree. */
function keepProjectName(before: string, after: string): string {
  const name = /"name": ".*"/;
  return after.replace(name, (current) => name.exec(before)?.[0] ?? current);
}
