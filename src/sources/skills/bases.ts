import { type Base, describeMissingBase, findBase } from '../../plan/base.js';
import { STATE_VERSION } from '../../project/manifest/state.js';
import type { Repository } from '../../system/git/repository.js';
import { type Written, writeDrafts } from '../../system/git/write-tree.js';
import type { Survey, SurveyedSkill } from './survey.js';
import { labelOf } from './types.js';

/**
 * The merge base of `commit` and all of `others` taken together. A skill that merges upstream's main line can have
 * several, which are combined into one.
 */
export async function findSharedBase(repo: Repository, commit: string, others: string[]): Promise<Base | undefined> {
  if (others.length === 0) return undefined;
  const [joined] = (await writeDrafts(repo, [{ parents: [...new Set(others)] }])) as [Written];
  return findBase(repo, joined.commit, commit, { version: STATE_VERSION });
}

export async function requireSharedBase(
  repo: Repository,
  { skill }: SurveyedSkill,
  commit: string,
  others: string[],
): Promise<Base> {
  const shared = await findSharedBase(repo, commit, others);
  if (!shared) throw describeMissingBase(repo, labelOf(skill));
  return shared;
}

/** The installed commit of each other skill, except those that contain this skill's own commits. */
export function listOtherSkillCommits(survey: Survey, { skill, lineage }: SurveyedSkill): string[] {
  return survey.skills.flatMap((other) => {
    const commit = other.skill.installed?.commit;
    const containsThisSkill =
      other.skill === skill || lineage.uniqueCommits.some((oid) => other.lineage.reachable.has(oid));
    return commit && !containsThisSkill && survey.graph.has(commit) ? commit : [];
  });
}

/**
 * The commits that are not this skill's own work: upstream's main line, its prerequisites, and the other installed
 * skills.
 */
export function listCommitsBuiltOn(survey: Survey, entry: SurveyedSkill): string[] {
  const required = survey.skills.filter(({ skill }) => entry.skill.requires.includes(skill.name));
  return [survey.main, ...required.map(({ skill }) => skill.commit), ...listOtherSkillCommits(survey, entry)];
}
