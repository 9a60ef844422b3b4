import { JS_MANAGER_NAMES } from '../system/packages/managers/index.js';
import type { Flag } from './command.js';

export const ALL: Flag = { name: 'all', summary: 'Show everything, and not only what fits one screen.' };

export const GLOBAL_FLAGS: Flag[] = [
  { name: 'directory', short: 'C', value: 'dir', summary: 'Run as if started in this folder. Overrides REPO_DIR.' },
  {
    name: 'config',
    value: 'file',
    summary: "The manifest's file, in place of the usual places. `install` remembers it.",
  },
  ALL,
  { name: 'json', summary: 'Print one JSON document on stdout.' },
  { name: 'help', short: 'h', summary: 'Show help.' },
];

/** A command's own flags, and then the global ones. An own flag takes the place of a global one with its name. */
export function listFlags(own: Flag[] = []): Flag[] {
  return [...own, ...GLOBAL_FLAGS.filter(({ name }) => !own.some((flag) => flag.name === name))];
}

export const UPSTREAM_FLAGS: Flag[] = [
  { name: 'upstream-remote', value: 'name', summary: 'Overrides UPSTREAM_REMOTE and the manifest.' },
  { name: 'upstream-branch', value: 'name', summary: 'Overrides UPSTREAM_BRANCH and the manifest.' },
];

export const NO_FETCH: Flag = { name: 'no-fetch', summary: 'Use what was fetched before.' };

export const NO_AUTO_RESOLVE: Flag = {
  name: 'no-auto-resolve',
  summary: "Keep conflicts from the manifest's resolver.",
};

export const LOOK_AT: Flag = { name: 'to', value: 'ref', summary: "Look at this branch, tag or commit of upstream's." };

/** For the commands that show what an upgrade would do. */
export const VIEW_FLAGS: Flag[] = [
  { name: 'to', value: 'ref', summary: "A branch, tag or commit of upstream's to look at." },
  { name: 'base', value: 'ref', summary: 'The upstream commit to merge from, when history cannot tell.' },
  { name: 'from-dir', value: 'path', summary: 'Look at a release in a folder or tarball.' },
  NO_FETCH,
  ...UPSTREAM_FLAGS,
  { name: 'target-branch', value: 'name', summary: 'The branch to compare. Overrides TARGET_BRANCH and the manifest.' },
];

/** For every command that starts an attempt. */
export const PHASE_ONE_FLAGS: Flag[] = [
  { name: 'dry-run', summary: 'Show the plan and change nothing.' },
  NO_FETCH,
  { name: 'allow-dirty', summary: 'Go on without your uncommitted changes.' },
  { name: 'in-place', summary: 'Switch this checkout to the temporary branch, instead of making a worktree.' },
  { name: 'no-install', summary: 'Neither install dependencies nor regenerate lockfiles.' },
  NO_AUTO_RESOLVE,
  ...UPSTREAM_FLAGS,
  { name: 'target-remote', value: 'name', summary: 'Where to push. Overrides TARGET_REMOTE and the manifest.' },
  { name: 'target-branch', value: 'name', summary: 'The branch to upgrade. Overrides TARGET_BRANCH and the manifest.' },
  {
    name: 'package-manager',
    value: 'name',
    choices: JS_MANAGER_NAMES,
    summary: 'Overrides PACKAGE_MGR and the manifest.',
  },
];
