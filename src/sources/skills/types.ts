import type { Step } from '../../plan/step.js';

export type SkillState = 'available' | 'current' | 'outdated' | 'in-core';

/** One skill branch, and how much of it the fork has. */
export interface Skill {
  /** Without the prefix. `<remote>/<name>` when an earlier remote has another skill of that name. */
  name: string;
  state: SkillState;
  /** For an outdated skill, its own commits that the fork lacks; merges and upstream's main line don't count. Else 0. */
  newCommits: number;
  remote: string;
  branch: string;
  /** The tip of the branch. */
  commit: string;
  /** The skills that it is built on, in the order that they are installed. */
  requires: string[];
  /** The commit of the skill that the fork has, and what shows that: the state file, git's history, or the files. */
  installed?: { commit: string; evidence: 'record' | 'history' | 'content' };
  /** It was taken out with `skills remove`. */
  removed?: boolean;
  /** The branch was force-pushed since the fork took it. */
  rewritten?: boolean;
  /** The remote no longer has the branch. */
  gone?: boolean;
}

export type SkillBranch = Pick<Skill, 'name' | 'remote' | 'branch' | 'commit' | 'gone'>;

export function isInstalled({ state }: Skill): boolean {
  return state === 'current' || state === 'outdated';
}

/** For people: `upstream/skill/telegram`. */
export function labelOf({ remote, branch }: SkillBranch): string {
  return `${remote}/${branch}`;
}

export interface SkillStep extends Step {
  kind: 'skill-add' | 'skill-update' | 'skill-remove';
  skill: string;
  /** On conflicts it is set aside, and the attempt goes on. */
  optional?: boolean;
  /**
   * What this upgrade leaves out: globs in `exclude`, exact paths in `excludePaths`. A skill that changes any of it is
   * left for later.
   */
  exclude?: string[];
  excludePaths?: string[];
}
