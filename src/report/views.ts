import type { ChangeKind } from '../plan/types.js';
import type { Skill } from '../sources/skills/types.js';
import type { ExplainedConflict } from './conflicts/types.js';
import type { Insight, RatedFile, Update } from './insight/types.js';
import type { UpgradeResult, UpgradeStatus } from './result.js';

/** Something to do, with the command that does it. */
export interface Task {
  text: string;
  command?: string;
}

export interface ReportFile extends RatedFile {
  /** Who settled a file that git could not merge. Missing while it is still a conflict. */
  resolvedBy?: 'engine' | 'resolver' | 'person';
}

export type ReportStatus = UpgradeStatus | 'interrupted' | 'promoted' | 'aborted' | 'rolled-back';

/** One version of a line, and whether it differs from the base. */
export interface ComparedLine {
  /** Missing on the "… and N more" line that ends a long change. */
  number?: number;
  text: string;
  changed: boolean;
}

export type ComparedSide = 'base' | 'ours' | 'theirs' | 'result';

/** Rows that line up across the four versions. */
export type ComparedBlock = Record<ComparedSide, ComparedLine[]> & { context: boolean };

/** The four versions of a file, trimmed to where both sides changed it. */
export interface Comparison {
  path: string;
  hunks: ComparedBlock[][];
  /** Versions in which the file does not exist. */
  absent: ComparedSide[];
  /** What is not shown, and why. */
  note?: string;
}

/** An attempt, or the present plan, for people to read. Plain data: every format is made from it. */
export interface Report extends Omit<UpgradeResult, 'status' | 'files' | 'report'>, Insight {
  source: 'attempt' | 'plan';
  status: ReportStatus;
  /** Such as `Merge upstream/main`. */
  title: string;
  createdAt: string;
  files: ReportFile[];
  /** Everything that the fork had changed since the base. */
  forkChanges: { path: string; change: ChangeKind }[];
  followUps: Task[];
  undo: Task[];
  /** For each conflict and resolution. Present only when asked for. */
  comparisons?: Comparison[];
  /** For the conflicts that are still open, other than those in `.env` files. */
  explanations?: ExplainedConflict[];
}

export interface UnfinishedAttempt {
  branch: string;
  status: string;
  createdAt: string;
  worktree: string;
  conflicts: string[];
  /** The command that takes it further. */
  next: string;
}

export interface StatusResult
  extends Pick<UpgradeResult, 'base' | 'realBranch' | 'conflicts' | 'violations' | 'findings' | 'notices'>,
    Insight {
  /** `behind` also when upstream has no new commit, and only files that were left out remain. */
  status: 'up-to-date' | 'behind';
  target: string;
  /** The target for people: `upstream/main`. */
  label: string;
  /** False with `fetch: false`, and when upstream was out of reach. */
  fetched: boolean;
  lastChecked: string | null;
  /** The upstream commit that the fork has, and when it arrived: null if the fork began with it. */
  lastTaken: { commit: string; tag?: string; at: string | null } | null;
  /** Paths that earlier upgrades left out. This update offers them again. */
  deferred: string[];
  skills: Skill[];
  /** Newest first. */
  unfinished: UnfinishedAttempt[];
}

export interface OutdatedResult {
  /**
   * `unknown` when upstream could not be reached last time, or when nothing is new but a package could not be looked
   * up.
   */
  status: 'up-to-date' | 'outdated' | 'unknown';
  updates: Update[];
  /** What could not be looked up, and why. */
  unknown: { name: string; reason: string }[];
  /** When the network was last tried. */
  checkedAt: string;
  /** True when this call used no network. */
  cached: boolean;
  /** With `notifyOnce`: how many updates were left out because they were announced before. */
  silenced?: number;
}
