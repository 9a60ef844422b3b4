import type { Command } from '../command.js';
import { UPSTREAM_FLAGS } from '../flags.js';

export const mcpCommand: Command = {
  name: 'mcp',
  summary: 'Serve status, upgrades, conflicts and skills to a coding agent, over stdio.',
  flags: [
    { name: 'allow-promote', summary: 'Offer the tool that moves your real branch.' },
    { name: 'allow-push', summary: 'Offer that tool, and let it push.' },
    ...UPSTREAM_FLAGS,
  ],
  examples: ['forkline mcp', 'forkline mcp -C ~/my-fork --allow-promote'],
  load: async () => (await import('./handle.js')).handleMcp,
};
