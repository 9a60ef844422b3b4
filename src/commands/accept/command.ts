import type { Command } from '../command.js';

export const acceptCommand: Command = {
  name: 'accept',
  args: '[path...]',
  summary: 'Say that you meant it: acknowledge findings, and move or drop the patterns that block you.',
  flags: [{ name: 'branch', value: 'name', summary: 'The temporary branch. Default: the one here, else the newest.' }],
  examples: ['forkline accept', 'forkline accept src/app.ts'],
  load: async () => (await import('./handle.js')).handleAccept,
};
