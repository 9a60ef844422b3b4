import type { Command } from '../command.js';

export const createCommand: Command = {
  name: 'create',
  args: '<url> <dir>',
  summary: 'Start a project from a template, ready to upgrade. Runs none of its code.',
  flags: [
    { name: 'variant', value: 'name', summary: 'A variant that the template declares, or one of its branches.' },
    { name: 'ref', value: 'ref', summary: 'The branch, tag or commit to start from.' },
    {
      name: 'name',
      value: 'name',
      summary: "Replaces the template's name. Default: the folder's, if it declares one.",
    },
    { name: 'accept-commands', summary: 'Adopt the checks and commands that the template proposes, without asking.' },
  ],
  examples: [
    'forkline create https://example.com/acme/starter.git my-app',
    'forkline create https://example.com/acme/starter.git shop --variant web --ref v2.0.0 --name "Corner Shop"',
  ],
  load: async () => (await import('./handle.js')).handleCreate,
};
