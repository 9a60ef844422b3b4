import { type Project, readState } from '../../../project/project.js';
import { focusOnUpstream } from '../../../project/remote-state.js';
import { readRemoteUrl } from '../../../system/git/remote.js';
import { nameReleasePack } from './keep-release.js';

/** The release last taken, if the project takes its releases from folders or tarballs and has no upstream remote. */
export async function findHandedRelease(project: Project, ours: string): Promise<string | undefined> {
  const { repo, upstream } = project;
  if (upstream.url || !(await repo.objects.read(`${ours}:${nameReleasePack(project)}`))) return undefined;
  if (await readRemoteUrl(repo, upstream.remote)) return undefined;
  return (await focusOnUpstream(project, await readState(repo, ours))).upstream?.commit;
}
