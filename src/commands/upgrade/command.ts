import type { Command } from '../command.js';
import { PHASE_ONE_FLAGS } from '../flags.js';

export const upgradeCommand: Command = {
  name: 'upgrade',
  args: '[branch]',
  summary: 'Merge upstream on a temporary branch and validate it; then resume, abort or promote that branch.',
  flags: [
    { name: 'to', value: 'ref', summary: "A branch, tag or commit of upstream's to take." },
    { name: 'base', value: 'ref', summary: 'The upstream commit to merge from, when history cannot tell.' },
    {
      name: 'exclude',
      value: 'glob',
      repeats: true,
      summary: 'Leave these paths out; they are offered again next time.',
    },
    {
      name: 'only-risk',
      value: 'risk',
      choices: ['low', 'medium'],
      summary: 'Leave out riskier files; they are offered again next time.',
    },
    { name: 'from-dir', value: 'path', summary: 'Take a release from a folder or tarball.' },
    { name: 'skills', summary: 'Update the installed skills too, in the same attempt.' },
    { name: 'hops-only', summary: "Apply the template's hops, with no merge." },
    { name: 'strict', summary: 'With --hops-only: exit 1 when no chain of hops leads to the target.' },
    { name: 'resume', summary: 'Carry on after manual fixes, and validate again.' },
    { name: 'abort', summary: 'Drop the attempt. Work of yours in it is kept under a ref.' },
    { name: 'promote', summary: 'Move the real branch to the validated commit.' },
    { name: 'push', summary: 'With --promote: push afterwards, never with force.' },
    ...PHASE_ONE_FLAGS,
  ],
  examples: [
    'forkline upgrade --dry-run',
    'forkline upgrade --to v2.1.0',
    'forkline upgrade --resume',
    'forkline upgrade --promote --push',
  ],
  load: async () => (await import('./handle.js')).handleUpgrade,
};
