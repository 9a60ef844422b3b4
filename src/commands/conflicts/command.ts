import type { Command, Flag } from '../command.js';

export const ATTEMPT_BRANCH: Flag = {
  name: 'branch',
  value: 'name',
  summary: "The attempt's temporary branch, when there are several.",
};

export const conflictsCommand: Command = {
  name: 'conflicts',
  args: '[path...]',
  summary: 'Explain the open conflicts of an upgrade or a stopped merge. A path shows its changes in full.',
  flags: [ATTEMPT_BRANCH],
  examples: ['forkline conflicts', 'forkline conflicts src/app.ts'],
  load: async () => (await import('./handle.js')).handleConflicts,
};
