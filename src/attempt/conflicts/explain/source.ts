import type { Plan, PlanFile } from '../../../plan/types.js';
import type { Project } from '../../../project/project.js';
import { readWorkFile } from '../../../system/files/work-tree.js';
import type { Repository } from '../../../system/git/repository.js';
import type { StoppedMerge } from '../open-conflict.js';

/** A merge with conflicts, and its files as they are now. */
export interface ConflictSource extends StoppedMerge {
  read(path: string): Promise<Buffer | undefined>;
  /** The paths that somebody has changed since the merge stopped. */
  edited: Set<string>;
}

/** The conflicts as the plan left them, for a merge that is in no checkout. */
export function readFromPlan(project: Project, plan: Plan): ConflictSource {
  const { repo } = project;
  return { project, checkout: repo, plan, edited: new Set(), read: (path) => repo.objects.readFile(plan.tree, path) };
}

/** The conflicts as they are on disk. */
export async function readFromCheckout(merge: StoppedMerge): Promise<ConflictSource> {
  const { checkout, plan } = merge;
  const edited = await listEditedSince(checkout, plan.tree);
  return { ...merge, edited, read: async (path) => readWorkFile(checkout.root, path) };
}

/** Only git knows the filters and line ends that make a file on disk differ from its blob. */
export async function listEditedSince(checkout: Repository, tree: string): Promise<Set<string>> {
  const diff = ['diff', '--name-only', '-z', '--no-renames', '--no-ext-diff', '--no-relative', '--ignore-submodules'];
  return new Set(await checkout.git.fields([...diff, tree, '--'], { config: ['diff.autoRefreshIndex=true'] }));
}

/** The plan's record of a conflict. When the sides renamed a file differently, its three paths share one record. */
export function findPlanFile({ files }: Plan, path: string): PlanFile {
  const isSplit = ({ base, ours, theirs }: PlanFile): boolean => {
    const names = new Set([base, ours, theirs].flatMap((entry) => entry?.path ?? []));
    return names.size === 3 && names.has(path);
  };
  return files.find(isSplit) ?? (files.find((file) => file.path === path) as PlanFile);
}
