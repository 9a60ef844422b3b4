import { findBase } from '../../plan/base.js';
import { planMerge } from '../../plan/plan-merge.js';
import type { Step, StepHandler } from '../../plan/step.js';
import { isRegenerated } from '../../project/manifest/strategies.js';
import type { Branch } from '../../project/project.js';
import { isAncestor, treeOf } from '../../system/git/history.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import { editTree, placeAt } from '../../system/git/write-tree.js';
import { isLockfile } from '../../system/packages/lockfiles.js';

export interface CatchUpStep extends Step {
  kind: 'catch-up';
  branch: Branch;
}

/** Merges what the real branch gained during the attempt. Both sides are the fork's, so no rule applies. */
export const catchUp: StepHandler<CatchUpStep> = async ({ project, head, start }, { branch }) => {
  const { repo } = project;
  if (await isAncestor(repo, branch.commit, head)) return {};
  const base = (await findBase(repo, head, branch.commit, { version: 1 })) ?? {
    commit: start,
    tree: await treeOf(repo, start),
  };
  // Lockfiles and generated files are never merged: the real branch's version is taken, and validation regenerates it.
  const regenerated = (await diffTrees(repo, base.tree, branch.commit)).filter((change) => {
    const { strategy, regenerate } = project.rules.resolve(pathOf(change));
    return regenerate !== undefined || (isLockfile(pathOf(change)) && isRegenerated(strategy));
  });
  const edits = regenerated.map((change) => placeAt(pathOf(change), change.from));
  const ours = await editTree(repo, await treeOf(repo, head), edits);
  const plan = await planMerge(repo, {
    commits: { base: base.commit, ours: head, theirs: branch.commit },
    trees: { base: base.tree, ours, theirs: await treeOf(repo, branch.commit) },
    labels: { base: 'base', ours: 'upgrade', theirs: branch.name },
  });
  return { change: { plan, message: `Merge new commits from ${branch.name}`, parents: [branch.commit] } };
};
