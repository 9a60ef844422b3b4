import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Project } from '../../project/project.js';
import { fetchUpstream, resolveTarget, type Target } from '../../project/upstream.js';
import { refuse } from '../../system/errors.js';
import { forgetConfig } from '../../system/git/config.js';
import { addRemote, readRemoteUrl } from '../../system/git/remote.js';
import { stripCredentials } from '../../system/text/redact.js';
import { isSameRepository } from '../../system/text/same-repository.js';

/** Makes a local path absolute, so that it works from any folder. A real URL is returned unchanged. */
export function anchorUrl(url: string, folder: string): string {
  return existsSync(resolve(folder, url)) ? resolve(folder, url) : url;
}

/** Adds and fetches the remote. If the fetch fails, a remote that it just added is removed again. */
export async function connect(project: Project, given: string | undefined): Promise<{ url: string; target: Target }> {
  const { repo, upstream } = project;
  const existing = await readRemoteUrl(repo, upstream.remote);
  const url = given ?? existing ?? upstream.url;
  if (!url) {
    throw refuse(
      'no-upstream',
      `There is no remote called "${upstream.remote}", and no URL was given.`,
      'forkline init <url>',
      'For a template that has no repository: forkline init --from-dir <the release you started from>',
    );
  }
  if (existing && !isSameRepository(anchorUrl(existing, repo.root), anchorUrl(url, repo.root))) {
    throw refuse(
      'remote-exists',
      `The remote "${upstream.remote}" already points to ${stripCredentials(existing)}. Nothing was changed.`,
      'To use it, run `forkline init` without a URL.',
      `To change it, run \`git remote set-url ${upstream.remote} <url>\`; to add another, pass --upstream-remote <name>.`,
    );
  }
  if (!existing) await addRemote(repo, upstream.remote, url);
  try {
    await fetchUpstream(project, { relearn: true });
    return { url, target: await resolveTarget(project, { fetched: true }) };
  } catch (error) {
    if (!existing) await repo.git.attempt(['remote', 'remove', upstream.remote]);
    forgetConfig(repo);
    throw error;
  }
}
