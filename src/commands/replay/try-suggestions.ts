import { composeEdits, type Edits } from '../../attempt/conflicts/choose/compose-edits.js';
import { explainConflicts } from '../../attempt/conflicts/explain/explain.js';
import { readFromPlan } from '../../attempt/conflicts/explain/source.js';
import type { Plan } from '../../plan/types.js';
import type { Project } from '../../project/project.js';
import { isSuggestedThroughout } from '../../report/conflicts/outline.js';
import { ForklineError } from '../../system/errors.js';
import { pickChoices, SUGGESTED } from '../resolve/pick-choices.js';

/** What `resolve --take suggested` would make of each conflict that it finishes. Undefined stands for a deleted file. */
export async function trySuggestions(project: Project, plan: Plan): Promise<Map<string, Buffer | undefined>> {
  const source = readFromPlan(project, plan);
  const results = new Map<string, Buffer | undefined>();
  for (const conflict of (await explainConflicts(source, plan.conflicts)).filter(isSuggestedThroughout)) {
    const { path } = conflict;
    const edits = await composeEdits(source, pickChoices([conflict], SUGGESTED, undefined)).catch(ignoreRefusal);
    const entry = edits?.entries.get(path);
    if (edits) results.set(path, entry ? await project.repo.objects.readBlob(entry.oid) : edits.contents.get(path));
  }
  return results;
}

function ignoreRefusal(error: unknown): Edits | undefined {
  if (error instanceof ForklineError && error.code === 'bad-choice') return undefined;
  throw error;
}
