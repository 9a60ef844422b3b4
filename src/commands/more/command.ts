import type { Command } from '../command.js';

export const moreCommand: Command = {
  name: 'more',
  summary: 'Show in full the last output of an upgrade, merge or other change that was shortened.',
  examples: ['forkline more', 'forkline more | less'],
  load: async () => (await import('./handle.js')).handleMore,
};
