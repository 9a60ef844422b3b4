import { JS_MANAGER_NAMES } from '../../system/packages/managers/index.js';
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
    { name: 'install', summary: 'Install the dependencies, without running their scripts.' },
    { name: 'package-manager', value: 'name', choices: JS_MANAGER_NAMES, summary: "In place of the template's own." },
    { name: 'no-git', summary: 'Write the files, and make no repository.' },
    { name: 'yes', short: 'y', summary: 'Ask nothing. Only the flags above adopt commands or install.' },
  ],
  examples: [
    'forkline create https://example.com/acme/starter.git my-app',
    'forkline create https://example.com/acme/starter.git shop --variant web --ref v2.0.0 --name "Corner Shop"',
    'forkline create https://example.com/acme/starter.git my-app --yes --install --package-manager pnpm',
  ],
  load: async () => (await import('./handle.js')).handleCreate,
};
