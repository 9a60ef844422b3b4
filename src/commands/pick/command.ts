import type { Command } from '../command.js';
import { LOOK_AT, PHASE_ONE_FLAGS } from '../flags.js';

export const pickCommand: Command = {
  name: 'pick',
  args: '[id...]',
  summary: 'Take single features, one commit each, on a temporary branch, and validate them.',
  flags: [
    { name: 'alone', summary: 'Take a feature even when it imports what an earlier one brings.' },
    { name: 'undo', summary: 'Take these picks out again.' },
    LOOK_AT,
    ...PHASE_ONE_FLAGS,
  ],
  examples: ['forkline pick', 'forkline pick 298 3345b9e', 'forkline pick --undo 298'],
  load: async () => (await import('./handle.js')).handlePick,
};
