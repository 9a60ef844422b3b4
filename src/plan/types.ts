import type { Problem, Resolution, Sides } from '../engine/types.js';
import type { Strategy } from '../project/manifest/schema.js';
import type { Stage } from '../system/git/merge-tree.js';
import type { Change, Entry } from '../system/git/trees.js';
import type { Notice } from '../system/notice.js';

export type Outcome =
  /** Only upstream changed it. */
  | 'updated'
  | 'new'
  | 'removed-upstream'
  /** Both sides changed it, and git's line merge was enough. */
  | 'merged'
  /** git found conflicts, and the engine settled them all; or `onConflict` or `keys` decided a part of it. */
  | 'settled'
  | 'conflict'
  /** The fork had deleted it, and it stays deleted. */
  | 'deleted-by-you'
  /** A rule passed upstream's change over. */
  | 'held-back'
  /** `accept-upstream` discarded the fork's edits, or a hop replaced the file and saved a copy. */
  | 'overwritten'
  /** Left out of this upgrade, to be offered again. */
  | 'deferred'
  /** The fork already has this change. */
  | 'unchanged';

export type ChangeKind = 'added' | 'edited' | 'deleted' | 'renamed' | 'mode';

/** One file's versions. Their paths differ where a side renamed it. */
export type FileVersions = Partial<Sides<Entry>>;

/** A change that `onConflict` or `keys` left out of a file's result. */
export interface DroppedChange {
  rule: 'onConflict' | 'keys';
  /** The side whose change it was. */
  side: 'ours' | 'theirs';
  /** Follows "your" or "upstream's", as in `change to version`. */
  what: string;
}

/** What the merge does with one file that upstream changed. */
export interface PlanFile extends FileVersions {
  /** Its path after the merge; for a file that is not there, the path it last had. */
  path: string;
  outcome: Outcome;
  reason: string;
  strategy: Strategy;
  /** The manifest key that gave the strategy. */
  rule?: string;
  intent?: string;
  upstreamChange?: ChangeKind;
  forkChange?: ChangeKind;
  /** What the plan's tree holds at `path`. */
  result?: Entry;
  /** What the engine settled, also in a file that still has conflicts. */
  resolutions?: Resolution[];
  notes?: string[];
  dropped?: DroppedChange[];
  /** The command that its rule names. The plan keeps the fork's file, and an attempt then runs the command. */
  regenerate?: string;
  /** Why it looks generated. Only conflicts, and files that both sides edited, are examined. */
  generated?: string;
  /** True for a conflict that `onConflict` could answer. */
  answerable?: boolean;
  /** What the engine found wrong with this blob, so that the audit need not parse it again. */
  inspected?: { oid: string; problems: Problem[] };
  /** A unified diff to show in a dry run, for a step that edits rather than merges. */
  diff?: string;
}

/** A merge, worked out but not carried out. Plain data: it survives JSON. */
export interface Plan {
  /** The commits merged. `theirs` is upstream's. */
  commits: Sides<string>;
  /** The trees merged, which differ from the commits' own where transforms or records apply. */
  trees: Sides<string>;
  labels: Sides<string>;
  /** The result. Conflicted files hold markers. */
  tree: string;
  files: PlanFile[];
  conflicts: string[];
  /** The index entries of the conflicts. */
  stages: Stage[];
  /** Everything that the fork changed since the base. */
  forkChanges: Change[];
  /** Old and new paths, for every file that moved and whose rules follow it. */
  renames: [from: string, to: string][];
  notices: Notice[];
  /** The template's folder. The plan's paths begin with it, and those in upstream's own commits do not. */
  into?: string;
  /** What `forkline accept` has acknowledged in this merge. Kept here so that it ends with the merge. */
  accepted?: string[];
}
