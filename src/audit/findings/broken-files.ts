import { findMergeClashes, findMergeProblems } from '../../engine/index.js';
import { isEditedByBoth } from '../../plan/decide.js';
import { readSides } from '../../plan/settle.js';
import { mapInBatches } from '../../system/batches.js';
import { isRegularFile } from '../../system/git/trees.js';
import { followChanges, type Observation, type Subject } from './subject.js';

/** Syntax errors, duplicates, dangling names and clashes that neither side had, in the files that both changed. */
export async function findBrokenFiles({ repo, plan, edits, unresolved }: Subject): Promise<Observation[]> {
  const follow = followChanges(edits);
  const shared = plan.files.filter((file) => isEditedByBoth(file) && !unresolved.has(file.path));
  const found = await mapInBatches(shared, async (file) => {
    const final = file.result && follow(file.result);
    if (!final || !isRegularFile(final) || final.oid === file.ours?.oid || final.oid === file.theirs?.oid) return [];
    const [input, result] = await Promise.all([readSides(repo, final.path, file), repo.objects.readBlob(final.oid)]);
    if (!input) return [];
    const problems =
      file.inspected?.oid === final.oid ? file.inspected.problems : await findMergeProblems(input, result);
    // In a file that is certainly broken, a clash would mostly say the same again.
    const clashes = problems.length > 0 || file.generated ? [] : findMergeClashes(input, result);
    return [...problems, ...clashes.map((clash) => ({ ...clash, kind: 'clashing-edits' as const }))].map(
      ({ kind, line, message }) => ({ kind, path: final.path, line, message }),
    );
  });
  return found.flat();
}
