import type { Command } from '../../commands/command.js';
import { UPSTREAM_FLAGS } from '../../commands/flags.js';

export const setupCommands: Command[] = [
  {
    name: 'install',
    summary: 'Install the merge driver and hooks in this clone. Fit for a `prepare` script.',
    flags: UPSTREAM_FLAGS,
    examples: ['forkline install'],
    load: async () => (await import('../../commands/install/handle.js')).handleInstall,
  },
  {
    name: 'uninstall',
    summary: 'Remove the driver and hooks, and put back the hooks that were there.',
    examples: ['forkline uninstall'],
    load: async () => (await import('../../commands/install/handle.js')).handleUninstall,
  },
  {
    name: 'doctor',
    summary: 'Find the ways in which the set-up is silently off, each with its fix.',
    flags: UPSTREAM_FLAGS,
    examples: ['forkline doctor'],
    load: async () => (await import('../../commands/install/handle.js')).handleDoctor,
  },
  {
    name: 'completions',
    args: '<shell>',
    summary: 'Print the completion script for bash, zsh or fish.',
    examples: [
      'source <(forkline completions bash)',
      'forkline completions fish > ~/.config/fish/completions/forkline.fish',
    ],
    load: async () => (await import('../../commands/completions/handle.js')).handleCompletions,
  },
];
