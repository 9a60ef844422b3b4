import type { Command } from '../command.js';
import { PHASE_ONE_FLAGS } from '../flags.js';

const NOT_IN_CI = ['dry-run', 'allow-dirty', 'in-place'];

export const ciInitCommand: Command = {
  name: 'ci init',
  summary: 'Write a scheduled GitHub Actions workflow that keeps an update pull request open.',
  flags: [
    {
      name: 'from',
      value: 'url',
      summary: "forkline's git repository, as <url>#<ref>. Default: your own dependency on it.",
    },
    { name: 'schedule', value: 'when', summary: 'daily, weekly, monthly, or cron fields in UTC. Default: weekly.' },
    { name: 'upstream-remote', value: 'name', summary: 'Write the workflow of this further template.' },
    { name: 'force', summary: 'Replace a workflow file that differs.' },
  ],
  examples: [
    'forkline ci init',
    'forkline ci init --schedule daily --from https://example.com/tools/forkline.git#v1.0.0',
  ],
  load: async () => (await import('./handle-init.js')).handleCiInit,
};

export const ciRunCommand: Command = {
  name: 'ci run',
  summary: 'Upgrade, push the result to one branch, and open or update its pull request.',
  flags: [
    {
      name: 'stage',
      value: 'stage',
      choices: ['validate', 'publish'],
      summary: "Only run upstream's code, or only use the token. Default: both.",
    },
    { name: 'dir', value: 'folder', summary: 'Carries the update from one stage to the other.' },
    { name: 'branch', value: 'name', summary: "The pull request's branch. Default: forkline/ci/<your branch>." },
    { name: 'no-pr', summary: 'Push only, without gh.' },
    { name: 'ci-files', summary: "Take upstream's workflow changes too. A push runs them, with your secrets." },
    {
      name: 'keep-env',
      value: 'name',
      repeats: true,
      summary: 'Let installs and checks have this variable, though it looks like a token.',
    },
    { name: 'to', value: 'ref', summary: "A branch, tag or commit of upstream's to take." },
    { name: 'exclude', value: 'glob', repeats: true, summary: 'Leave these paths out.' },
    { name: 'only-risk', value: 'risk', choices: ['low', 'medium'], summary: 'Leave out riskier files.' },
    { name: 'skills', summary: 'Update the installed skills too.' },
    ...PHASE_ONE_FLAGS.filter(({ name }) => !NOT_IN_CI.includes(name)),
  ],
  examples: [
    'forkline ci run',
    'forkline ci run --stage validate --dir ../update',
    'forkline ci run --stage publish --dir ../update',
  ],
  load: async () => (await import('./handle-run.js')).handleCiRun,
};
