import { stripComments } from '../../engine/index.js';
import { isOwnFile } from '../../project/manifest/own-files.js';
import { describePattern, findPattern } from '../../project/manifest/patterns.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import { mapInBatches } from '../../system/batches.js';
import { decodeText } from '../../system/text/decode.js';
import { keyOf, type Requirement } from '../preserve.js';
import { snapshotTree } from '../snapshots.js';
import type { Snapshot } from '../types.js';
import type { Observation, Subject } from './subject.js';

/** More than every comment of the known formats. A pattern that is still there without these needs no parser. */
const PERHAPS_COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|<!--[\s\S]*?(?:-->|$)|(?:\/\/|#)[^\n]*/g;

export interface Patterns {
  requirements: Requirement[];
  rules: RuleSet;
  /** The file in which each pattern was found, by `keyOf`. */
  foundIn: ReadonlyMap<string, string>;
}

async function isLiveIn(snapshot: Snapshot, path: string, { pattern }: Requirement): Promise<boolean> {
  const text = decodeText((await snapshot.read(path)) ?? Buffer.of())?.text ?? '';
  if (findPattern(pattern, [text]) === -1) return false;
  if (findPattern(pattern, [text.replace(PERHAPS_COMMENT, ' ')]) === 0) return true;
  return findPattern(pattern, [(await stripComments(path, text)) ?? text]) === 0;
}

/** mustPreserve patterns that the merge took out of the code, and that a comment still satisfies. */
export async function findCommentedPatterns(
  { repo, plan, tree, changes, unresolved }: Subject,
  patterns: Patterns,
): Promise<Observation[]> {
  const { requirements, rules, foundIn } = patterns;
  const [ours, result] = [snapshotTree(repo, plan.trees.ours), snapshotTree(repo, tree)];
  const changed = changes.flatMap(({ from }) => from?.path ?? []);
  const found = await mapInBatches(requirements, async (requirement): Promise<Observation[]> => {
    const { rule, pattern } = requirement;
    const path = foundIn.get(keyOf(requirement));
    if (!path || unresolved.has(path) || (await isLiveIn(result, path, requirement))) return [];
    const isLiveAmong = async (snapshot: Snapshot, paths: string[]): Promise<boolean> => {
      const inScope = paths.filter(
        (other) => !isOwnFile(other) && (!rule || rules.listNames(other).some(rule.matches)),
      );
      return (await mapInBatches(inScope, (other) => isLiveIn(snapshot, other, requirement))).includes(true);
    };
    // A pattern may well be a comment by design.
    if (!(await isLiveAmong(ours, changed)) || (await isLiveAmong(result, await result.list()))) return [];
    return [{ kind: 'commented-pattern', path, message: `holds ${describePattern(pattern)} only in a comment now` }];
  });
  return found.flat();
}
