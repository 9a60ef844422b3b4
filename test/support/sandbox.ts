import { spawn, spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { installOnce } from './install-once.js';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(PROJECT, 'dist/cli.js');

/** Path to content. `null` deletes; an object is written as JSON, unless it is `link(...)` or `executable(...)`. */
export type Files = Record<string, string | Buffer | null | object>;

const KIND = Symbol('kind');
export const link = (target: string) => ({ [KIND]: 'link', content: target });
export const executable = (content: string) => ({ [KIND]: 'executable', content });

/** Numbered lines, with some replaced: `lines(9, { 2: 'ours' })`. */
export function lines(count: number, changes: Record<number, string> = {}, stem = 'line') {
  return Array.from({ length: count }, (_, i) => `${changes[i + 1] ?? `${stem} ${i + 1}`}\n`).join('');
}

function toResult(status, stdout, stderr) {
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
    const result = spawnSync(program, args, {
      cwd: this.dir,
      env: this.env,
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (result.error) throw result.error;
    return toResult(result.status, result.stdout, result.stderr);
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

  forkline(...args: string[]) {
    return this.run(process.execPath, [CLI, ...args]);
  }

  /** For a command that runs beside the test, or that talks to a server in the test's own process. */
  start(...args: string[]) {
    const child = spawn(process.execPath, [CLI, ...args], {
      cwd: this.dir,
      env: this.env,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
    const done = new Promise((resolve) =>
      child.on('close', (status) => resolve(toResult(status, output.stdout, output.stderr))),
    );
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
    return this.head();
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

/** A temporary folder with its own home and git configuration. It is removed when the test ends. */
export function createSandbox(): Folder {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'forkline-test-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  const env = {
    PATH: process.env.PATH,
    HOME: join(dir, 'home'),
    TMPDIR: join(dir, 'tmp'),
    GIT_CONFIG_NOSYSTEM: '1',
    TZ: 'UTC',
    LANG: 'C.UTF-8',
    // From version 22, Node would otherwise compile the CLI afresh into each sandbox's own TMPDIR.
    NODE_COMPILE_CACHE: join(PROJECT, 'node_modules/.cache/forkline-tests'),
  };
  const config =
    '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\ntemplateDir =\n[pull]\nrebase = false\n[maintenance]\nauto = false\n[gc]\nauto = 0\n[core]\nfsync = none\n';
  return new Folder(dir, env).write({ 'home/.gitconfig': config, 'tmp/.keep': '' });
}

export function createRepository(sandbox: Folder, name: string, files?: Files, ...initFlags: string[]) {
  sandbox.git('init', '-q', ...initFlags, name);
  const repository = sandbox.at(name);
  if (files) repository.commit(files, 'Start');
  return repository;
}

export interface ForkSetup {
  /** Upstream's first commit. */
  base: Files;
  /** The fork's own commit. */
  ours?: Files;
  /** Upstream's next commit, already fetched. */
  theirs?: Files;
  /** Added to `forkline.json`; `null` writes no manifest. */
  manifest?: object | null;
  /** Default: true. */
  install?: boolean;
}

/** An upstream, and a fork of it with a committed manifest and forkline installed. */
export function createFork({ base, ours = {}, theirs, manifest = {}, install = true }: ForkSetup) {
  const sandbox = createSandbox();
  const upstream = createRepository(sandbox, 'upstream', base);
  sandbox.git('clone', '-q', '--origin', 'upstream', upstream.dir, 'fork');
  const fork = sandbox.at('fork');
  const written = manifest && { 'forkline.json': { upstream: { url: upstream.dir, branch: 'main' }, ...manifest } };
  fork.commit({ ...written, ...ours }, 'Customise');
  if (theirs) {
    upstream.commit(theirs, 'Update');
    fork.git('fetch', '-q', 'upstream');
  }
  if (install) installOnce(sandbox, fork, manifest, Object.keys({ ...base, ...ours }));
  return { sandbox, upstream, fork };
}

/** A bare `origin` that has the fork's `main`. */
export function addOrigin(sandbox: Folder, fork: Folder) {
  const origin = createRepository(sandbox, 'origin.git', undefined, '--bare');
  fork.git('remote', 'add', 'origin', origin.dir);
  fork.git('push', '-q', '--no-verify', '-u', 'origin', 'main');
  return origin;
}
