import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { type Files, Folder, PROJECT } from './folder.js';
import { installOnce } from './install-once.js';

export { CLI, executable, type Files, Folder, link, PLAIN_PROCESSES, PROJECT } from './folder.js';

/** Numbered lines, with some replaced: `lines(9, { 2: 'ours' })`. */
export function lines(count: number, changes: Record<number, string> = {}, stem = 'line') {
  return Array.from({ length: count }, (_, i) => `${changes[i + 1] ?? `${stem} ${i + 1}`}\n`).join('');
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
    FORKLINE_TEST_NODE: process.execPath,
    TZ: 'UTC',
    // git starts sooner when it has no locale to load.
    LANG: 'C',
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

/** What `git fetch upstream` would leave in the fork, for one process where a fetch starts five. */
function copyNewCommit(from: Folder, to: Folder, commit: string) {
  for (const path of readdirSync(from.path('.git/objects'), { recursive: true, encoding: 'utf8' })) {
    const file = `.git/objects/${path}`;
    if (/^\w\w\/\w+$/.test(path) && !to.exists(file)) to.write({ [file]: readFileSync(from.path(file)) });
  }
  to.git('update-ref', '-m', 'fetch', 'refs/remotes/upstream/main', commit);
}

/** An upstream, and a fork of it with a committed manifest and forkline installed. */
export function createFork({ base, ours = {}, theirs, manifest = {}, install = true }: ForkSetup) {
  const sandbox = createSandbox();
  const upstream = createRepository(sandbox, 'upstream', base);
  sandbox.git('clone', '-q', '--origin', 'upstream', upstream.dir, 'fork');
  const fork = sandbox.at('fork');
  const written = manifest && { 'forkline.json': { upstream: { url: upstream.dir, branch: 'main' }, ...manifest } };
  fork.commit({ ...written, ...ours }, 'Customise');
  if (theirs) copyNewCommit(upstream, fork, upstream.commit(theirs, 'Update'));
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
