import type { CommonOptions } from '../project/options.js';
import type { Branch, Project } from '../project/project.js';

/** The options of every command that can start an attempt. */
export interface PhaseOneOptions extends CommonOptions {
  /** Plan only: no ref, index or file changes, apart from what a fetch brings. */
  dryRun?: boolean;
  /** Default: true. */
  fetch?: boolean;
  /** Go on without the uncommitted changes. */
  allowDirty?: boolean;
  /** Switch this checkout to the temporary branch, instead of making a worktree. */
  inPlace?: boolean;
  /** `false` neither installs dependencies nor regenerates lockfiles. */
  install?: boolean;
  /** `false` keeps conflicts from the manifest's resolver. */
  autoResolve?: boolean;
}

/** What a command is given when it is asked for its steps. */
export interface Work {
  project: Project;
  /** The real branch. */
  branch: Branch;
  /** Names the temporary branch: `upgrade`, `skills`, `pick`. */
  kind: string;
}
