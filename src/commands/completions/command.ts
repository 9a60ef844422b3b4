import type { Command } from '../command.js';

export const completionsCommand: Command = {
  name: 'completions',
  args: '<shell>',
  summary: 'Print the completion script for bash, zsh or fish.',
  examples: [
    'source <(forkline completions bash)',
    'forkline completions fish > ~/.config/fish/completions/forkline.fish',
  ],
  load: async () => (await import('./handle.js')).handleCompletions,
};
