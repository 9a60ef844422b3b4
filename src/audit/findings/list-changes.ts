import type { Plan } from '../../plan/types.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, diffTrees } from '../../system/git/trees.js';

/** How `tree` differs from the fork's, renames included. Where the plan knows them all, git need not look for them again. */
export async function listChanges(repo: Repository, plan: Plan, tree: string): Promise<Change[]> {
  const known = tree === plan.tree && pairRenames(await diffTrees(repo, plan.trees.ours, tree), plan);
  return known || diffTrees(repo, plan.trees.ours, tree, { renames: true });
}

/** Undefined when a file is gone that upstream neither moved nor deleted. */
function pairRenames(changes: Change[], plan: Plan): Change[] | undefined {
  const planned = new Map(plan.files.map((file) => [file.ours?.path, file]));
  const added = new Map(changes.flatMap(({ from, to }) => (to && !from ? [[to.path, to] as const] : [])));
  const paired: Change[] = [];
  for (const { from, to } of changes) {
    if (!from) continue;
    const file = to ? undefined : planned.get(from.path);
    const moved = file?.result && added.get(file.result.path);
    if (!to && !moved && (!file || file.theirs)) return undefined;
    if (moved) added.delete(moved.path);
    paired.push({ from, to: to ?? moved });
  }
  return [...paired, ...Array.from(added.values(), (to) => ({ to }))];
}
