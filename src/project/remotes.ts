import { readRemoteUrl } from '../system/git/remote.js';
import { stripCredentials } from '../system/text/redact.js';
import { findFurtherTemplate } from './folder.js';
import type { Project } from './project.js';

/** A remote that publishes skills, as branches whose names start with `prefix`. */
export interface SkillSource {
  remote: string;
  url?: string;
  prefix: string;
}

/** Upstream first, then the manifest's further remotes, whose skills are for the first template. */
export function listSkillSources({ upstream, manifest }: Project): SkillSource[] {
  const { prefix = 'skill/', remotes = [] } = manifest.skills ?? {};
  const isFurther = findFurtherTemplate(manifest, upstream.remote) !== undefined;
  // `skills` means the folder `skills/`; `skill-` is whole as it is.
  const addSlash = (start: string): string => (/[\p{L}\p{N}]$/u.test(start) ? `${start}/` : start);
  return [{ remote: upstream.remote, url: upstream.url, prefix }, ...(isFurther ? [] : remotes)].map((source) => ({
    ...source,
    prefix: addSlash(source.prefix ?? prefix),
  }));
}

/** The remotes that upstream's commits and skills come from, the main one first. */
export function listUpstreamRemotes(project: Project): string[] {
  return [...new Set(listSkillSources(project).map((source) => source.remote))];
}

/** Upstream's URL in this clone, or in the manifest where the clone lacks the remote. */
export async function readUpstreamUrl({ repo, upstream }: Project): Promise<string | undefined> {
  return (await readRemoteUrl(repo, upstream.remote)) ?? upstream.url;
}

/** Upstream's URL as `FETCH_HEAD` spells it: without a user, a final slash or `.git`. */
export async function readFetchedUrl({ repo, upstream }: Project): Promise<string | undefined> {
  const result = await repo.git.attempt(['remote', 'get-url', '--', upstream.remote]);
  if (result.status !== 0) return undefined;
  return stripCredentials(result.stdout.toString('utf8').trim())
    .replace(/^([a-z+]+:\/\/)?[^/@]+@/i, '$1')
    .replace(/\/*(\.git)?\/*$/, '');
}
