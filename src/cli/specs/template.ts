import type { Command } from '../../commands/command.js';
import { UPSTREAM_FLAGS } from '../../commands/flags.js';

export const startCommands: Command[] = [
  {
    name: 'init',
    args: '[url]',
    summary: 'Add and fetch upstream, find the base, write a manifest, and install. Commits nothing.',
    flags: [
      { name: 'base', value: 'commit', summary: 'The upstream commit or tag that the project came from.' },
      {
        name: 'from-dir',
        value: 'path',
        summary: 'The release it came from, as a folder or tarball, in place of a URL.',
      },
      ...UPSTREAM_FLAGS,
    ],
    examples: [
      'forkline init https://example.com/acme/starter.git',
      'forkline init --base v1.4.0',
      'forkline init --from-dir ../starter-1.4.0.tgz',
    ],
    load: async () => (await import('../../commands/init/handle.js')).handleInit,
  },
  {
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
    load: async () => (await import('../../commands/create/handle.js')).handleCreate,
  },
];
