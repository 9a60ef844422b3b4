import type { Command, Flag } from '../../commands/command.js';
import { NO_FETCH, UPSTREAM_FLAGS } from '../../commands/flags.js';

const PLAN_FLAGS: Flag[] = [
  { name: 'to', value: 'ref', summary: "A branch, tag or commit of upstream's to look at." },
  { name: 'base', value: 'ref', summary: 'The upstream commit to merge from, when history cannot tell.' },
  { name: 'from-dir', value: 'path', summary: 'Look at a release in a folder or tarball.' },
  NO_FETCH,
  ...UPSTREAM_FLAGS,
  { name: 'target-branch', value: 'name', summary: 'The branch to compare. Overrides TARGET_BRANCH and the manifest.' },
];

export const viewCommands: Command[] = [
  {
    name: 'status',
    summary: 'Show what the next upgrade would do to your fork, and how risky it is.',
    flags: [{ name: 'all', summary: 'List every file and commit, however many.' }, ...PLAN_FLAGS],
    examples: ['forkline status', 'forkline status --to v2.1.0 --all'],
    load: async () => (await import('../../commands/status/handle.js')).handleStatus,
  },
  {
    name: 'report',
    args: '[branch]',
    summary: 'Write up the last upgrade, or the present plan, as Markdown, JSON or one HTML page.',
    flags: [
      {
        name: 'format',
        value: 'format',
        choices: ['md', 'json', 'html'],
        summary: 'Default: what --out ends with, else md.',
      },
      { name: 'out', value: 'file', summary: 'Write to this file instead of stdout.' },
      { name: 'plan', summary: 'Report the present plan, even when there has been an upgrade.' },
      ...PLAN_FLAGS,
    ],
    examples: ['forkline report', 'forkline report --plan --out ../plan.html'],
    load: async () => (await import('../../commands/report/handle.js')).handleReport,
  },
  {
    name: 'outdated',
    summary: 'Check cheaply for new releases, skill updates and watched npm packages.',
    flags: [
      { name: 'commits', summary: 'Report new commits on the followed branch, in place of releases.' },
      { name: 'force', summary: 'Use the network even if that was done in the last 24 hours.' },
      { name: 'notify-once', summary: 'Announce each version once, and otherwise print nothing.' },
      { name: 'exit-code', summary: 'Exit 1 when there is an update to report.' },
      ...UPSTREAM_FLAGS,
    ],
    examples: ['forkline outdated', 'forkline outdated --notify-once', 'forkline outdated --commits --exit-code'],
    load: async () => (await import('../../commands/outdated/handle.js')).handleOutdated,
  },
];
