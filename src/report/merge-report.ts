import type { Verdict } from '../audit/types.js';
import type { PlanFile } from '../plan/types.js';
import type { Notice } from '../system/notice.js';

/** The state of a plain `git merge` from upstream. */
export interface MergeReport extends Verdict {
  moment: 'stopped' | 'committed';
  /** What is being merged: `upstream/main`. */
  label: string;
  files: PlanFile[];
  /** What is still unmerged in the index. */
  conflicts: string[];
  /** The paths that this run changed. */
  applied?: string[];
  notices: Notice[];
}
