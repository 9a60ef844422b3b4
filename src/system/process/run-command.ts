import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { errnoOf, messageOf } from '../errors.js';
import { CommandOutput } from './command-output.js';
import { planInvocation } from './invocation.js';
import type { ShowDetail } from './long-step.js';
import { startOutputRelay } from './output-relay.js';
import { startWatchdog, type Watchdog } from './watchdog.js';

export interface CommandOptions {
  cwd: string;
  /** The whole environment; `process.env` by default. */
  env?: NodeJS.ProcessEnv;
  timeoutMs?: number;
  /** Output is appended to it, without credentials. */
  logFile?: string;
  input?: string;
  /** Given the latest line of output, without credentials. */
  showDetail?: ShowDetail;
  signal?: AbortSignal;
  /** Processes that the command leaves behind survive it, and us. For commands that restart a service. */
  keepChildren?: boolean;
}

export interface CommandResult {
  ok: boolean;
  /** Null if the command never started, or a signal ended it. */
  exitCode: number | null;
  timedOut: boolean;
  notFound: boolean;
  durationMs: number;
  /** The last 30 lines of output, without credentials or colours. */
  tail: string;
  /** Exactly as printed, up to 16 Mi characters. */
  stdout: string;
  stdoutTruncated?: boolean;
  /** Exactly as printed, up to 1 Mi characters. */
  stderr: string;
}

type Ending = Pick<CommandResult, 'ok' | 'exitCode' | 'timedOut' | 'notFound'>;

/** How long to wait for the rest of the output when a daemon keeps the pipe open. */
const DRAIN_MS = 500;
/** Node fires a timer at once if it is set for longer than this. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const SHELL_NOT_FOUND = process.platform === 'win32' ? 9009 : 127;

/**
 * A string runs in the shell (user-written checks); an array is program + arguments and never reaches a shell as
 * code. Every failure is a result, never an exception.
 */
export async function runCommand(command: string | string[], options: CommandOptions): Promise<CommandResult> {
  const startedAt = performance.now();
  const output = new CommandOutput(options.logFile, options.showDetail);
  let ending: Ending;
  try {
    options.signal?.throwIfAborted();
    if (!existsSync(options.cwd)) throw new Error(`the folder ${options.cwd} does not exist`);
    ending = await supervise(command, options, output);
  } catch (error) {
    output.write(`Could not start the command: ${messageOf(error)}\n`);
    ending = { ok: false, exitCode: null, timedOut: false, notFound: errnoOf(error) === 'ENOENT' };
  }
  return { ...ending, ...output.finish(), durationMs: Math.round(performance.now() - startedAt) };
}

async function supervise(command: string | string[], options: CommandOptions, output: CommandOutput): Promise<Ending> {
  const watchdog = startWatchdog();
  const relays = options.keepChildren ? [startOutputRelay(), startOutputRelay()] : [];
  let child: ChildProcess | undefined;
  try {
    child = start(command, options, watchdog, relays);
    const [stdout, stderr] = options.keepChildren ? relays.map((relay) => relay.stdout) : [child.stdout, child.stderr];
    const closed = Promise.all([stdout && output.read('stdout', stdout), stderr && output.read('stderr', stderr)]);

    const { exitCode, stoppedBy } = await waitForExit(child, options, watchdog);
    await (options.keepChildren ? watchdog.release() : watchdog.stop());
    await waitForOutput(closed);
    return {
      // A command may answer TERM with status 0, but it has not done its job.
      ok: exitCode === 0 && !stoppedBy,
      exitCode,
      timedOut: stoppedBy === 'time-limit',
      notFound: typeof command === 'string' && exitCode === SHELL_NOT_FOUND,
    };
  } finally {
    await watchdog.stop();
    for (const each of [child, ...relays]) for (const stream of each?.stdio ?? []) stream?.destroy();
  }
}

function start(
  command: string | string[],
  { cwd, env = process.env, input }: CommandOptions,
  watchdog: Watchdog,
  relays: ChildProcess[],
): ChildProcess {
  const { file, args, verbatim, gated } = planInvocation(command, cwd, env);
  const child = spawn(file, args, {
    cwd,
    env,
    // Its own process group. On Windows the same option would open console windows.
    detached: process.platform !== 'win32',
    windowsVerbatimArguments: verbatim,
    stdio: [
      input === undefined ? 'ignore' : 'pipe',
      relays[0]?.stdin ?? 'pipe',
      relays[1]?.stdin ?? 'pipe',
      gated ? 'pipe' : 'ignore',
    ],
  });
  watchdog.watch(child);
  // The command has its own copies now; ours would keep the relays from ever seeing the end.
  for (const relay of relays) relay.stdin?.destroy();
  send(child.stdio?.[3] as Writable | undefined, '\n');
  send(child.stdin, input);
  return child;
}

/** A command is free to exit without reading its input. */
function send(stream: Writable | null | undefined, text: string | undefined): void {
  stream?.on('error', () => {}).end(text);
}

async function waitForExit(
  child: ChildProcess,
  { timeoutMs, signal }: CommandOptions,
  watchdog: Watchdog,
): Promise<{ exitCode: number | null; stoppedBy?: 'time-limit' | 'abort' }> {
  let stoppedBy: 'time-limit' | 'abort' | undefined;
  const stop = (cause: typeof stoppedBy): void => {
    stoppedBy ??= cause;
    void watchdog.stop();
  };
  const abort = (): void => stop('abort');
  const timer = timeoutMs ? setTimeout(() => stop('time-limit'), Math.min(timeoutMs, LONGEST_TIMER_MS)) : undefined;
  signal?.addEventListener('abort', abort);
  try {
    const exitCode = await new Promise<number | null>((done, fail) => child.on('exit', done).on('error', fail));
    return { exitCode, stoppedBy };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

function waitForOutput(closed: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    // Timers run before reads, so on a busy machine the loop needs one more turn to empty the pipes.
    const timer = setTimeout(() => setImmediate(resolve), DRAIN_MS);
    void closed.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
