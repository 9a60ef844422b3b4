import type { Repository } from '../../system/git/repository.js';
import type { TreeEdit } from '../../system/git/write-tree.js';
import { isDataFile } from '../data/read-data.js';
import type { Decision } from '../decide.js';
import { findMergedPath } from '../pair-changes.js';
import { readSides } from '../settle.js';

/**
 * The edits to the two sides that carry out `keys`. Each decision notes what is dropped. Where the rule cannot be
 * carried out, merging could take what it forbids, so the file waits for a person.
 */
export async function editKeys(
  repo: Repository,
  decisions: Decision[],
): Promise<Record<'ours' | 'theirs', TreeEdit[]>> {
  const edits = { ours: [] as TreeEdit[], theirs: [] as TreeEdit[] };
  for (const decision of decisions) {
    const { action, rule, base, ours, theirs } = decision;
    if (!rule.keys || !ours || !theirs || (action !== 'merge' && action !== 'review')) continue;
    const path = findMergedPath(decision);
    if (theirs.oid === base?.oid || theirs.oid === ours.oid || !isDataFile(path)) continue;
    const input = await readSides(repo, path, decision);
    if (!input) continue;
    const sides = await (await import('./apply-keys.js')).applyKeys(input, rule.keys);
    if (!sides) {
      Object.assign(decision, { action: 'review', keysFailed: true });
      continue;
    }
    decision.dropped = sides.dropped;
    for (const { side } of sides.dropped) {
      const entry = side === 'ours' ? ours : theirs;
      edits[side].push({ path: entry.path, mode: entry.mode, content: sides[side] });
    }
  }
  return edits;
}
