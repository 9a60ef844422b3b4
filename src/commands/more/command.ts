import type { Command } from '../command.js';

export const moreCommand: Command = {
  name: 'more',
  summary: 'Show all that the last upgrade, merge or other change had to say, if it was shortened.',
  examples: ['forkline more', 'forkline more | less'],
  load: async () => (await import('./handle.js')).handleMore,
};
