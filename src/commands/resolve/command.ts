import type { Command } from '../command.js';
import { NO_AUTO_RESOLVE } from '../flags.js';

export const resolveCommand: Command = {
  name: 'resolve',
  summary: 'In a stopped `git merge` from upstream: apply the rules, and stage what they settle.',
  flags: [NO_AUTO_RESOLVE],
  examples: ['git merge upstream/main || forkline resolve'],
  load: async () => (await import('./handle.js')).handleResolve,
};
