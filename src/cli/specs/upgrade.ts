import type { Command } from '../../commands/command.js';
import { PHASE_ONE_FLAGS } from '../../commands/flags.js';

export const upgradeCommands: Command[] = [
  {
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
    load: async () => (await import('../../commands/upgrade/handle.js')).handleUpgrade,
  },
  {
    name: 'rollback',
    summary: 'Undo the last promotion, without discarding a commit or forcing a push.',
    examples: ['forkline rollback'],
    load: async () => (await import('../../commands/upgrade/handle.js')).handleRollback,
  },
  {
    name: 'resolve',
    summary: 'In a stopped `git merge` from upstream: apply the rules, and stage what they settle.',
    flags: PHASE_ONE_FLAGS.filter(({ name }) => name === 'no-auto-resolve'),
    examples: ['git merge upstream/main || forkline resolve'],
    load: async () => (await import('../../commands/resolve/handle.js')).handleResolve,
  },
  {
    name: 'check',
    summary: 'Look for lost mustPreserve patterns and leftover conflict markers.',
    flags: [{ name: 'ref', value: 'commit', summary: 'Judge this commit, not the work tree.' }],
    examples: ['forkline check', 'forkline check --ref origin/main --json'],
    load: async () => (await import('../../commands/check/handle.js')).handleCheck,
  },
  {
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
    load: async () => (await import('../../commands/merge-file/handle.js')).handleMergeFile,
  },
];
