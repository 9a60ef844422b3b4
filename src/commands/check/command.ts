import type { Command } from '../command.js';

export const checkCommand: Command = {
  name: 'check',
  summary: 'Look for lost mustPreserve patterns, mustNotAppear patterns and leftover conflict markers.',
  flags: [{ name: 'ref', value: 'commit', summary: 'Judge this commit, not the work tree.' }],
  examples: ['forkline check', 'forkline check --ref origin/main --json'],
  load: async () => (await import('./handle.js')).handleCheck,
};
