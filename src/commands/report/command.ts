import type { Command } from '../command.js';
import { VIEW_FLAGS } from '../flags.js';

export const reportCommand: Command = {
  name: 'report',
  args: '[branch]',
  summary: 'Write up the last upgrade, or the present plan, as Markdown, JSON or one HTML page.',
  flags: [
    {
      name: 'format',
      value: 'format',
      choices: ['md', 'json', 'html'],
      summary: 'Default: what --out ends with, else md.',
    },
    { name: 'out', value: 'file', summary: 'Write to this file instead of stdout.' },
    { name: 'plan', summary: 'Report the present plan, even when there has been an upgrade.' },
    ...VIEW_FLAGS,
  ],
  examples: ['forkline report', 'forkline report --plan --out ../plan.html'],
  load: async () => (await import('./handle.js')).handleReport,
};
