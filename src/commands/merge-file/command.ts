import type { Command } from '../command.js';

export const mergeFileCommand: Command = {
  name: 'merge-file',
  args: '<base> <ours> <theirs>',
  summary: 'Merge three files to stdout. Needs no repository.',
  flags: [
    { name: 'path', value: 'path', summary: 'The name that decides the format. Default: that of <ours>.' },
    {
      name: 'style',
      value: 'style',
      choices: ['merge', 'diff3', 'zdiff3'],
      summary: 'Default: merge.conflictStyle.',
    },
    { name: 'marker-size', value: 'n', summary: 'Default: 7.' },
    { name: 'no-engine', summary: "Give git's line merge alone." },
  ],
  examples: ['forkline merge-file base.json ours.json theirs.json --path package.json'],
  load: async () => (await import('./handle.js')).handleMergeFile,
};
