import type { Step } from '../../plan/step.js';
import type { Target } from '../../project/upstream.js';

export interface HopOptions {
  /** Apply the hops, with no merge. */
  hopsOnly?: boolean;
  /** With `hopsOnly`, treat a missing chain of hops as an error rather than a notice. */
  strict?: boolean;
}

export interface HopRequest {
  ours: string;
  target: Target;
  base?: string;
}

export interface HopStep extends Step {
  kind: 'hop';
  from: string;
  to: string;
  /** The hop's file, in the commit `source`. */
  file: string;
  commits: {
    source: string;
    target: string;
    /** The upstream commit that the fork has, when that is known. */
    base?: string;
    /** The releases `from` and `to`, where they are tagged. */
    from?: string;
    to?: string;
  };
  /** The fork has merged the release `to`, or this attempt merges it first. */
  merged: boolean;
  /**
   * Save the base in the state file. Only the `.csproj` record names it so far, and this hop overwrites that record.
   */
  recordsBase?: boolean;
  /** Paths and globs that this upgrade leaves out. */
  exclude?: string[];
  /** More to leave out, each an exact path. */
  excludePaths?: string[];
  /** The indexes of the operations that came with a skipped feature. */
  skippedOps?: number[];
}
