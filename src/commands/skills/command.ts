import type { Command } from '../command.js';
import { NO_FETCH, PHASE_ONE_FLAGS, UPSTREAM_FLAGS } from '../flags.js';

export const skillsListCommand: Command = {
  name: 'skills list',
  summary: 'Show each skill branch as available, current, outdated or in-core.',
  flags: [NO_FETCH, ...UPSTREAM_FLAGS],
  examples: ['forkline skills list', 'forkline skills list --no-fetch --json'],
  load: async () => (await import('./handle-list.js')).handleSkillsList,
};

export const skillsAddCommand: Command = {
  name: 'skills add',
  args: '<name...>',
  summary: 'Merge skills, after those they are built on, on a temporary branch and validate it.',
  flags: PHASE_ONE_FLAGS,
  examples: ['forkline skills add telegram --dry-run', 'forkline skills add telegram compact'],
  load: async () => (await import('./handle-change.js')).handleSkillsAdd,
};

export const skillsUpdateCommand: Command = {
  name: 'skills update',
  args: '[name...]',
  summary: 'Merge what is new in installed skills. Of several, one that conflicts is set aside.',
  flags: [{ name: 'all', summary: 'Every installed skill.' }, ...PHASE_ONE_FLAGS],
  examples: ['forkline skills update --all', 'forkline skills update telegram'],
  load: async () => (await import('./handle-change.js')).handleSkillsUpdate,
};

export const skillsRemoveCommand: Command = {
  name: 'skills remove',
  args: '<name...>',
  summary: "Take a skill's changes out, and keep your own and later upstream ones.",
  flags: PHASE_ONE_FLAGS,
  examples: ['forkline skills remove telegram'],
  load: async () => (await import('./handle-change.js')).handleSkillsRemove,
};
