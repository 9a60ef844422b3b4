import { findMergeProblems } from '../../engine/index.js';
import { isEditedByBoth } from '../../plan/decide.js';
import { readSides } from '../../plan/settle.js';
import { mapInBatches } from '../../system/batches.js';
import { isRegularFile } from '../../system/git/trees.js';
import { followChanges, type Observation, type Subject } from './subject.js';

/** Syntax errors, duplicates and dangling names that neither side had, in the files that both changed. */
export async function findBrokenFiles({ repo, plan, edits, unresolved }: Subject): Promise<Observation[]> {
  const follow = followChanges(edits);
  const shared = plan.files.filter((file) => isEditedByBoth(file) && !unresolved.has(file.path));
  const found = await mapInBatches(shared, async (file) => {
    const final = file.result && follow(file.result);
    if (!final || !isRegularFile(final) || final.oid === file.ours?.oid || final.oid === file.theirs?.oid) return [];
    let problems = file.inspected?.oid === final.oid ? file.inspected.problems : undefined;
    if (!problems) {
      const input = await readSides(repo, final.path, file);
      problems = input ? await findMergeProblems(input, await repo.objects.readBlob(final.oid)) : [];
    }
    return problems.map(({ kind, line, message }) => ({ kind, path: final.path, line, message }));
  });
  return found.flat();
}
