import { fetchIfReachable } from '../../project/offline.js';
import type { CommonOptions } from '../../project/options.js';
import { openProject } from '../../project/project.js';
import { listSkillSources } from '../../project/remotes.js';
import { fetchSkillRemotes } from '../../sources/skills/branches.js';
import { readSkills } from '../../sources/skills/survey.js';
import type { Skill } from '../../sources/skills/types.js';
import type { Notice } from '../../system/notice.js';

export interface ListSkillsOptions extends CommonOptions {
  /** Default: true. */
  fetch?: boolean;
}

export interface SkillList {
  skills: Skill[];
  /** Where skills were looked for: `upstream/skill/*`. */
  sources: string[];
  notices: Notice[];
}

/** Every skill branch, and how much of it the fork has. Changes nothing, apart from what a fetch brings. */
export async function listSkills(options: ListSkillsOptions = {}): Promise<SkillList> {
  const { project, branch } = await openProject(options);
  if (options.fetch !== false) {
    await fetchIfReachable(project);
    await fetchSkillRemotes(project);
  }
  const sources = listSkillSources(project).map(({ remote, prefix }) => `${remote}/${prefix}*`);
  return { skills: await readSkills(project, branch.commit), sources, notices: project.notices };
}
