import { type CommandResult, runCommand } from '../process/run-command.js';
import { isBerryLockfile, type Manager } from './lockfiles.js';
import { COMMANDS } from './manager-commands.js';
import type { Format } from './recorded-fields.js';

export interface ManagerOptions {
  env?: NodeJS.ProcessEnv;
  /** For each command. */
  timeoutMs?: number;
  logFile: string;
}

/** Where, and how, a manager runs. */
export interface ManagerSite extends ManagerOptions {
  cwd: string;
}

/** `command` is one of our own, so splitting it at spaces is safe. */
export function runManager(format: Format, command: string, site: ManagerSite): Promise<CommandResult> {
  const { cwd, env = process.env, timeoutMs, logFile } = site;
  // Corepack would otherwise add a packageManager field to package.json.
  const settings = { COREPACK_ENABLE_AUTO_PIN: '0', COREPACK_ENABLE_DOWNLOAD_PROMPT: '0', ...COMMANDS[format].env };
  return runCommand(command.split(' '), { cwd, env: { ...env, ...settings }, timeoutMs, logFile });
}

/** Throws the reason, in words for the user, if the command failed. */
export function requireSuccess(command: string, result: CommandResult): void {
  if (result.ok) return;
  if (result.notFound) throw new Error(`${command.split(' ')[0]} is not installed, or not on PATH.`);
  if (result.timedOut) throw new Error(`\`${command}\` reached its time limit and was stopped.`);
  const status = result.exitCode === null ? '' : ` with status ${result.exitCode}`;
  throw new Error(`\`${command}\` failed${status}.\n${result.tail}`.trimEnd());
}

/** Asked in the project's folder, since Corepack and `yarnPath` choose a version for each project. */
export async function readManagerVersion(manager: Manager, site: ManagerSite): Promise<[major: number, minor: number]> {
  const command = manager === 'composer' ? 'composer --version --no-plugins' : `${manager} --version`;
  const result = await runManager(manager, command, site);
  requireSuccess(command, result);
  const [, major, minor] = /(\d+)\.(\d+)\.\d+/.exec(result.stdout) ?? [];
  if (!major) throw new Error(`\`${command}\` printed no version.`);
  return [Number(major), Number(minor)];
}

/** Tells Yarn 1 from Berry. Either would silently convert the other's lockfile, and Yarn 1 would lose every pin. */
export async function chooseFormat(manager: Manager, lockText: string, site: ManagerSite): Promise<Format> {
  if (manager !== 'yarn') return manager;
  const [major] = await readManagerVersion(manager, site);
  const berry = major > 1;
  if (berry ? /^# yarn lockfile v1/m.test(lockText) : isBerryLockfile(lockText)) {
    throw new Error(
      `yarn.lock was written by ${berry ? 'Yarn 1' : 'Yarn 2 or later'}, but \`yarn\` here is Yarn ${major}. ` +
        'Set packageManager in package.json and run `corepack enable`.',
    );
  }
  return berry ? 'berry' : 'yarn';
}
