import type { Command } from '../command.js';
import { UPSTREAM_FLAGS } from '../flags.js';

export const doctorCommand: Command = {
  name: 'doctor',
  summary: 'Find the ways in which the set-up is silently off, each with its fix.',
  flags: UPSTREAM_FLAGS,
  examples: ['forkline doctor'],
  load: async () => (await import('./handle.js')).handleDoctor,
};
