import type { Command } from '../command.js';
import { LOOK_AT, NO_FETCH, UPSTREAM_FLAGS } from '../flags.js';

export const diffCommand: Command = {
  name: 'diff',
  args: '[path]',
  summary: 'Show what upstream changed since the base.',
  flags: [
    { name: 'ours', summary: "Show the fork's own committed changes instead." },
    { name: 'resolved', summary: 'Show the conflicts that were settled automatically, and how.' },
    { name: 'stat', summary: 'List the files without their patches.' },
    LOOK_AT,
    NO_FETCH,
    ...UPSTREAM_FLAGS,
  ],
  examples: ['forkline diff src/auth', 'forkline diff --ours --stat', 'forkline diff --resolved'],
  load: async () => (await import('./handle.js')).handleDiff,
};
