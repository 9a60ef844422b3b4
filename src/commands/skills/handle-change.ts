import { joinSections } from '../../report/terminal/sections.js';
import type { Skill } from '../../sources/skills/types.js';
import { count } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { presentPhaseOne, readPhaseOneOptions } from '../shared/phase-one.js';
import { renderUpgrade } from '../shared/print-attempt.js';
import { addSkills, removeSkills, updateSkills } from './change.js';
import { renderSkillUpdates } from './print.js';

export const handleSkillsAdd: Handler = async (invocation) =>
  presentPhaseOne(await addSkills({ ...readPhaseOneOptions(invocation), names: invocation.args }));

export const handleSkillsRemove: Handler = async (invocation) =>
  presentPhaseOne(await removeSkills({ ...readPhaseOneOptions(invocation), names: invocation.args }));

async function askWhich(outdated: Skill[]): Promise<string[]> {
  const choices = outdated.map(({ name, newCommits }) => ({
    value: name,
    label: `${name} (${count(newCommits, 'new commit')})`,
  }));
  return (await import('../terminal/prompts.js')).chooseMany('Which skills should be updated?', choices);
}

export const handleSkillsUpdate: Handler = async (invocation) => {
  const { args: names, has, interactive } = invocation;
  const choice = { names, all: has('all'), choose: interactive ? askWhich : undefined };
  const result = await updateSkills({ ...readPhaseOneOptions(invocation), ...choice });
  // Skills that had nothing new are named in the summary, so they are left out of the steps.
  const steps = result.steps.filter((step) => step.outcome !== 'nothing-to-do');
  const text = joinSections(renderSkillUpdates(result), renderUpgrade({ ...result, steps }));
  return { ...presentPhaseOne(result), text };
};
