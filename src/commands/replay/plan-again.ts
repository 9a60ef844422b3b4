import { findBase } from '../../plan/base.js';
import { planInFolder } from '../../plan/plan-in-folder.js';
import type { Plan } from '../../plan/types.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import { STATE_VERSION } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { treeOf } from '../../system/git/history.js';
import { mergeCommits, mergeTrees, type TreeMerge } from '../../system/git/merge-tree.js';
import type { PastMerge } from './past-merges.js';

/** Plans a past merge under today's rules. Undefined when it had no base, as when it first joined two histories. */
export async function planAgain(project: Project, { ours, theirs }: PastMerge): Promise<Plan | undefined> {
  const { repo, rules, upstream } = project;
  // Several folders may follow one template, and then only the state file tells their bases apart.
  const state = upstream.into ? await readRemoteState(project, ours) : { version: STATE_VERSION };
  const base = await findBase(repo, ours, theirs, state);
  if (!base) return undefined;
  const read = (treeish: string): Promise<string> =>
    upstream.into ? readUpstreamTree(project, treeish) : treeOf(repo, treeish);
  return planInFolder(project, {
    commits: { base: base.commit, ours, theirs },
    trees: { base: await read(base.tree), ours: await treeOf(repo, ours), theirs: await read(theirs) },
    labels: { base: 'base', ours: 'fork', theirs: 'upstream' },
    natural: true,
    rules,
  });
}

/** What git alone makes of the same merge. It knows nothing of a template's folder, so there it gets the plan's trees. */
export function mergeWithGitAlone({ repo }: Project, { into, commits, trees }: Plan): Promise<TreeMerge> {
  return into ? mergeTrees(repo, trees) : mergeCommits(repo, commits.ours, commits.theirs);
}
