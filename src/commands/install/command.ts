import type { Command } from '../command.js';
import { UPSTREAM_FLAGS } from '../flags.js';

export const installCommand: Command = {
  name: 'install',
  summary: 'Install the merge driver and hooks in this clone. Fit for a `prepare` script.',
  flags: UPSTREAM_FLAGS,
  examples: ['forkline install'],
  load: async () => (await import('./handle.js')).handleInstall,
};
