import type { Command } from '../command.js';
import { VIEW_FLAGS } from '../flags.js';

export const statusCommand: Command = {
  name: 'status',
  summary: 'Show what the next upgrade would do to your fork, and how risky it is.',
  flags: VIEW_FLAGS,
  examples: ['forkline status', 'forkline status --to v2.1.0 --all'],
  load: async () => (await import('./handle.js')).handleStatus,
};
