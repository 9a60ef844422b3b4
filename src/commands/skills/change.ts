import { runPhaseOne } from '../../attempt/phase-one.js';
import type { PhaseOneOptions, Work } from '../../attempt/work.js';
import type { Project } from '../../project/project.js';
import type { UpgradeResult } from '../../report/result.js';
import { fetchSkillRemotes, findRecord, requireSkill } from '../../sources/skills/branches.js';
import { type AdditionNotice, DEPENDENCY_NOTICE, ENV_NOTICE } from '../../sources/skills/notices.js';
import { sortByPrerequisites, toSkillStep } from '../../sources/skills/steps.js';
import { type Survey, surveySkills } from '../../sources/skills/survey.js';
import type { SkillStep } from '../../sources/skills/types.js';
import { isInstalled, type Skill } from '../../sources/skills/types.js';
import { refuse } from '../../system/errors.js';
import { countCommits, hasCommit } from '../../system/git/history.js';
import { quoteForShell, shortId } from '../../system/text/words.js';

export interface SkillsOptions extends PhaseOneOptions {
  names: string[];
}

export interface UpdateSkillsOptions extends PhaseOneOptions {
  names?: string[];
  /** Every installed skill. */
  all?: boolean;
  /** Asked which of the outdated skills to update, when neither `names` nor `all` says. */
  choose?: (outdated: Skill[]) => Promise<string[]>;
}

export interface SkillsResult extends UpgradeResult {
  /** Variables that the skills added to `.env.example` and that `.env` lacks. */
  envVariables: string[];
  newDependencies: string[];
}

export interface UpdateSkillsResult extends SkillsResult {
  updated: string[];
  setAside: string[];
  current: string[];
}

type Chooser = (skills: Skill[], project: Project, survey: Survey | undefined) => Promise<SkillStep[]>;

async function runSkillSteps(options: PhaseOneOptions, choose: Chooser): Promise<SkillsResult> {
  const result = await runPhaseOne('skills', options, async ({ project, branch }: Work) => {
    if (options.fetch !== false) await fetchSkillRemotes(project);
    const survey = await surveySkills(project, branch.commit);
    return choose(survey?.skills.map(({ skill }) => skill) ?? [], project, survey);
  });
  const collect = (code: string): string[] => [
    ...new Set(result.notices.flatMap((notice) => (notice.code === code ? (notice as AdditionNotice).names : []))),
  ];
  return { ...result, envVariables: collect(ENV_NOTICE), newDependencies: collect(DEPENDENCY_NOTICE) };
}

function findNamed(skills: Skill[], names: string[]): Skill[] {
  if (names.length === 0) throw refuse('no-skill-named', 'No skill was named.', 'forkline skills list');
  return [...new Set(names.map((name) => requireSkill(skills, name)))];
}

/** Phase 1: merges skills, after any that they are built on. One that is installed is brought up to date. */
export function addSkills(options: SkillsOptions): Promise<SkillsResult> {
  return runSkillSteps(options, async (skills, project, survey) => {
    const named = findNamed(skills, options.names);
    for (const skill of named) await noticeNothingToAdd(project, survey as Survey, skill);
    const needed = sortByPrerequisites(named, skills).filter((skill) => named.includes(skill) || !isInstalled(skill));
    return needed.map((skill) => toSkillStep('skill-add', skill));
  });
}

async function noticeNothingToAdd(project: Project, { state, core, graph }: Survey, skill: Skill): Promise<void> {
  const { name, commit } = skill;
  if (skill.state === 'current') {
    project.notices.push({ code: 'skill-installed', message: `${name} is already installed, and current.` });
  }
  const record = findRecord(state, name);
  if (skill.state !== 'in-core' || (record?.removed && !graph.has(record.commit))) return;
  const message = `${name} has been merged into upstream's main line`;
  if ((await countCommits(project.repo, commit, core)) > 0) {
    throw refuse('skill-in-core', `${message}, and comes with that. Nothing was changed.`, 'forkline upgrade');
  }
  project.notices.push({ code: 'skill-in-core', message: `${message}, and this fork has it from there.` });
}

