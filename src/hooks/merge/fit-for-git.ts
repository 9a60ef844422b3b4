import type { Plan } from '../../plan/types.js';
import { hasTransforms, loadTransformer } from '../../plan/upstream-tree.js';
import type { Project } from '../../project/project.js';
import { type ForklineError, refuse } from '../../system/errors.js';
import { findMergeBases, isShallow } from '../../system/git/history.js';
import { diffTrees } from '../../system/git/trees.js';
import { listSome } from '../../system/text/words.js';

/**
 * Refuses a plain `git merge` that could not produce the planned result. The driver and the hooks can correct file
 * contents, but git chooses the commit's parents itself, and matches files by upstream's untransformed paths.
 */
export async function requireFitForGit(project: Project, plan: Plan): Promise<void> {
  const { repo, manifest } = project;
  const { ours, theirs } = plan.commits;
  const label = plan.labels.theirs;
  if (manifest.history === 'squash') {
    throw describeNeedsUpgrade(`it would bring in the history of ${label}, and the manifest says "history": "squash"`);
  }
  const [gitBase] = await findMergeBases(repo, theirs, [ours]);
  if (!gitBase) {
    const cause = isShallow(repo)
      ? 'this clone is too shallow to show what it shares'
      : 'this project shares no history';
    throw describeNeedsUpgrade(`${cause} with ${label}, and git cannot use the recorded base`);
  }
  if (!hasTransforms(project)) return;
  const [transformer, changes] = await Promise.all([loadTransformer(project), diffTrees(repo, gitBase, theirs)]);
  // A new file in an excluded folder is no problem: git merges it cleanly, and a hook then removes it.
  const transformedPaths = changes.flatMap(({ from, to }) => {
    if (!to) return [];
    if (transformer.excludes(to.path)) return from ? [to.path] : [];
    return transformer.path(to.path) !== to.path ? [to.path] : [];
  });
  if (transformedPaths.length > 0) {
    throw describeNeedsUpgrade(
      `${label} changes paths that the manifest's transforms rename or leave out: ${listSome(transformedPaths)}`,
    );
  }
}

/**
 * The hint mentions `git merge --abort` because any hook can raise this, including one that runs after git has begun.
 */
export function describeNeedsUpgrade(reason: string): ForklineError {
  return refuse(
    'needs-upgrade',
    `A plain \`git merge\` cannot do this: ${reason}.`,
    'Run `forkline upgrade` instead (for a skill, `forkline skills add <name>`), after `git merge --abort` if the merge has begun.',
  );
}
