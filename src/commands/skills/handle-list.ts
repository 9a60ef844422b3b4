import type { Handler } from '../command.js';
import { listSkills } from './list.js';
import { renderSkillList } from './print.js';

export const handleSkillsList: Handler = async ({ options, has }) => {
  const list = await listSkills({ ...options, fetch: !has('no-fetch') });
  return { json: list, text: renderSkillList(list), repeatable: true };
};
