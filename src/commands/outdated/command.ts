import type { Command } from '../command.js';
import { UPSTREAM_FLAGS } from '../flags.js';

export const outdatedCommand: Command = {
  name: 'outdated',
  summary: 'Check cheaply for new releases, skill updates and watched npm packages.',
  flags: [
    { name: 'commits', summary: 'Report new commits on the followed branch, in place of releases.' },
    { name: 'force', summary: 'Use the network even if that was done in the last 24 hours.' },
    { name: 'notify-once', summary: 'Announce each version once, and otherwise print nothing.' },
    { name: 'exit-code', summary: 'Exit 1 when there is an update to report.' },
    ...UPSTREAM_FLAGS,
  ],
  examples: ['forkline outdated', 'forkline outdated --notify-once', 'forkline outdated --commits --exit-code'],
  load: async () => (await import('./handle.js')).handleOutdated,
};