/** Phase 1: merges installed skills one at a time. One that conflicts is set aside, unless it is the only one chosen. */
export async function updateSkills(options: UpdateSkillsOptions = {}): Promise<UpdateSkillsResult> {
  const result = await runSkillSteps(options, async (skills) => {
    const chosen = await chooseUpdates(skills, options);
    const optional = options.all === true || chosen.length > 1;
    return sortByPrerequisites(chosen).map((skill) => ({ ...toSkillStep('skill-update', skill), optional }));
  });
  const steps = result.steps.filter((step) => step.kind === 'skill-update');
  // The last step does not count as done while it still has conflicts.
  const stopped = result.conflicts.length > 0 && steps.findLast((step) => step.outcome === 'applied');
  const listWith = (outcome: string): string[] =>
    steps.flatMap((step) => (step.outcome === outcome && step !== stopped ? (step as unknown as SkillStep).skill : []));
  return {
    ...result,
    updated: listWith('applied'),
    setAside: listWith('set-aside'),
    current: listWith('nothing-to-do'),
  };
}

async function chooseUpdates(skills: Skill[], { names = [], all, choose }: UpdateSkillsOptions): Promise<Skill[]> {
  if (all && names.length > 0)
    throw refuse('usage', 'Name skills or give --all, not both.', 'forkline skills update --all');
  if (names.length > 0) {
    const named = findNamed(skills, names);
    const absent = named.find((skill) => skill.state === 'available');
    if (absent) throw describeNotInstalled(absent, `forkline skills add ${quoteForShell(absent.name)}`);
    return named;
  }
  const outdated = skills.filter((skill) => skill.state === 'outdated');
  if (all || outdated.length === 0) return skills.filter(isInstalled);
  if (choose) return findNamed(outdated, await choose(outdated));
  throw refuse(
    'no-skill-named',
    `Say which skills to update. Outdated: ${outdated.map(({ name }) => name).join(', ')}.`,
    'forkline skills update --all',
  );
}

function describeNotInstalled({ name }: Skill, hint: string): Error {
  return refuse('skill-not-installed', `${name} is not installed. Nothing was changed.`, hint);
}

/** Phase 1: takes skills' changes out, and keeps the fork's own and later upstream ones. */
export function removeSkills(options: SkillsOptions): Promise<SkillsResult> {
  return runSkillSteps(options, async (skills, project) => {
    const named = findNamed(skills, options.names);
    const staying = skills.filter((skill) => isInstalled(skill) && !named.includes(skill));
    for (const skill of named) await requireRemovable(project, skill, staying);
    return sortByPrerequisites(named)
      .reverse()
      .map((skill) => toSkillStep('skill-remove', skill));
  });
}

async function requireRemovable({ repo }: Project, skill: Skill, staying: Skill[]): Promise<void> {
  const { name, installed } = skill;
  if (skill.state === 'in-core') {
    throw refuse(
      'skill-in-core',
      `${name} is now part of upstream's main line, so it is no longer a skill that can be removed. Nothing was changed.`,
      'Delete what you do not want and commit that: files that you delete stay deleted.',
    );
  }
  if (!installed) throw describeNotInstalled(skill, 'forkline skills list');
  const dependents = staying.filter(({ requires }) => requires.includes(name)).map((other) => other.name);
  if (dependents.length > 0) {
    throw refuse(
      'skill-needed',
      `${name} is needed by ${dependents.join(', ')}. Nothing was changed.`,
      `To remove them together: forkline skills remove ${[...dependents, name].map(quoteForShell).join(' ')}`,
    );
  }
  if (await hasCommit(repo, installed.commit)) return;
  throw refuse(
    'skill-version-missing',
    `This clone lacks ${shortId(installed.commit)}, the version of ${name} that the fork has, so its changes are unknown. Nothing was changed.`,
    `Run this in the clone that installed it, or update it first: forkline skills update ${quoteForShell(name)}`,
  );
}
