import type { Command } from '../command.js';
import { LOOK_AT, NO_FETCH, UPSTREAM_FLAGS } from '../flags.js';

export const skipCommand: Command = {
  name: 'skip',
  args: '[id...]',
  summary: 'Refuse features, so that no upgrade brings them. Commits the record, and nothing else.',
  flags: [{ name: 'undo', summary: 'Take the refusal back.' }, LOOK_AT, NO_FETCH, ...UPSTREAM_FLAGS],
  examples: ['forkline skip 316', 'forkline skip --undo 316'],
  load: async () => (await import('./handle.js')).handleSkip,
};
