import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { quoteForShell } from '../../system/text/words.js';
import { listReachable } from './lineage.js';
import { requestSkill, type SkillRequest } from './request.js';
import { surveySkills } from './survey.js';
import { labelOf } from './types.js';

/** How to plan a plain `git merge` of `theirs`. Undefined unless that is a version of a skill. */
export async function requestIncomingSkill(
  project: Project,
  { ours, theirs, name }: { ours: string; theirs: string; name?: string },
): Promise<SkillRequest | undefined> {
  const survey = await surveySkills(project, ours);
  if (!survey) return undefined;
  const held = listReachable(survey.graph, theirs);
  const candidates = survey.skills.filter(
    ({ lineage }) => lineage.reachable.has(theirs) && lineage.uniqueCommits.some((oid) => held.has(oid)),
  );
  const entry =
    candidates.find(({ skill }) => name?.endsWith(labelOf(skill))) ??
    candidates.find(({ skill }) => skill.commit === theirs) ??
    candidates[0];
  if (!entry) return undefined;
  const { skill } = entry;
  const removed = survey.skills.find((other) => other.skill.removed && skill.requires.includes(other.skill.name));
  if (removed) {
    throw refuse(
      'needs-upgrade',
      `${skill.name} is built on ${removed.skill.name}, which you removed, and git would not bring that back. Nothing was changed.`,
      `forkline skills add ${quoteForShell(skill.name)}`,
    );
  }
  return requestSkill(project, survey, entry, theirs);
}
