import { readPackageKey, replacePackageKey } from '../project/manifest/package-key.js';
import { keepsOurs, type RuleSet } from '../project/manifest/rule-set.js';
import type { MergeMessage } from '../system/git/merge-tree.js';
import type { Repository } from '../system/git/repository.js';
import { isRegularFile } from '../system/git/trees.js';
import type { TreeEdit } from '../system/git/write-tree.js';
import type { Decision } from './decide.js';
import type { MergeDraft } from './draft.js';
import { findMergedPath } from './pair-changes.js';

/** git follows folder moves, and so can change paths that no side named. The rules have the last word. */
export function enforceRules(draft: MergeDraft, rules: RuleSet, messages: MergeMessage[]): void {
  const strategyOf = (path: string): ReturnType<RuleSet['resolve']>['strategy'] => rules.resolve(path).strategy;
  for (const { type, paths } of messages) {
    const [to, from] = paths;
    if (!to || !from || !/directory rename suggested|updated due to directory rename/.test(type)) continue;
    const movesForkFile = draft.changes.get(from)?.from !== undefined;
    if (
      movesForkFile &&
      [from, to].some((path) => keepsOurs(strategyOf(path)) || strategyOf(path) === 'accept-upstream')
    ) {
      draft.restore(from);
      draft.restore(to);
    }
  }
  for (const path of [...draft.changes.keys(), ...draft.conflicts.keys()]) {
    if (keepsOurs(strategyOf(path)) && !isRenamedIn(draft, path)) draft.restore(path);
  }
}

/** A path that git made up, to hold a file that a folder displaced, is no path of the project's. */
function isRenamedIn(draft: MergeDraft, path: string): boolean {
  return /~[0-9a-f]{40,64}$/.test(path) && draft.conflicts.has(path);
}

/** `review` makes a conflict of a file that merged. It keeps the merged text, so `git add` accepts it. */
export function holdForReview(draft: MergeDraft, decisions: Decision[]): void {
  for (const decision of decisions) {
    const path = findMergedPath(decision);
    if (decision.action !== 'review' || draft.conflicts.has(path) || !draft.entryAt(path, decision.ours)) continue;
    const sides = [decision.base, decision.ours, decision.theirs];
    const stages = sides.flatMap((entry, i) => (entry ? [{ ...entry, path, stage: i + 1 }] : []));
    draft.conflicts.set(path, { stages, kinds: ['review'] });
  }
}

/** A manifest may live in `package.json`. Upstream's side gets the fork's, so that the key neither changes nor conflicts. */
export async function protectPackageKey(
  repo: Repository,
  decisions: Decision[],
): Promise<Record<'ours' | 'theirs', TreeEdit[]>> {
  const { action, base, ours, theirs } = decisions.find((decision) => decision.theirs?.path === 'package.json') ?? {};
  if (!theirs || !isRegularFile(theirs) || !(action === 'merge' || action === 'review' || action === 'accept')) {
    return { ours: [], theirs: [] };
  }
  // Accepted, the file is upstream's with the fork's key. Merged, upstream is made to have left the key alone.
  const keeper = action === 'accept' ? ours : base;
  const key = keeper && isRegularFile(keeper) ? readPackageKey(await repo.objects.readBlob(keeper.oid)) : undefined;
  const content = replacePackageKey(await repo.objects.readBlob(theirs.oid), key);
  const edits = content ? [{ path: theirs.path, mode: theirs.mode, content }] : [];
  return { ours: action === 'accept' ? edits : [], theirs: edits };
}
