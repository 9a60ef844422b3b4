import type { Step, StepHandlers } from '../../plan/step.js';
import type { Project } from '../../project/project.js';
import { isInstalled, type Skill, type SkillStep } from './types.js';

export const skillSteps: StepHandlers = {
  'skill-add': async () => (await import('./take.js')).takeSkill,
  'skill-update': async () => (await import('./take.js')).takeSkill,
  'skill-remove': async () => (await import('./remove.js')).removeSkill,
};

const VERBS = { 'skill-add': 'Add', 'skill-update': 'Update', 'skill-remove': 'Remove' };

export function toSkillStep(kind: SkillStep['kind'], { name }: Skill): SkillStep {
  return { kind, title: `${VERBS[kind]} skill ${name}`, skill: name };
}

/**
 * Sorts `chosen` so that each skill follows those it is built on. Prerequisites missing from `chosen` are added from
 * `all`.
 */
export function sortByPrerequisites(chosen: Skill[], all: Skill[] = chosen): Skill[] {
  const seen = new Set<Skill>();
  const visit = (skill: Skill): Skill[] => {
    if (seen.has(skill)) return [];
    seen.add(skill);
    const required = skill.requires.flatMap((name) => all.filter((other) => other.name === name));
    return [...required.flatMap(visit), skill];
  };
  return chosen.flatMap(visit);
}

/** The steps of `upgrade --skills`, which follow the merge of upstream's main line. */
export async function listSkillUpdateSteps(
  project: Project,
  { ours, fetch, exclude }: { ours: string; fetch: boolean; exclude?: string[] },
): Promise<Step[]> {
  if (fetch) await (await import('./branches.js')).fetchSkillRemotes(project);
  const skills = await (await import('./survey.js')).readSkills(project, ours);
  return sortByPrerequisites(skills.filter(isInstalled)).map((skill) => ({
    ...toSkillStep('skill-update', skill),
    optional: true,
    exclude,
  }));
}
