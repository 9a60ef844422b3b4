import { spawn, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { askRunner, askRunnerAsync, usesRunner } from './processes/ask-runner.js';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(PROJECT, 'dist/cli.js');

/** For `folder.with`: the CLI and its hooks each get a process of their own, as they do for users. */
export const PLAIN_PROCESSES = { FORKLINE_PROCESSES: 'plain' };

/** Path to content. `null` deletes; an object is written as JSON, unless it is `link(...)` or `executable(...)`. */
export type Files = Record<string, string | Buffer | null | object>;

const KIND = Symbol('kind');
export const link = (target: string) => ({ [KIND]: 'link', content: target });
export const executable = (content: string) => ({ [KIND]: 'executable', content });

function toResult({ status, stdout, stderr }) {
  return {
    status,
    stdout,
    stderr,
    output: stdout + stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** A folder that commands run in, with the sandbox's environment. */
export class Folder {
  constructor(
    readonly dir: string,
    readonly env: NodeJS.ProcessEnv,
  ) {}

  /** Another folder, relative to this one or absolute. */
  at(path: string) {
    return new Folder(path.startsWith('/') ? path : join(this.dir, path), this.env);
  }

  with(env: NodeJS.ProcessEnv) {
    return new Folder(this.dir, { ...this.env, ...env });
  }

  path(file: string) {
    return join(this.dir, file);
  }

  run(program: string, args: string[], input?: string) {
    if (usesRunner(this.env)) return toResult(askRunner({ program, args, cwd: this.dir, env: this.env, input }));
    const result = spawnSync(program, args, {
      cwd: this.dir,
      env: this.env,
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (result.error) throw result.error;
    return toResult(result);
  }

  /** git that may fail. */
  tryGit(...args: string[]) {
    return this.run('git', args);
  }

  /** git that must succeed; gives its output without the final newline. */
  git(...args: string[]) {
    const result = this.tryGit(...args);
    if (result.status !== 0) throw new Error(`git ${args.join(' ')} failed:\n${result.output}`);
    return result.stdout.replace(/\n$/, '');
  }

  /** The built CLI, in a process that is kept between commands. Where the process is the point, use `PLAIN_PROCESSES`. */
  forkline(...args: string[]) {
    if (!this.canShareProcess()) return this.run(process.execPath, [CLI, ...args]);
    return toResult(askRunner({ args, cwd: this.dir, env: this.env }));
  }

  /** For a command that talks to a server in the test's own process. */
  async forklineAsync(...args: string[]) {
    if (!this.canShareProcess()) return this.start(...args).done;
    return toResult(await askRunnerAsync({ args, cwd: this.dir, env: this.env }));
  }

  /** Node reads its options only when it starts. */
  private canShareProcess() {
    return usesRunner(this.env) && !this.env.NODE_OPTIONS;
  }

  /** The CLI in a process of its own, which runs beside the test and can be killed. */
  start(...args: string[]) {
    const child = spawn(process.execPath, [CLI, ...args], {
      cwd: this.dir,
      env: this.env,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
    const done = new Promise((resolve) => child.on('close', (status) => resolve(toResult({ status, ...output }))));
    return { child, done: done as Promise<ReturnType<typeof toResult>> };
  }

  write(files: Files) {
    const entries = Object.entries(files);
    for (const [file] of entries.filter(([, value]) => value === null))
      rmSync(this.path(file), { recursive: true, force: true });
    for (const [file, value] of entries.filter(([, value]) => value !== null)) {
      const path = this.path(file);
      mkdirSync(dirname(path), { recursive: true });
      rmSync(path, { recursive: true, force: true });
      if (value[KIND] === 'link') symlinkSync(value.content, path);
      else if (value[KIND]) writeFileSync(path, value.content);
      else
        writeFileSync(
          path,
          typeof value === 'string' || Buffer.isBuffer(value) ? value : `${JSON.stringify(value, null, 2)}\n`,
        );
      if (value[KIND] === 'executable') chmodSync(path, 0o755);
    }
    return this;
  }

  /** Writes the files, commits everything, and gives the commit's id. */
  commit(files: Files = {}, message = 'Change') {
    this.write(files);
    this.git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '-m', message);
    return this.readBranchFile() ?? this.head();
  }

  /** The commit of the current branch, without starting git. It works only where git's files are in the usual places. */
  private readBranchFile() {
    try {
      if (!this.env.GIT_DIR) return this.read(`.git/${this.read('.git/HEAD').replace('ref: ', '').trim()}`).trim();
    } catch {}
  }

  head(ref = 'HEAD') {
    return this.git('rev-parse', ref);
  }

  read(file: string) {
    return readFileSync(this.path(file), 'utf8');
  }

  exists(file: string) {
    return existsSync(this.path(file));
  }

  /** `git status --porcelain`; empty when clean. */
  status() {
    return this.git('status', '--porcelain');
  }

  /** A commit's files as path to `mode id`, without the state file. */
  tree(ref = 'HEAD') {
    const entries = this.git('ls-tree', '-r', '-z', ref).split('\0').filter(Boolean);
    const pairs = entries.map((entry) => [entry.slice(entry.indexOf('\t') + 1), entry.slice(0, entry.indexOf('\t'))]);
    return Object.fromEntries(pairs.filter(([path]) => path !== '.forkline/state.json'));
  }
}
