import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type ForklineError, refuse } from '../errors.js';
import { Git, withoutGitLocation } from './git.js';
import { ObjectReader } from './object-reader.js';

/** One checkout of a git repository. */
export interface Repository {
  /** The top of the work tree; the git directory when the repository is bare. */
  root: string;
  /** This checkout's own git directory. */
  gitDir: string;
  /** The git directory that all linked worktrees share. */
  commonDir: string;
  /** Where forkline keeps caches, logs, reports and journals. */
  dataDir: string;
  bare: boolean;
  git: Git;
  objects: ObjectReader;
}

const LOCATE = ['rev-parse', '--path-format=absolute', '--is-bare-repository', '--git-dir', '--git-common-dir'];

export async function openRepository(cwd: string, env: NodeJS.ProcessEnv = process.env): Promise<Repository> {
  if (!existsSync(cwd)) {
    throw refuse('no-such-folder', `The folder ${cwd} does not exist.`, 'Check the -C option and REPO_DIR.');
  }
  const found = await new Git(cwd, env).attempt([...LOCATE, '--show-toplevel']);
  const [bare, gitDir, commonDir, top] = found.stdout.toString('utf8').split('\n');
  if (!gitDir || !commonDir || (!top && bare !== 'true')) throw describeMissingRepository(cwd, found.stderr);
  return describeRepository({ gitDir, commonDir, top }, env);
}

/** For a hook or a driver. git starts them at the top of a work tree that it has opened, so it need not be asked again. */
export async function openHookRepository(cwd: string, env: NodeJS.ProcessEnv = process.env): Promise<Repository> {
  const gitDir = join(cwd, '.git');
  const usual = !env.GIT_DIR && !env.GIT_WORK_TREE && !env.GIT_COMMON_DIR && existsSync(join(gitDir, 'objects'));
  return usual ? describeRepository({ gitDir, commonDir: gitDir, top: cwd }, env) : openRepository(cwd, env);
}

function describeRepository(
  { gitDir, commonDir, top }: { gitDir: string; commonDir: string; top?: string },
  env: NodeJS.ProcessEnv,
): Repository {
  const root = top || gitDir;
  // A relative GIT_DIR was meant for the folder we started in.
  const git = new Git(root, env.GIT_DIR ? { ...env, GIT_DIR: gitDir, ...(top && { GIT_WORK_TREE: top }) } : env);
  const dataDir = join(commonDir, 'forkline');
  return { root, gitDir, commonDir, dataDir, bare: !top, git, objects: new ObjectReader(git) };
}

const otherCheckouts = new WeakMap<Repository, Map<string, Repository>>();

/** Another checkout of the same repository. Each is opened once, until `closeCheckout`. */
export async function openCheckout(repo: Repository, folder: string): Promise<Repository> {
  if (folder === repo.root) return repo;
  const opened = otherCheckouts.get(repo) ?? new Map<string, Repository>();
  otherCheckouts.set(repo, opened);
  const checkout = opened.get(folder) ?? (await openRepository(folder, withoutGitLocation(repo.git.env)));
  opened.set(folder, checkout);
  return checkout;
}

/** Call this before a checkout's folder is removed. */
export function closeCheckout(repo: Repository, folder: string): void {
  otherCheckouts.get(repo)?.get(folder)?.objects.close();
  otherCheckouts.get(repo)?.delete(folder);
}

function describeMissingRepository(cwd: string, stderr: string): ForklineError {
  if (/not a git repository|must be run in a work tree/i.test(stderr)) {
    return refuse(
      'not-a-repository',
      `${cwd} is not in a git work tree.`,
      "Run this in your fork's checkout, or name it with -C <dir>.",
    );
  }
  return refuse('repository-unreadable', `git cannot open ${cwd}: ${stderr}`, 'Mend what git names, and try again.');
}

/** Undefined when git is new enough; otherwise the version found. */
export async function findOutdatedGit(git: Git): Promise<string | undefined> {
  const version = await git.text(['version']);
  const [major = 0, minor = 0] = (/(\d+)\.(\d+)/.exec(version) ?? []).slice(1).map(Number);
  return major > 2 || (major === 2 && minor >= 38) ? undefined : version;
}
