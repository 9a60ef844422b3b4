import { checkMerge } from '../../audit/check-merge.js';
import { isBlocked, type Verdict } from '../../audit/types.js';
import { isEditedByBoth } from '../../plan/decide.js';
import { recallPlan, rememberPlan, type ServedFile } from '../../plan/merge-cache.js';
import { findMergedPath, listNames, pairChanges } from '../../plan/pair-changes.js';
import { planUpstream } from '../../plan/plan-upstream.js';
import type { FileVersions, Plan } from '../../plan/types.js';
import type { CommonOptions } from '../../project/options.js';
import { loadProject, type Project } from '../../project/project.js';
import { findMergeBases, treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, isRegularFile } from '../../system/git/trees.js';
import { requireFitForGit } from './fit-for-git.js';
import { type Heads, identifyIncoming } from './incoming.js';

/** A plain `git merge` of upstream, with the plan that it must end in. */
export interface PlainMerge {
  project: Project;
  plan: Plan;
}

/** Undefined when the merge is git's alone: there is no manifest, or it is not from upstream. */
export async function planPlainMerge(
  repo: Repository,
  heads: Heads,
  options: CommonOptions,
): Promise<PlainMerge | undefined> {
  const project = await loadProject(repo, heads.ours, options);
  const incoming = project.manifestFile && (await identifyIncoming(project, heads));
  const plan = incoming && (await planUpstream(project, { ours: heads.ours, ...incoming }));
  if (!plan) return undefined;
  await requireFitForGit(project, plan);
  return { project, plan };
}

/** As `planPlainMerge`, but takes the plan that an earlier hook of this merge left. */
export async function recallPlainMerge(
  repo: Repository,
  heads: Heads,
  options: CommonOptions,
): Promise<PlainMerge | undefined> {
  const plan = recallPlan(repo);
  if (
    plan?.commits.ours === heads.ours &&
    plan.commits.theirs === heads.theirs &&
    (await repo.objects.read(plan.tree))
  ) {
    return { project: await loadProject(repo, heads.ours, options), plan };
  }
  const merge = await planPlainMerge(repo, heads, options);
  if (merge) rememberPlan(repo, merge.plan);
  return merge;
}

export function checkPlan({ project, plan }: PlainMerge): Promise<Verdict> {
  return checkMerge(project, { plans: [plan], tree: plan.tree, unresolved: plan.conflicts });
}

/** Leaves the plan, and the driver's answer for every file, where the launchers find them. */
export async function publishPlan(
  merge: PlainMerge,
  owner: string | undefined,
  bypassed: string[],
): Promise<Verdict | undefined> {
  const { project, plan } = merge;
  const [files, verdict] = await Promise.all([
    listServedFiles(merge, new Set(bypassed)),
    plan.conflicts.length === 0 ? checkPlan(merge) : undefined,
  ]);
  // git run by Windows, or first in a container, has no process id that tells it apart.
  const contents = { files, ready: verdict && !isBlocked(verdict), verdict, owner: owner === '1' ? undefined : owner };
  rememberPlan(project.repo, plan, contents);
  return verdict;
}

async function listServedFiles({ project: { repo }, plan }: PlainMerge, bypassed: Set<string>): Promise<ServedFile[]> {
  const conflicts = new Set(plan.conflicts);
  const results = new Map(plan.files.flatMap((file) => listNames(file).map((name) => [name, file.result] as const)));
  const asked = (await listGitsPairs(repo, plan)).filter(
    (pair) =>
      !bypassed.has(findMergedPath(pair)) &&
      isEditedByBoth(pair) &&
      isRegularFile(pair.ours) &&
      isRegularFile(pair.theirs),
  );
  const files = asked.map(async (pair): Promise<ServedFile[]> => {
    const { ours, theirs } = pair as Required<FileVersions>;
    const result = results.get(ours.path) ?? ours;
    const content = await repo.objects.readBlob(result.oid);
    // git names a renamed file by its new path, whichever side renamed it.
    return listNames({ ours, theirs }).map((path) => ({
      path,
      content,
      conflict: conflicts.has(result.path),
      ids: [ours.oid, theirs.oid],
    }));
  });
  return (await Promise.all(files)).flat();
}

/** The files as git pairs them. After a squash-merged upgrade its base is older than the plan's, and it knows no transforms. */
async function listGitsPairs(repo: Repository, plan: Plan): Promise<FileVersions[]> {
  const { base, ours, theirs } = plan.commits;
  const [own] = await findMergeBases(repo, theirs, [ours]);
  const [baseTree, theirTree] = await Promise.all([treeOf(repo, base), treeOf(repo, theirs)]);
  if (!own || (own === base && plan.trees.base === baseTree && plan.trees.theirs === theirTree)) return plan.files;
  const [upstreamChanges, forkChanges] = await Promise.all(
    [theirs, ours].map((side) => diffTrees(repo, own, side, { renames: true })),
  );
  return pairChanges(upstreamChanges ?? [], forkChanges ?? []);
}
