import type { Command } from '../command.js';
import { LOOK_AT, NO_FETCH, UPSTREAM_FLAGS } from '../flags.js';

export const featuresCommand: Command = {
  name: 'features',
  summary: "List upstream's changes since the base, one for each pull request or commit.",
  flags: [LOOK_AT, NO_FETCH, ...UPSTREAM_FLAGS],
  examples: ['forkline features', 'forkline features --all --to v2.1.0'],
  load: async () => (await import('./handle.js')).handleFeatures,
};
