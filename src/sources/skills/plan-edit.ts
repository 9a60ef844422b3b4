import { planInFolder } from '../../plan/plan-in-folder.js';
import type { Plan } from '../../plan/types.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import { traceMovedRules } from '../../project/follow-rules.js';
import type { State } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { treeOf } from '../../system/git/history.js';
import { withoutAccepting } from './rules.js';

export interface Side {
  commit: string;
  tree: string;
  label: string;
}

/** Plans the change between two of upstream's trees on the fork: a skill going out, or coming back. */
export async function planEdit(
  project: Project,
  { ours, from, to, state }: { ours: string; from: Side; to: Side; state: State },
): Promise<Plan> {
  const [base, theirs, tree, moved] = await Promise.all([
    readUpstreamTree(project, from.tree),
    readUpstreamTree(project, to.tree),
    treeOf(project.repo, ours),
    traceMovedRules(project, ours),
  ]);
  const plan = await planInFolder(project, {
    commits: { base: from.commit, ours, theirs: to.commit },
    trees: { base, ours: tree, theirs },
    labels: { base: from.label, ours: 'fork', theirs: to.label },
    rules: withoutAccepting(project.manifest).follow(moved),
    record: () => state,
  });
  plan.renames.unshift(...moved);
  return plan;
}
