import { listRefs } from '../system/git/history.js';
import { tagPrefix } from '../system/git/remote.js';
import type { Repository } from '../system/git/repository.js';
import type { Project } from './project.js';

export interface Release {
  tag: string;
  /** The tag as a semantic version, without its `v`. */
  version: string;
  commit: string;
  stable: boolean;
}

/** Upstream's version tags as last fetched, oldest version first. */
export function listReleases({ repo, upstream }: Project): Promise<Release[]> {
  return listVersionTags(repo, tagPrefix(upstream.remote));
}

/** The release with this version, however its tag is spelt: `0.5.0` finds `v0.5.0`, and the other way round. */
export async function findRelease(project: Project, name: string): Promise<Release | undefined> {
  const bare = (tag: string): string => tag.replace(/^v/i, '');
  return (await listReleases(project)).find(({ tag }) => bare(tag) === bare(name));
}

/** For a template's author: the version tags of this repository itself. */
export function listOwnReleases(repo: Repository): Promise<Release[]> {
  return listVersionTags(repo, 'refs/tags/');
}

async function listVersionTags(repo: Repository, prefix: string): Promise<Release[]> {
  const { compareVersions, parseVersion } = await import('./versions.js');
  const releases = (await listRefs(repo, [prefix])).flatMap(({ name, commit }) => {
    const tag = name.slice(prefix.length);
    const version = parseVersion(tag);
    return version ? [{ tag, version, commit, stable: !version.includes('-') }] : [];
  });
  return releases.sort((a, b) => compareVersions(a.version, b.version));
}
