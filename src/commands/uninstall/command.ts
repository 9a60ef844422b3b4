import type { Command } from '../command.js';

export const uninstallCommand: Command = {
  name: 'uninstall',
  summary: 'Remove the driver and hooks, and put back the hooks that were there.',
  examples: ['forkline uninstall'],
  load: async () => (await import('./handle.js')).handleUninstall,
};
