import type { Command } from '../command.js';
import { UPSTREAM_FLAGS } from '../flags.js';

export const replayCommand: Command = {
  name: 'replay',
  args: '[merge...]',
  summary: 'Run your past upstream merges again, read-only, and see what forkline would have settled.',
  flags: [{ name: 'limit', value: 'n', summary: 'Only the newest merges.' }, ...UPSTREAM_FLAGS],
  examples: ['forkline replay', 'forkline replay --limit 10 --json'],
  load: async () => (await import('./handle.js')).handleReplay,
};
