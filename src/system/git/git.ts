import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { EXIT, errnoOf, ForklineError, refuse } from '../errors.js';
import { splitFields } from '../text/path-bytes.js';
import { redactUrls } from '../text/redact.js';

export interface GitOptions {
  input?: string | Uint8Array;
  env?: NodeJS.ProcessEnv;
  /** `-c` settings, as `name=value`. */
  config?: string[];
}

export interface GitResult {
  status: number;
  stdout: Buffer;
  stderr: string;
}

/** What git sets for hooks, and what would misdirect a command in another folder. */
const LOCATION = /^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR)$/;
/** What would change the meaning of our arguments, or make our own merges look like the user's. */
const INTERFERING = /^(GITHEAD_|GIT_(REFLOG_ACTION|EXTERNAL_DIFF|DIFF_OPTS|\w+_PATHSPECS)$)/;

function omit(env: NodeJS.ProcessEnv, names: RegExp): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !names.test(name)));
}

/** An environment for commands that run in another checkout. */
export function withoutGitLocation(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return omit(env, LOCATION);
}

/** The one place that starts git. Arguments never pass through a shell. */
export class Git {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  private readonly running = new Set<Promise<GitResult>>();

  constructor(cwd: string, env: NodeJS.ProcessEnv) {
    this.cwd = cwd;
    // FORKLINE=0 keeps our own driver and hooks out of our own commands.
    this.env = { ...omit(env, INTERFERING), FORKLINE: '0', LANGUAGE: 'en', GIT_OPTIONAL_LOCKS: '0' };
  }

  start(args: string[], options: GitOptions = {}): ChildProcessWithoutNullStreams {
    const settings = (options.config ?? []).flatMap((setting) => ['-c', setting]);
    const env = options.env ? { ...this.env, ...options.env } : this.env;
    const child = spawn('git', [...settings, ...args], { cwd: this.cwd, env, windowsHide: true });
    // git may exit before it has read its input; its status tells why.
    child.stdin.on('error', () => {});
    return child;
  }

  /** Runs git, and returns its exit status instead of throwing on a failure. */
  attempt(args: string[], options: GitOptions = {}): Promise<GitResult> {
    const result: Promise<GitResult> = this.collect(args, options).finally(() => this.running.delete(result));
    this.running.add(result);
    return result;
  }

  /** Waits for every command, also those that nobody awaits because another that ran beside them has failed. */
  async finishRunning(): Promise<void> {
    do {
      await Promise.allSettled(this.running);
      // Whoever awaited one of them may go on to start the next.
      await setImmediate();
    } while (this.running.size > 0);
  }

  private collect(args: string[], options: GitOptions): Promise<GitResult> {
    return new Promise((resolve, reject) => {
      const child = this.start(args, options);
      const stdout: Buffer[] = [];
      const stderr: Buffer[] = [];
      child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
      child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
      child.on('error', (error) => reject(describeStartFailure(error)));
      child.on('close', (status) => {
        const message = redactUrls(Buffer.concat(stderr).toString('utf8').trim());
        resolve({ status: status ?? 128, stdout: Buffer.concat(stdout), stderr: message });
      });
      child.stdin.end(options.input);
    });
  }

  /** Blocks until git has answered. For a quick question in code that cannot wait for a promise. */
  succeeds(args: string[]): boolean {
    return spawnSync('git', args, { cwd: this.cwd, env: this.env, stdio: 'ignore', windowsHide: true }).status === 0;
  }

  async run(args: string[], options?: GitOptions): Promise<Buffer> {
    const result = await this.attempt(args, options);
    if (result.status !== 0) throw describeGitFailure(args, result);
    return result.stdout;
  }

  /** Output without its final newline. */
  async text(args: string[], options?: GitOptions): Promise<string> {
    return (await this.run(args, options)).toString('utf8').replace(/\n$/, '');
  }

  async lines(args: string[], options?: GitOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\n').filter(Boolean);
  }

  /** The fields of `-z` output. */
  async fields(args: string[], options?: GitOptions): Promise<string[]> {
    return splitFields(await this.run(args, options));
  }

  /** For questions that git answers with status 1 when there is no answer. */
  async ask(args: string[], options?: GitOptions): Promise<string | undefined> {
    const result = await this.attempt(args, options);
    if (result.status > 1) throw describeGitFailure(args, result);
    return result.status === 0 ? result.stdout.toString('utf8').replace(/\n$/, '') : undefined;
  }
}

export function describeStartFailure(error: Error): Error {
  return errnoOf(error) === 'ENOENT'
    ? refuse('git-missing', 'git was not found on PATH.', 'Install git 2.38 or later.')
    : error;
}

export function describeGitFailure(args: string[], result: GitResult): ForklineError {
  const config = /could not lock config file (.+): File exists/.exec(result.stderr)?.[1];
  const lock = config ? `${config}.lock` : /Unable to create '(.+\.lock)': File exists/.exec(result.stderr)?.[1];
  if (lock) {
    return new ForklineError('git-locked', `Another git process holds ${lock}, or was killed while it did.`, {
      hints: [`If no git command is running, delete ${lock} and run this command again.`],
      exitCode: EXIT.needsPerson,
    });
  }
  return new ForklineError('git-failed', `git ${args[0]} failed: ${result.stderr || `status ${result.status}`}`, {
    hints: ['Mend what git names, then run this command again.'],
    exitCode: EXIT.fault,
  });
}
