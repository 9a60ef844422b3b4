import { appendFileSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Branch, Project } from '../../project/project.js';
import { readUpstreamUrl } from '../../project/remotes.js';
import { EXIT, ForklineError, refuse } from '../../system/errors.js';
import { writeAtomically } from '../../system/files/store.js';
import { removeNow } from '../../system/files/trash.js';
import { Git, withoutGitLocation } from '../../system/git/git.js';
import { readRemoteUrl, runOnRemote } from '../../system/git/remote.js';
import { openRepository, type Repository } from '../../system/git/repository.js';
import { isSameRepository } from '../../system/text/same-repository.js';
import { listForgeTokens } from './credentials.js';
import { parseRepository } from './gh.js';

/** Where an update goes. It is read before any of upstream's code runs. */
export interface Destination {
  url: string;
  /** For `gh --repo`. In a fork, gh would otherwise choose upstream. */
  repository?: string;
  objects: string;
  real: Branch;
  /** The remote's name for the real branch. */
  base: string;
  head: string;
  env: NodeJS.ProcessEnv;
}

export async function findPullRequestTarget(project: Project, real: Branch, head: string): Promise<Destination> {
  const { repo, target, upstream, env } = project;
  const remote = target.remote ?? 'origin';
  const written = await readRemoteUrl(repo, remote);
  const upstreamUrl = await readUpstreamUrl(project);
  const url = written && (await repo.git.text(['remote', 'get-url', '--push', '--', remote]));
  if (
    !written ||
    !url ||
    remote === upstream.remote ||
    [written, url].some((one) => isSameRepository(one, upstreamUrl))
  ) {
    throw refuse(
      'no-target-remote',
      `${written ? `"${remote}" is upstream` : `This clone has no remote called "${remote}"`}, so there is nowhere to push.`,
      'Name your own remote with --target-remote, or with target.remote in the manifest.',
    );
  }
  return {
    url: url.includes(':') ? url : resolve(repo.root, url),
    repository: parseRepository(written) ?? (env.GH_REPO || env.GITHUB_REPOSITORY),
    objects: join(repo.commonDir, 'objects'),
    real,
    base: target.branch ?? real.name,
    head,
    env: withoutGitLocation(env),
  };
}

/**
 * Runs `work` in a new, empty repository that borrows the checkout's objects and has one remote. Upstream's code has
 * run in the checkout and could have planted hooks or settings there, so git never runs there with the token.
 */
export async function withPushRepository<T>(
  destination: Destination,
  work: (pushRepo: Repository) => Promise<T>,
): Promise<T> {
  const { env, real, objects, url } = destination;
  const folder = mkdtempSync(join(tmpdir(), 'forkline-push-'));
  try {
    const git = new Git(folder, env);
    const format = real.commit.length === 64 ? 'sha256' : 'sha1';
    await git.run(['init', '--quiet', '--bare', '--template=', `--object-format=${format}`]);
    writeAtomically(join(folder, 'objects/info/alternates'), `${objects}\n`);
    appendFileSync(join(folder, 'config'), describeSettings(url, env));
    // GIT_DIR satisfies `safe.bareRepository=explicit`.
    return await work(await openRepository(folder, { ...env, GIT_DIR: folder }));
  } finally {
    removeNow(folder);
  }
}

function describeSettings(url: string, env: NodeJS.ProcessEnv): string {
  const usesGh = listForgeTokens(env).some((name) => !name.startsWith('GITLAB'));
  return [
    '[core]\nhooksPath = /dev/null\n[gc]\nauto = 0\n[maintenance]\nauto = false\n',
    `[remote "origin"]\nurl = ${JSON.stringify(url)}\n`,
    // The empty value drops other helpers, which would store the token. gh gives it only to its own hosts.
    usesGh ? '[credential]\nhelper =\nhelper = !gh auth git-credential\n' : '',
  ].join('');
}

/** The user's and the system's git settings, which apply in the temporary repository too. */
export function readOuterSettings(destination: Destination): Promise<string> {
  return withPushRepository(destination, (pushRepo) => pushRepo.git.text(['config', '-z', '--list']));
}

/** The remote's commit for the pull request's branch. Undefined when it has no such branch. */
export async function fetchHead(pushRepo: Repository, { head }: Destination): Promise<string | undefined> {
  const ref = `refs/heads/${head}`;
  const listing = await runOrExplain(pushRepo, ['ls-remote', 'origin', ref]);
  if (!listing.split('\n').some((line) => line.endsWith(`\t${ref}`))) return undefined;
  await runOrExplain(pushRepo, ['fetch', '--quiet', '--no-tags', 'origin', `+${ref}:refs/forkline/pushed`]);
  return pushRepo.git.text(['rev-parse', 'refs/forkline/pushed']);
}

/** The lease makes the push fail if anybody has pushed since `expected` was read. */
export async function pushHead(pushRepo: Repository, head: string, commit: string, expected = ''): Promise<void> {
  const ref = `refs/heads/${head}`;
  await runOrExplain(pushRepo, [
    'push',
    '--quiet',
    `--force-with-lease=${ref}:${expected}`,
    'origin',
    `${commit}:${ref}`,
  ]);
}

async function runOrExplain(pushRepo: Repository, args: string[]): Promise<string> {
  const { status, stdout, stderr } = await runOnRemote(pushRepo, args);
  if (status === 0) return stdout.toString('utf8');
  const hint = stderr.includes('stale info')
    ? 'Somebody pushed to the branch just now, and their work is untouched.'
    : /without .?workflows?.? (permission|scope)/.test(stderr)
      ? 'This token may not change workflows. Use one that may, or leave out --ci-files.'
      : "Check that GH_TOKEN, or git's own credentials, may write to the repository.";
  throw new ForklineError('push-failed', `Nothing was pushed: git ${args[0]} failed. git said: ${stderr}`, {
    hints: [hint],
    exitCode: EXIT.needsPerson,
  });
}
