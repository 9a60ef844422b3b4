import type { State } from '../project/manifest/state.js';
import type { Notice } from '../system/notice.js';
import type { Base } from './base.js';

export interface SidesRequest {
  base: Base;
  /** The fork's commit, and upstream's. */
  ours: string;
  target: string;
  state: State;
}

export interface AdjustedSides {
  /** The trees to merge from and to, after transforms. */
  base: string;
  theirs: string;
  notices: Notice[];
  /** Drops the records of the picks and skips whose commits this merge reaches. */
  forgetPassed(state: State): State;
}
