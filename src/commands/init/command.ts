import type { Command } from '../command.js';
import { UPSTREAM_FLAGS } from '../flags.js';

export const initCommand: Command = {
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
    { name: 'into', value: 'folder', summary: 'The folder that holds the template, when its files cannot tell.' },
    ...UPSTREAM_FLAGS,
  ],
  examples: [
    'forkline init https://example.com/acme/starter.git',
    'forkline init --base v1.4.0',
    'forkline init https://example.com/acme/shop.git --into apps/shop',
    'forkline init --from-dir ../starter-1.4.0.tgz',
  ],
  load: async () => (await import('./handle.js')).handleInit,
};
