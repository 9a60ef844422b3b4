import { readPackageKey, replacePackageKey } from '../project/manifest/package-key.js';
import type { RuleSet } from '../project/manifest/rule-set.js';
import { keepsOurs, mergesBoth, type Strategy } from '../project/manifest/strategies.js';
import { type MergeMessage, STAGE } from '../system/git/merge-tree.js';
import type { Repository } from '../system/git/repository.js';
import { isRegularFile } from '../system/git/trees.js';
import type { TreeEdit } from '../system/git/write-tree.js';
import type { Decision } from './decide.js';
import type { MergeDraft } from './draft.js';
import { findMergedPath } from './pair-changes.js';

const KEYS_FAILED =
  'keys was not applied: a version does not parse, has several documents, or nests those keys differently';

/** git follows folder moves, and so can change paths that no side named. The rules have the last word. */
export function enforceRules(draft: MergeDraft, rules: RuleSet, messages: MergeMessage[]): void {
  const strategyOf = (path: string): Strategy => rules.resolve(path).strategy;
  for (const { type, paths } of messages) {
    const [to, from] = paths;
    if (!to || !from || !/directory rename suggested|updated due to directory rename/.test(type)) continue;
    const movesForkFile = draft.changes.get(from)?.from !== undefined;
    if (!movesForkFile) continue;
    if ([from, to].every((path) => mergesBoth(strategyOf(path)))) {
      draft.carried.set(from, to);
    } else {
      draft.restore(from);
      draft.restore(to);
    }
  }
  for (const path of [...draft.changes.keys(), ...draft.conflicts.keys()]) {
    if (keepsOurs(strategyOf(path)) && !isDisplacedFile(draft, path)) draft.restore(path);
  }
}

/** When a folder takes a file's name, git moves the file to `name~<commit id>`. No rule is about that made-up path. */
function isDisplacedFile(draft: MergeDraft, path: string): boolean {
  return /~[0-9a-f]{40,64}$/.test(path) && draft.conflicts.has(path);
}

/** `review` makes a conflict of a file that merged. It keeps the merged text, so `git add` accepts it. */
export function holdForReview(draft: MergeDraft, decisions: Decision[]): void {
  for (const decision of decisions) {
    const path = findMergedPath(decision);
    if (decision.keysFailed) draft.notes.set(path, [KEYS_FAILED]);
    if (decision.action !== 'review' || draft.conflicts.has(path) || !draft.entryAt(path, decision.ours)) continue;
    const stages = (['base', 'ours', 'theirs'] as const).flatMap((side) => {
      const entry = decision[side];
      return entry ? [{ ...entry, path, stage: STAGE[side] }] : [];
    });
    draft.conflicts.set(path, { stages, kinds: [decision.keysFailed ? 'keys' : 'review'] });
  }
}

/**
 * A manifest may be a key of `package.json`. These edits keep upstream from changing that key or conflicting with it.
 * They build on `keyEdits`, which is what the `keys` rules made of upstream's files.
 */
export async function protectPackageKey(
  repo: Repository,
  decisions: Decision[],
  keyEdits: TreeEdit[],
): Promise<Record<'ours' | 'theirs', TreeEdit[]>> {
  const { action, base, ours, theirs } = decisions.find((decision) => decision.theirs?.path === 'package.json') ?? {};
  if (!theirs || !isRegularFile(theirs) || !(action === 'merge' || action === 'review' || action === 'accept')) {
    return { ours: [], theirs: [] };
  }
  // An accepted file gets the fork's key. A merged one gets the base's, so that git sees no change to it from upstream.
  const keySource = action === 'accept' ? ours : base;
  const key =
    keySource && isRegularFile(keySource) ? readPackageKey(await repo.objects.readBlob(keySource.oid)) : undefined;
  const edited = keyEdits.find((edit) => edit.path === theirs.path);
  const upstreams = edited && 'content' in edited ? edited.content : await repo.objects.readBlob(theirs.oid);
  const content = replacePackageKey(upstreams, key);
  const edits = content ? [{ path: theirs.path, mode: theirs.mode, content }] : [];
  return { ours: action === 'accept' ? edits : [], theirs: edits };
}
