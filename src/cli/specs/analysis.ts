import type { Command } from '../../commands/command.js';
import { UPSTREAM_FLAGS } from '../../commands/flags.js';

export const analysisCommands: Command[] = [
  {
    name: 'suggest',
    summary: 'Derive rules and mustPreserve patterns from your changes and your past merges.',
    flags: [{ name: 'write', summary: 'Add them to the manifest. No rule that it has is changed.' }, ...UPSTREAM_FLAGS],
    examples: ['forkline suggest', 'forkline suggest --write'],
    load: async () => (await import('../../commands/suggest/handle.js')).handleSuggest,
  },
  {
    name: 'replay',
    args: '[merge...]',
    summary: 'Run your past upstream merges again, read-only, and see what forkline would have settled.',
    flags: [{ name: 'limit', value: 'n', summary: 'Only the newest merges.' }, ...UPSTREAM_FLAGS],
    examples: ['forkline replay', 'forkline replay --limit 10 --json'],
    load: async () => (await import('../../commands/replay/handle.js')).handleReplay,
  },
];
