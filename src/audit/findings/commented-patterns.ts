import { stripComments } from '../../engine/index.js';
import { isNamedManifest, isOwnFile } from '../../project/manifest/own-files.js';
import { describePattern, findPattern } from '../../project/manifest/patterns.js';
import { mapInBatches } from '../../system/batches.js';
import { decodeText } from '../../system/text/decode.js';
import { keyOf, type Requirement } from '../preserve.js';
import { snapshotTree } from '../snapshots.js';
import type { Snapshot } from '../types.js';
import type { Observation, Subject } from './subject.js';

/** Matches every comment in the known formats, and some code too. A pattern found outside these needs no parser. */
const PERHAPS_COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|<!--[\s\S]*?(?:-->|$)|(?:\/\/|#)[^\n]*/g;

/** True when the file holds the pattern outside its comments. */
async function isInCode(snapshot: Snapshot, path: string, { pattern }: Requirement): Promise<boolean> {
  const text = decodeText((await snapshot.read(path)) ?? Buffer.of())?.text ?? '';
  if (findPattern(pattern, [text]) === -1) return false;
  if (findPattern(pattern, [text.replace(PERHAPS_COMMENT, ' ')]) === 0) return true;
  return findPattern(pattern, [(await stripComments(path, text)) ?? text]) === 0;
}

/** mustPreserve patterns that the merge took out of the code, and that a comment still satisfies. */
export async function findCommentedPatterns(subject: Subject): Promise<Observation[]> {
  const { repo, manifest, plan, tree, changes, unresolved, patterns } = subject;
  const { requirements, rules } = patterns;
  const foundIn = await patterns.foundIn;
  const ours = snapshotTree(repo, plan.trees.ours);
  const result = snapshotTree(repo, tree);
  const changed = changes.flatMap(({ from }) => from?.path ?? []);
  const found = await mapInBatches(requirements, async (requirement): Promise<Observation[]> => {
    const { rule, pattern } = requirement;
    const path = foundIn.get(keyOf(requirement));
    if (!path || unresolved.has(path) || (await isInCode(result, path, requirement))) return [];
    const isInCodeOfAny = async (snapshot: Snapshot, paths: string[]): Promise<boolean> => {
      const inScope = paths.filter(
        (other) =>
          !isOwnFile(other) &&
          !isNamedManifest(manifest, other) &&
          (!rule || rules.listNames(other).some(rule.matches)),
      );
      return (await mapInBatches(inScope, (other) => isInCode(snapshot, other, requirement))).includes(true);
    };
    // A pattern may well be a comment by design.
    if (!(await isInCodeOfAny(ours, changed)) || (await isInCodeOfAny(result, await result.list()))) return [];
    return [{ kind: 'commented-pattern', path, message: `holds ${describePattern(pattern)} only in a comment now` }];
  });
  return found.flat();
}
