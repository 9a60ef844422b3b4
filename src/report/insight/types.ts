import type { PlanFile } from '../../plan/types.js';
import type { Risk } from '../../project/manifest/schema.js';
import type { CommitKind } from '../../system/text/commit-kinds.js';

export type { CommitKind };

export interface Commit {
  id: string;
  subject: string;
  date: string;
  /** Set when `forkline skip` keeps its changes out. */
  skipped?: true;
}

export interface RiskRating {
  level: Risk;
  reason: string;
}

export interface RatedFile extends PlanFile {
  risk: Risk;
  riskReason: string;
}

export interface ChangelogEntry {
  path: string;
  /** The lines that upstream added. */
  text: string;
}

export interface DependencyChange {
  /** The file that declares it. */
  path: string;
  name: string;
  /** Missing for a new dependency. */
  from?: string;
  /** Missing for a removed one. */
  to?: string;
  /** Below 1.0.0 a minor bump counts as `major`. `other` means that the two cannot be compared, as with a git URL. */
  change: 'new' | 'removed' | 'major' | 'minor' | 'patch' | 'other';
}

export interface InstallScript {
  path: string;
  name: string;
  run: string;
}

/** Things in the update that the user should know about, and that are easy to miss in a diff. */
export interface Callouts {
  dependencies: DependencyChange[];
  installScripts: InstallScript[];
  envVars: { name: string; paths: string[] }[];
  migrations: string[];
}

/** What a plan means for the fork. */
export interface Insight {
  /** Commits that only the fork has. */
  ahead: number;
  /** Commits that this update takes, merges included. */
  behind: number;
  risk: RiskRating;
  /** Upstream's commits without its merges, newest first. */
  commits: Record<CommitKind, Commit[]>;
  changelog: ChangelogEntry[];
  callouts: Callouts;
  files: RatedFile[];
}

/** One thing that `outdated` watches. */
export interface Update {
  /** `left-out` and `hops` are what remains of an update that was taken in part. */
  kind: 'release' | 'commits' | 'left-out' | 'hops' | 'skill' | 'package';
  /** The remote, its branch, the skill or the package. */
  name: string;
  /** A version or a commit. Null when the fork is at no release. */
  current: string | null;
  latest: string;
  /** How many releases, commits, files or hops wait. */
  count?: number;
  /** The command that takes the update. forkline only shows it, and never runs it. */
  command: string;
}
