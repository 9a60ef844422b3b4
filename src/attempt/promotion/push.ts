import type { Project } from '../../project/project.js';
import { readUpstreamUrl } from '../../project/remotes.js';
import type { Problem } from '../../report/result.js';
import { readConfig } from '../../system/git/config.js';
import { readRemoteUrl, runOnRemote } from '../../system/git/remote.js';
import { stripCredentials } from '../../system/text/redact.js';
import { isSameRepository } from '../../system/text/same-repository.js';
import { quoteForShell } from '../../system/text/words.js';
import { beginPush, finishPush } from '../journal/transitions.js';
import type { Attempt } from '../journal/types.js';

interface PushTarget {
  remote: string;
  branch: string;
  /** The `git push` that a person can run instead. */
  command: string;
}

/** Finds where to push the real branch. A remote with upstream's URL is used only if it was named as the target. */
export async function findPushTarget(project: Project, name: string): Promise<PushTarget | undefined> {
  const { repo, target, upstream } = project;
  const keys = [`branch.${name}.pushRemote`, 'remote.pushDefault', `branch.${name}.remote`];
  const configured = await Promise.all(keys.map((key) => readConfig(repo, key)));
  const upstreamUrl = await readUpstreamUrl(project);
  let remote = target.remote;
  for (const candidate of [...configured, 'origin']) {
    if (remote || !candidate || candidate === upstream.remote) continue;
    const url = (await readConfig(repo, `remote.${candidate}.pushUrl`)) ?? (await readRemoteUrl(repo, candidate));
    if (url && !isSameRepository(url, upstreamUrl)) remote = candidate;
  }
  if (!remote) return undefined;
  const branch = target.branch ?? name;
  const words = [stripCredentials(remote), branch === name ? name : `${name}:${branch}`];
  return { remote, branch, command: `git push ${words.map(quoteForShell).join(' ')}` };
}

/** Pushes exactly the promoted commit, never with force. */
export async function pushPromotion(project: Project, attempt: Attempt<'promoted'>): Promise<Problem | undefined> {
  const { repo } = project;
  const pushTarget = await findPushTarget(project, attempt.real.name);
  if (!pushTarget) {
    return {
      code: 'push-failed',
      message: 'Promoted, but not pushed: this clone has no remote of your own, and upstream is never the default.',
      hints: ['Add yours with `git remote add <name> <url>`, and name it as target.remote in the manifest.'],
    };
  }
  const { remote, branch, command } = pushTarget;
  const shown = stripCredentials(remote);
  project.progress(`Pushing to ${shown}`);
  beginPush(repo, attempt);
  const refspec = `${attempt.promotion.after}:refs/heads/${branch}`;
  const { status, stderr } = await runOnRemote(repo, ['push', '--quiet', '--', remote, refspec]);
  finishPush(repo, attempt, status === 0);
  if (status === 0) return undefined;
  const behind = /\((fetch first|non-fast-forward)\)/.test(stderr);
  const pull = `git pull --no-rebase ${quoteForShell(shown)} ${quoteForShell(branch)}`;
  return {
    code: 'push-failed',
    message: behind
      ? `Promoted, but not pushed: ${branch} on ${shown} has commits that you lack. forkline never forces a push.`
      : `Promoted, but the push to ${shown} failed. git said: ${stderr}`,
    hints: [behind ? `${pull} && ${command}` : `Once that is mended: ${command}`],
  };
}
