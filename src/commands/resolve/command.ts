import type { Command } from '../command.js';
import { ATTEMPT_BRANCH } from '../conflicts/command.js';
import { NO_AUTO_RESOLVE } from '../flags.js';

export const resolveCommand: Command = {
  name: 'resolve',
  args: '[path...]',
  summary:
    'Answer conflicts with -i or --take. Alone, in a stopped `git merge`: apply the rules, and stage what they settle.',
  flags: [
    { name: 'interactive', short: 'i', summary: 'Go through the conflicts in a terminal, one key for each.' },
    {
      name: 'take',
      value: 'choice',
      summary: 'A choice that `forkline conflicts` lists, such as ours or theirs; or suggested.',
    },
    { name: 'hunk', value: 'n', summary: 'Answer only this one of the hunks that the file has now.' },
    { name: 'always', summary: 'With ours or theirs: also write the narrowest rule that gives this answer.' },
    ATTEMPT_BRANCH,
    NO_AUTO_RESOLVE,
  ],
  examples: [
    'forkline resolve -i',
    'forkline resolve --take suggested',
    'forkline resolve src/app.ts --take theirs --hunk 2',
    'forkline resolve locales --take ours --always',
    'git merge upstream/main || forkline resolve',
  ],
  load: async () => (await import('./handle.js')).handleResolve,
};
