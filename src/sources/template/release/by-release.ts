import { type Project, readState } from '../../../project/project.js';
import { readRemoteUrl } from '../../../system/git/remote.js';
import { RELEASE_PACK } from './keep-release.js';

/** The release last taken, if the project takes its releases from folders or tarballs and has no upstream remote. */
export async function findHandedRelease({ repo, upstream }: Project, ours: string): Promise<string | undefined> {
  if (upstream.url || !(await repo.objects.read(`${ours}:${RELEASE_PACK}`))) return undefined;
  if (await readRemoteUrl(repo, upstream.remote)) return undefined;
  return (await readState(repo, ours)).upstream?.commit;
}
