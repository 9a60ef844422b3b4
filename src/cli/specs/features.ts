import type { Command, Flag } from '../../commands/command.js';
import { NO_FETCH, PHASE_ONE_FLAGS, UPSTREAM_FLAGS } from '../../commands/flags.js';

const TO: Flag = { name: 'to', value: 'ref', summary: "Look at this branch, tag or commit of upstream's." };

export const diffCommands: Command[] = [
  {
    name: 'diff',
    args: '[path]',
    summary: 'Show what upstream changed since the base.',
    flags: [
      { name: 'ours', summary: "Show the fork's own committed changes instead." },
      { name: 'resolved', summary: 'Show the conflicts that were settled automatically, and how.' },
      { name: 'stat', summary: 'List the files without their patches.' },
      TO,
      NO_FETCH,
      ...UPSTREAM_FLAGS,
    ],
    examples: ['forkline diff src/auth', 'forkline diff --ours --stat', 'forkline diff --resolved'],
    load: async () => (await import('../../commands/diff/handle.js')).handleDiff,
  },
];

export const featureCommands: Command[] = [
  {
    name: 'features',
    summary: "List upstream's changes since the base, one for each pull request or commit.",
    flags: [{ name: 'all', summary: 'List the maintenance group change by change.' }, TO, NO_FETCH, ...UPSTREAM_FLAGS],
    examples: ['forkline features', 'forkline features --all --to v2.1.0'],
    load: async () => (await import('../../commands/features/handle.js')).handleFeatures,
  },
  {
    name: 'pick',
    args: '[id...]',
    summary: 'Take single features, one commit each, on a temporary branch, and validate them.',
    flags: [
      { name: 'alone', summary: 'Take a feature even when it imports what an earlier one brings.' },
      { name: 'undo', summary: 'Take these picks out again.' },
      TO,
      ...PHASE_ONE_FLAGS,
    ],
    examples: ['forkline pick', 'forkline pick 298 3345b9e', 'forkline pick --undo 298'],
    load: async () => (await import('../../commands/features/handle.js')).handlePick,
  },
  {
    name: 'skip',
    args: '[id...]',
    summary: 'Refuse features, so that no upgrade brings them. Commits the record, and nothing else.',
    flags: [{ name: 'undo', summary: 'Take the refusal back.' }, TO, NO_FETCH, ...UPSTREAM_FLAGS],
    examples: ['forkline skip 316', 'forkline skip --undo 316'],
    load: async () => (await import('../../commands/features/handle.js')).handleSkip,
  },
];
