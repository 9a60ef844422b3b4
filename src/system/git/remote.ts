import { once } from 'node:events';
import { type ForklineError, refuse } from '../errors.js';
import { redactUrls } from '../text/redact.js';
import { forgetConfig, readConfig } from './config.js';
import { describeGitFailure, type GitResult } from './git.js';
import { isShallow } from './history.js';
import type { Repository } from './repository.js';

export function branchPrefix(remote: string): string {
  return `refs/remotes/${remote}/`;
}

/** Upstream's tags are kept apart, so that they never collide with the fork's. */
export function tagPrefix(remote: string): string {
  return `refs/forkline/tags/${remote}/`;
}

export function readRemoteUrl(repo: Repository, remote: string): Promise<string | undefined> {
  return readConfig(repo, `remote.${remote}.url`);
}

export async function addRemote(repo: Repository, remote: string, url: string): Promise<void> {
  if (/^(-|ext::|fd::)/.test(url)) {
    throw refuse('bad-url', `"${url}" is not a repository URL.`, 'Give an https, ssh or file URL, or a path.');
  }
  await repo.git.run(['remote', 'add', '--no-tags', '--', remote, url]);
  forgetConfig(repo);
}

/** Runs a command that uses the network. Without a terminal it fails rather than waits for a password. */
export async function runOnRemote(repo: Repository, args: string[]): Promise<GitResult> {
  const { env } = repo.git;
  const unattended: NodeJS.ProcessEnv = {};
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    Object.assign(unattended, { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never' });
    Object.assign(unattended, { GIT_HTTP_LOW_SPEED_LIMIT: env.GIT_HTTP_LOW_SPEED_LIMIT ?? '1' });
    Object.assign(unattended, { GIT_HTTP_LOW_SPEED_TIME: env.GIT_HTTP_LOW_SPEED_TIME ?? '60' });
    if (!env.GIT_SSH_COMMAND && !env.GIT_SSH && !(await readConfig(repo, 'core.sshCommand'))) {
      unattended.GIT_SSH_COMMAND = 'ssh -o BatchMode=yes -o ConnectTimeout=30';
    }
  }
  const { tether } = await import('../process/watchdog.js');
  const child = repo.git.start(args, { env: unattended });
  // A transfer may stall for minutes, and would outlive a forkline that is killed.
  tether(child);
  child.stdin.end();
  const [stdout, stderr, [status]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, 'close'),
  ]);
  const message = redactUrls(Buffer.concat(stderr).toString('utf8').trim());
  return { status: status ?? 128, stdout: Buffer.concat(stdout), stderr: message };
}

const FETCH = ['fetch', '--quiet', '--no-tags', '--no-prune-tags', '--no-recurse-submodules', '--no-write-fetch-head'];

/** Fetches every branch and tag. The fork's own tags and branches are untouched. */
export async function fetchRemote(repo: Repository, remote: string): Promise<void> {
  const refspecs = [`+refs/heads/*:${branchPrefix(remote)}*`, `+refs/tags/*:${tagPrefix(remote)}*`];
  const args = [...FETCH, '--no-auto-gc', '--prune', '--update-shallow', '--refmap=', '--', remote, ...refspecs];
  const result = await runOnRemote(repo, args);
  if (result.status !== 0) throw describeRemoteFailure(remote, result.stderr);
}

/** Completes a shallow clone's history from whichever of `remotes` has it. */
export async function deepen(repo: Repository, remotes: string[]): Promise<void> {
  for (const remote of remotes) {
    if (isShallow(repo) && (await readRemoteUrl(repo, remote))) {
      await runOnRemote(repo, [...FETCH, '--no-prune', '--unshallow', '--', remote]);
    }
  }
}

/** Asks the remote which branch its HEAD names. */
export async function askDefaultBranch(repo: Repository, remote: string): Promise<string | undefined> {
  const result = await runOnRemote(repo, ['ls-remote', '--symref', '--', remote, 'HEAD']);
  if (result.status !== 0) throw describeRemoteFailure(remote, result.stderr);
  return /^ref: refs\/heads\/(\S+)\tHEAD$/m.exec(result.stdout.toString('utf8'))?.[1];
}

const NEEDS_CREDENTIALS =
  /could not read (Username|Password)|Authentication failed|Permission denied \(|Host key verification|error: 40[13]/i;

const LOCAL_FAILURE = /\.lock': File exists|No space left on device|Disk quota exceeded/;

export function describeRemoteFailure(remote: string, stderr: string): ForklineError {
  const said = stderr.split('\n').filter(Boolean).slice(0, 3).join(' ');
  if (LOCAL_FAILURE.test(stderr)) return describeGitFailure(['fetch'], { status: 1, stdout: Buffer.of(), stderr });
  if (NEEDS_CREDENTIALS.test(stderr)) {
    return refuse(
      'upstream-needs-credentials',
      `The remote "${remote}" asks for a password or key that git could not give. git said: ${said}`,
      `Set up a credential helper or an SSH key until \`git fetch ${remote}\` works without a prompt.`,
    );
  }
  return refuse(
    'upstream-unreachable',
    `The remote "${remote}" is unreachable. git said: ${said}`,
    `Check the network, and the URL that \`git remote get-url ${remote}\` shows.`,
    'To go on with what was fetched before, add --no-fetch.',
  );
}
