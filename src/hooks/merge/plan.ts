import { checkMerge } from '../../audit/check-merge.js';
import { isBlocked, type Verdict } from '../../audit/types.js';
import type { Sides } from '../../engine/types.js';
import { isEditedByBoth } from '../../plan/decide.js';
import { hasGitsOwnSides } from '../../plan/driver-bypass.js';
import { recallPlan, rememberPlan, type ServedFile } from '../../plan/merge-cache.js';
import { describeRegenerateCommands } from '../../plan/notices.js';
import { findMergedPath, listNames, pairChanges } from '../../plan/pair-changes.js';
import { planUpstream } from '../../plan/plan-upstream.js';
import type { FileVersions, Plan } from '../../plan/types.js';
import type { CommonOptions } from '../../project/options.js';
import type { Project } from '../../project/project.js';
import { findMergeBases } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, isRegularFile } from '../../system/git/trees.js';
import { loadIncomingProject } from './choose-template.js';
import { requireFitForGit } from './fit-for-git.js';
import { listSubtreeSides } from './in-folder.js';
import { type Heads, identifyIncoming } from './incoming.js';

/** A plain `git merge` of upstream, with the plan for its result. */
export interface PlainMerge {
  project: Project;
  plan: Plan;
}

/** Returns undefined when forkline has no part in the merge: there is no manifest, or it is not from upstream. */
export async function planPlainMerge(
  repo: Repository,
  heads: Heads,
  options: CommonOptions,
): Promise<PlainMerge | undefined> {
  const project = await loadIncomingProject(repo, heads, options);
  const incoming = project.manifestFile && (await identifyIncoming(project, heads));
  const plan = incoming && (await planUpstream(project, { ours: heads.ours, ...incoming }));
  if (!plan) return undefined;
  await requireFitForGit(project, plan);
  plan.notices.push(...describeRegenerateCommands(project));
  return { project, plan };
}

/** Like `planPlainMerge`, but reuses the plan if an earlier hook of this merge saved one. */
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
    return { project: await loadIncomingProject(repo, heads, options, plan), plan };
  }
  const merge = await planPlainMerge(repo, heads, options);
  if (merge) rememberPlan(repo, merge.plan);
  return merge;
}

export function checkPlan({ project, plan }: PlainMerge): Promise<Verdict> {
  return checkMerge(project, { plans: [plan], tree: plan.tree, unresolved: plan.conflicts });
}

/** What is known about the `git merge` that the plan is for. */
export interface MergeProcess {
  /** git's process id. */
  owner?: string;
  /** True unless it is known to have no strategy and no `-X` option. */
  mayHaveOptions: boolean;
  /** The files that git will merge without the driver. */
  bypassed: string[];
}

/** Saves the plan and each file's merged content, so that the sh launchers can answer git without starting Node. */
export async function publishPlan(
  merge: PlainMerge,
  { owner, mayHaveOptions, bypassed }: MergeProcess,
): Promise<Verdict | undefined> {
  const { project, plan } = merge;
  const [files, verdict] = await Promise.all([
    listServedFiles(merge, new Set(bypassed)),
    plan.conflicts.length === 0 ? checkPlan(merge) : undefined,
  ]);
  // With options, git's result may not be the plan's, so it has to be checked again before it is committed.
  const ready = verdict && !isBlocked(verdict) && !mayHaveOptions;
  // On Windows, or as a container's first process, git's process id shows as 1, which does not identify this merge.
  const contents = { files, ready, verdict, owner: owner === '1' ? undefined : owner };
  rememberPlan(project.repo, plan, contents);
  return verdict;
}

async function listServedFiles({ project, plan }: PlainMerge, bypassed: Set<string>): Promise<ServedFile[]> {
  const { repo } = project;
  const conflicts = new Set(plan.conflicts);
  const results = new Map(plan.files.flatMap((file) => listNames(file).map((name) => [name, file.result] as const)));
  const driverPairs = (await listPairsAsGitSeesThem(project, plan)).filter(
    (pair) =>
      !bypassed.has(findMergedPath(pair)) &&
      isEditedByBoth(pair) &&
      isRegularFile(pair.ours) &&
      isRegularFile(pair.theirs),
  );
  const files = driverPairs.map(async (pair): Promise<ServedFile[]> => {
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

/** The versions that git will hand to the driver. */
async function listPairsAsGitSeesThem(project: Project, plan: Plan): Promise<FileVersions[]> {
  const { repo } = project;
  const { ours, theirs } = plan.commits;
  const [gitBase] = await findMergeBases(repo, theirs, [ours]);
  if (!gitBase || (await hasGitsOwnSides(repo, plan))) return plan.files;
  const pairsOf = async (trees: Sides<string>): Promise<FileVersions[]> => {
    const [upstreamChanges, forkChanges] = await Promise.all([
      diffTrees(repo, trees.base, trees.theirs, { renames: true }),
      diffTrees(repo, trees.base, trees.ours, { renames: true }),
    ]);
    return pairChanges(upstreamChanges, forkChanges);
  };
  // git moves upstream into the folder only with `-X subtree`, so the driver has to be ready for both merges.
  const asSubtree = plan.into ? await pairsOf(await listSubtreeSides(project, plan)) : [];
  return [...(await pairsOf({ base: gitBase, ours, theirs })), ...asSubtree];
}
