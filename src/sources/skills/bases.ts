import { type Base, describeMissingBase, findBase } from '../../plan/base.js';
import { STATE_VERSION } from '../../project/manifest/state.js';
import type { Repository } from '../../system/git/repository.js';
import { type Written, writeDrafts } from '../../system/git/write-tree.js';
import type { Survey, SurveyedSkill } from './survey.js';
import { labelOf } from './types.js';

/** What `commit` shares with all of `others` together. A skill that merges the main line has several such bases. */
export async function findShared(repo: Repository, commit: string, others: string[]): Promise<Base | undefined> {
  if (others.length === 0) return undefined;
  const [joined] = (await writeDrafts(repo, [{ parents: [...new Set(others)] }])) as [Written];
  return findBase(repo, joined.commit, commit, { version: STATE_VERSION });
}

export async function requireShared(
  repo: Repository,
  { skill }: SurveyedSkill,
  commit: string,
  others: string[],
): Promise<Base> {
  const shared = await findShared(repo, commit, others);
  if (!shared) throw describeMissingBase(repo, labelOf(skill));
  return shared;
}

/** The fork's commits of its other skills, leaving out any that hold this skill's own work. */
export function listNeighbours(survey: Survey, { skill, lineage }: SurveyedSkill): string[] {
  return survey.skills.flatMap((other) => {
    const commit = other.skill.installed?.commit;
    const holdsIt = other.skill === skill || lineage.marks.some((oid) => other.lineage.reach.has(oid));
    return commit && !holdsIt && survey.graph.has(commit) ? commit : [];
  });
}

/** What a version of a skill stands on: the main line, its prerequisites, and commits that other skills have too. */
export function listSurroundings(survey: Survey, entry: SurveyedSkill): string[] {
  const required = survey.skills.filter(({ skill }) => entry.skill.requires.includes(skill.name));
  return [survey.main, ...required.map(({ skill }) => skill.commit), ...listNeighbours(survey, entry)];
}
