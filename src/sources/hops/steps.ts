import type { StepHandlers } from '../../plan/step.js';
import type { Project } from '../../project/project.js';
import type { Target } from '../../project/upstream.js';
import { refuse } from '../../system/errors.js';
import { branchPrefix } from '../../system/git/remote.js';
import { HOP_FOLDERS } from './folders.js';
import type { HopOptions, HopRequest, HopStep } from './types.js';

export const hopSteps: StepHandlers = {
  hop: async () => (await import('./take-hop.js')).takeHop,
};

/** The steps that follow the merge of `target`. Adds to the project's notices. */
export async function listHopSteps(
  project: Project,
  request: HopRequest,
  options: HopOptions & { exclude?: string[] },
): Promise<HopStep[]> {
  if (project.manifest.hops === false) {
    if (!options.hopsOnly) return [];
    const message = `${project.manifestFile} turns hops off. Nothing was changed.`;
    throw refuse('hops-off', message, 'Take "hops": false out of it, or leave out --hops-only.');
  }
  const sources = await findSources(project, request.target);
  if (sources.length === 0 && !options.hopsOnly) return [];
  const { chooseHops } = await import('./choose-hops.js');
  return chooseHops(project, { ...request, sources }, options);
}

/** The commits that have hops. A hop is often written after its release is tagged, so the branch's tip counts too. */
async function findSources({ repo, upstream }: Project, target: Target): Promise<string[]> {
  const tip = target.branch && (await repo.objects.read(branchPrefix(upstream.remote) + target.branch));
  const commits = [...new Set([target.commit, ...(tip ? [tip.oid] : [])])];
  const folders = await Promise.all(
    commits.map((commit) => Promise.all(HOP_FOLDERS.map((folder) => repo.objects.read(`${commit}:${folder}`)))),
  );
  return commits.filter((_, i) => folders[i]?.some((folder) => folder?.type === 'tree'));
}
