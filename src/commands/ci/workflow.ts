import { quoteForShell } from '../../system/text/words.js';
import type { Installation } from './install-steps.js';

export interface WorkflowSettings {
  schedule: string;
  branch: string;
  installation: Installation;
  /** The git path of a manifest that `--config` named. A runner's fresh clone does not remember it. */
  config?: string;
  /** The remote of a further template. Missing for the first one. */
  template?: string;
  /** Set when the manifest does not say where upstream is. */
  upstream?: { remote: string; url: string };
}

/** An expression that GitHub fills in. */
const fill = (expression: string): string => `\${{ ${expression} }}`;

function renderSetUp({ branch, installation }: WorkflowSettings): string {
  return `      - uses: actions/checkout@v6
        with:
          ref: ${JSON.stringify(branch)}
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 22
          # The checks could write to a cache, so no job here reads one.
          package-manager-cache: false
${installation.actions.map((action) => `      - uses: ${action}\n`).join('')}      - name: Install forkline
        run: |
${installation.commands.map((command) => `          ${command}`).join('\n')}
      - name: Check that forkline starts
        run: ${JSON.stringify(`${installation.program} --version`)}`;
}

/** The text of the GitHub Actions workflow. */
export function renderWorkflow(settings: WorkflowSettings): string {
  const configFlag = settings.config ? ` --config ${settings.config}` : '';
  const { template } = settings;
  const templateFlag = template ? ` --upstream-remote ${template}` : '';
  const run = (stage: string): string =>
    `${settings.installation.program} ci run --stage ${stage} --dir "$RUNNER_TEMP/update"${configFlag}${templateFlag}`;
  const { upstream } = settings;
  const command =
    upstream && ['git', 'remote', 'add', '--', upstream.remote, upstream.url].map(quoteForShell).join(' ');
  const addRemote = command ? `      - run: ${JSON.stringify(command)}\n` : '';
  return `# Keeps one pull request open with what upstream has changed. Written by \`forkline ci init\`; yours to edit.
name: Update from ${template ?? 'upstream'}

on:
  schedule:
    - cron: "${settings.schedule}"
  workflow_dispatch:

permissions: {}

concurrency:
  group: forkline-update${template ? `-${template}` : ''}

jobs:
  # Your checks run upstream's code. Give this job no secret, and no permission to write.
  validate:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    env:
      GIT_AUTHOR_NAME: github-actions[bot]
      GIT_AUTHOR_EMAIL: 41898282+github-actions[bot]@users.noreply.github.com
      GIT_COMMITTER_NAME: github-actions[bot]
      GIT_COMMITTER_EMAIL: 41898282+github-actions[bot]@users.noreply.github.com
    steps:
${renderSetUp(settings)}
${addRemote}      - name: Merge upstream and run the checks
        # Status 1 means that a person is needed, which the next job turns into a draft. A crash leaves no file.
        run: ${run('validate')} || { [ $? -eq 1 ] && [ -f "$RUNNER_TEMP/update/update.json" ]; }
      - uses: actions/upload-artifact@v6
        with:
          name: forkline-update
          path: ${fill('runner.temp')}/update
          if-no-files-found: error
          retention-days: 3

  # This job has the token, on a machine where nothing of the update has run.
  publish:
    needs: validate
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
    steps:
${renderSetUp(settings)}
      - uses: actions/download-artifact@v7
        with:
          name: forkline-update
          path: ${fill('runner.temp')}/update
      - name: Push, and open or update the pull request
        env:
          GH_TOKEN: ${fill('github.token')}
        run: ${run('publish')}
`;
}
