import type { Plan } from '../../plan/types.js';
import { hasTransforms, loadTransformer } from '../../plan/upstream-tree.js';
import type { Project } from '../../project/project.js';
import { type ForklineError, refuse } from '../../system/errors.js';
import { findMergeBases, isShallow } from '../../system/git/history.js';
import { diffTrees } from '../../system/git/trees.js';
import { listSome } from '../../system/text/words.js';

/**
 * Refuses a plain `git merge` that cannot end in the plan. The driver and the hooks put contents right, but git
 * chooses the parents by itself, and pairs files by upstream's own paths.
 */
export async function requireFitForGit(project: Project, plan: Plan): Promise<void> {
  const { repo, manifest } = project;
  const { ours, theirs } = plan.commits;
  const label = plan.labels.theirs;
  if (manifest.history === 'squash') {
    throw needUpgrade(`it would bring in the history of ${label}, and the manifest says "history": "squash"`);
  }
  const [own] = await findMergeBases(repo, theirs, [ours]);
  if (!own) {
    const cause = isShallow(repo)
      ? 'this clone is too shallow to show what it shares'
      : 'this project shares no history';
    throw needUpgrade(`${cause} with ${label}, and git cannot use the recorded base`);
  }
  if (!hasTransforms(project)) return;
  const [transformer, changes] = await Promise.all([loadTransformer(project), diffTrees(repo, own, theirs)]);
  // A new file in a left-out folder merges cleanly, and is then taken out again.
  const strays = changes.flatMap(({ from, to }) => {
    if (!to) return [];
    return (transformer.excludes(to.path) ? from : transformer.path(to.path) !== to.path) ? [to.path] : [];
  });
  if (strays.length > 0) {
    throw needUpgrade(`${label} changes paths that the manifest's transforms rename or leave out: ${listSome(strays)}`);
  }
}

/** Any hook may be the first to say this, so it does not claim that git has not begun. */
function needUpgrade(reason: string): ForklineError {
  return refuse(
    'needs-upgrade',
    `A plain \`git merge\` cannot do this: ${reason}.`,
    'Run `forkline upgrade` instead (for a skill, `forkline skills add <name>`), after `git merge --abort` if the merge has begun.',
  );
}
