import type { Command } from '../command.js';

export const hopsValidateCommand: Command = {
  name: 'hops validate',
  args: '[path...]',
  summary: "For template authors: check hop files against the template's files and tags.",
  examples: ['forkline hops validate', 'forkline hops validate .forkline/hops/1.0.0-to-1.1.0.json --json'],
  load: async () => (await import('./handle.js')).handleValidate,
};

export const hopsGenerateCommand: Command = {
  name: 'hops generate',
  args: '<from> <to>',
  summary: 'For template authors: draft a hop from what changed between two version tags.',
  flags: [
    { name: 'path', value: 'glob', repeats: true, summary: 'Only these paths, such as the files that users own.' },
    { name: 'dry-run', summary: 'Print the draft on stdout, and write no file.' },
    { name: 'force', summary: 'Overwrite an earlier draft.' },
  ],
  examples: [
    'forkline hops generate v1.0.0 v1.1.0',
    "forkline hops generate v1.0.0 v1.1.0 --path 'Pages/**' --dry-run",
  ],
  load: async () => (await import('./handle.js')).handleGenerate,
};
