import type { ShowDetail } from '../process/long-step.js';
import { type CommandResult, runCommand } from '../process/run-command.js';
import { isolateEnv } from './isolate.js';
import type { Manager, Version } from './managers/types.js';

export interface ManagerOptions {
  env?: NodeJS.ProcessEnv;
  /** For each command. */
  timeoutMs?: number;
  logFile: string;
  /** Given the latest line of output. */
  showDetail?: ShowDetail;
}

/** Where, and how, a manager runs. */
export interface ManagerSite extends ManagerOptions {
  cwd: string;
}

/** `command` is one of our own, so splitting it at spaces is safe. */
export function runManager(
  manager: Manager,
  command: string,
  site: ManagerSite,
  more?: NodeJS.ProcessEnv,
): Promise<CommandResult> {
  const { cwd, env = process.env, timeoutMs, logFile, showDetail } = site;
  // Corepack would otherwise add a packageManager field to package.json.
  const settings = { COREPACK_ENABLE_AUTO_PIN: '0', COREPACK_ENABLE_DOWNLOAD_PROMPT: '0', ...manager.commands.env };
  const isolated = isolateEnv(manager.name, cwd, env);
  return runCommand(command.split(' '), {
    cwd,
    env: { ...isolated, ...settings, ...more },
    timeoutMs,
    logFile,
    showDetail,
  });
}

/** Throws the reason, in words for the user, if the command failed. */
export function requireSuccess(command: string, result: CommandResult): void {
  if (result.ok) return;
  if (result.notFound) throw new Error(`${command.split(' ')[0]} is not installed, or not on PATH.`);
  if (result.timedOut) throw new Error(`\`${command}\` reached its time limit and was stopped.`);
  const status = result.exitCode === null ? '' : ` with status ${result.exitCode}`;
  throw new Error(`\`${command}\` failed${status}.\n${result.tail}`.trimEnd());
}

/** Asked in the project's folder, since each project can choose its own version, as with Corepack. */
async function readManagerVersion(manager: Manager, site: ManagerSite): Promise<Version> {
  const command = manager.commands.version ?? `${manager.name} --version`;
  const result = await runManager(manager, command, site);
  requireSuccess(command, result);
  const [, major, minor] = /(\d+)\.(\d+)\.\d+/.exec(result.stdout) ?? [];
  if (!major) throw new Error(`\`${command}\` printed no version.`);
  return { major: Number(major), minor: Number(minor) };
}

/** The manager as it runs here: its variant, or with its version's commands. Throws if the lockfile is not for it. */
export async function findRunningManager(manager: Manager, lockText: string, site: ManagerSite): Promise<Manager> {
  const { variant, adaptCommands } = manager;
  if (!variant && !adaptCommands) return manager;
  const version = await readManagerVersion(manager, site);
  if (variant?.isVersion(version, lockText)) return variant.manager;
  return { ...manager, commands: { ...manager.commands, ...adaptCommands?.(version) } };
}
