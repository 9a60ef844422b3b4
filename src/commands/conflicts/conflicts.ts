import { explainConflicts } from '../../attempt/conflicts/explain/explain.js';
import type { ExplainedConflict } from '../../report/conflicts/types.js';
import { findStop } from '../shared/find-stop.js';
import { selectConflicts } from '../shared/select-conflicts.js';
import type { AttemptOptions } from '../upgrade/finish.js';

export interface ConflictsOptions extends AttemptOptions {
  /** Files, folders or globs. Default: every open conflict. */
  paths?: string[];
}

export interface ConflictsResult {
  /** The attempt's temporary branch. Null in a plain merge. */
  branch: string | null;
  /** The folder that holds the conflicted files. */
  worktree: string;
  files: ExplainedConflict[];
}

/** Explains what is open in the stopped merge here, or else in the attempt. Changes no ref, index or file. */
export async function conflicts(options: ConflictsOptions = {}): Promise<ConflictsResult> {
  const stop = await findStop(options);
  const files = await explainConflicts(stop, selectConflicts(stop, options.paths ?? [], options));
  return { branch: stop.branch, worktree: stop.checkout.root, files };
}
