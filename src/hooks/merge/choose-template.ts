import type { Plan } from '../../plan/types.js';
import { listTemplateFolders } from '../../project/folder.js';
import type { CommonOptions } from '../../project/options.js';
import { loadProject, type Project } from '../../project/project.js';
import { listRefs } from '../../system/git/history.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { listSome } from '../../system/text/words.js';
import { describeNeedsUpgrade } from './fit-for-git.js';
import type { Heads } from './incoming.js';

/** The project, set to follow whichever of the manifest's templates is being merged. Pass the plan if there is one. */
export async function loadIncomingProject(
  repo: Repository,
  heads: Heads,
  options: CommonOptions,
  plan?: Plan,
): Promise<Project> {
  const project = await loadProject(repo, heads.ours, options);
  const { manifest, env } = project;
  if (!manifest.upstreams || options.upstreamRemote || env.UPSTREAM_REMOTE) return project;

  const remotes: string[] = [];
  for (const remote of [project.upstream.remote, ...Object.keys(manifest.upstreams)]) {
    const prefixes = [branchPrefix(remote), tagPrefix(remote)];
    if ((await listRefs(repo, prefixes, `--contains=${heads.theirs}`, '--count=1')).length > 0) remotes.push(remote);
  }
  // Two folders may follow the same template, and only the name then tells which was meant.
  const folders = listTemplateFolders(manifest);
  const meant = remotes.find((remote) =>
    plan ? folders.get(remote) === plan.into : heads.name?.replace(/^(refs\/)?remotes\//, '').startsWith(`${remote}/`),
  );
  if (!meant && remotes.length > 1) {
    throw describeNeedsUpgrade(`this commit belongs to ${listSome(remotes)} alike, and no remote's branch was named`);
  }
  return loadProject(repo, heads.ours, { ...options, upstreamRemote: meant ?? remotes[0] });
}
