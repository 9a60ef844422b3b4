import type { State } from '../project/manifest/state.js';
import type { Project } from '../project/project.js';
import { listTree } from '../system/git/trees.js';
import { editTree, placeAt, type TreeEdit } from '../system/git/write-tree.js';
import type { Base } from './base.js';
import type { AdjustedSides, SidesRequest } from './sides.js';
import { hasTransforms, readUpstreamTree, transformsOf } from './upstream-tree.js';

/** Upstream's two trees, corrected for what the state file says was picked early, skipped or left out. */
export async function adjustSides(project: Project, request: SidesRequest): Promise<AdjustedSides> {
  const { state } = request;
  const { notices, ...trees } = await readSides(project, request);
  if (!state.picks?.length && !state.skips?.length) return { ...trees, notices, forgetPassed: (same) => same };
  const adjusted = await (await import('./picks/apply-records.js')).applyRecords(project, request, trees);
  return { ...adjusted, notices: [...notices, ...adjusted.notices] };
}

async function readSides(project: Project, request: SidesRequest): Promise<Omit<AdjustedSides, 'forgetPassed'>> {
  const read = async (one: Project): Promise<{ base: string; theirs: string }> => ({
    base: await readBaseTree(one, request.base, request.state),
    theirs: await readUpstreamTree(one, request.target),
  });
  if (!hasTransforms(project)) return { ...(await read(project)), notices: [] };
  const { fitSidesToFork } = await import('./transforms/fit-to-fork.js');
  return fitSidesToFork(project.repo, transformsOf(project) ?? {}, request, (transforms) =>
    read({ ...project, manifest: { ...project.manifest, upstreams: undefined, transforms } }),
  );
}

/** The base as the fork took it: after transforms, and without the changes that were left out. */
export async function readBaseTree(project: Project, base: Base, state: State): Promise<string> {
  return restoreDeferred(project, await readUpstreamTree(project, base.tree), state.deferred ?? {});
}

/** A path that was left out merges from the version the fork last took, so its change is offered again. */
async function restoreDeferred(project: Project, tree: string, deferred: Record<string, string>): Promise<string> {
  const edits: TreeEdit[] = [];
  for (const commit of new Set(Object.values(deferred))) {
    const taken = await listTree(project.repo, await readUpstreamTree(project, commit));
    const entries = new Map(taken.map((entry) => [entry.path, entry]));
    const paths = Object.keys(deferred).filter((path) => deferred[path] === commit);
    edits.push(...paths.map((path) => placeAt(path, entries.get(path))));
  }
  return editTree(project.repo, tree, edits);
}
