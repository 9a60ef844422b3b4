import type { Command } from '../command.js';
import { UPSTREAM_FLAGS } from '../flags.js';

export const suggestCommand: Command = {
  name: 'suggest',
  summary: 'Derive rules and patterns from your changes and your past merges.',
  flags: [{ name: 'write', summary: 'Add them to the manifest. No rule that it has is changed.' }, ...UPSTREAM_FLAGS],
  examples: ['forkline suggest', 'forkline suggest --write'],
  load: async () => (await import('./handle.js')).handleSuggest,
};
