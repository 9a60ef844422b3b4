import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { findFurtherTemplate } from '../../project/folder.js';
import { resolveFolder } from '../../project/options.js';
import { type Branch, openProject, type Project } from '../../project/project.js';
import type { UpgradeResult } from '../../report/result.js';
import { EXIT, ForklineError, refuse } from '../../system/errors.js';
import { isShallow } from '../../system/git/history.js';
import type { UpgradeOptions } from '../upgrade/upgrade.js';
import { requireNoStoredCredentials, requireNoToken, scrubEnv } from './credentials.js';
import { clearHandoff, type Handoff, readHandoff } from './handoff.js';
import { prepareUpdate } from './prepare-update.js';
import { type Publication, publishUpdate } from './publish-update.js';
import { type Destination, findPullRequestTarget, readOuterSettings, withPushRepository } from './push-repository.js';

export interface CiRunOptions extends Omit<UpgradeOptions, 'dryRun' | 'inPlace' | 'allowDirty'> {
  /** `validate` runs upstream's code and needs no token; `publish` is the reverse. Default: both. */
  stage?: 'validate' | 'publish';
  /** The folder that carries the update from one stage to the other. */
  dir?: string;
  /** The pull request's branch. Default: `forkline/ci/<real branch>`. */
  branch?: string;
  /** `false` pushes only. */
  pullRequest?: boolean;
  /** Take upstream's changes to workflows too. */
  ciFiles?: boolean;
  /** Variables that the installs and checks get although they look like tokens. */
  keepEnv?: string[];
}

export interface CiRunResult {
  stage: 'validate' | 'publish' | 'all';
  status: Handoff['status'];
  needsPerson: boolean;
  /** The pull request's branch. */
  branch: string;
  /** Null in the publish stage. */
  upgrade: UpgradeResult | null;
  /** Null in the validate stage. */
  publication: Publication | null;
}

/** Upgrades, pushes the result to one branch, and opens or updates its pull request. */
export async function runCi(options: CiRunOptions = {}): Promise<CiRunResult> {
  if (options.stage && !options.dir) {
    throw refuse(
      'usage',
      '--stage needs --dir, the folder that carries the update between the stages.',
      'See `forkline ci run --help`.',
    );
  }
  const folder = options.dir
    ? resolve(resolveFolder(options), options.dir)
    : mkdtempSync(join(tmpdir(), 'forkline-ci-'));
  try {
    return await runStages(options, folder);
  } finally {
    if (!options.dir) rmSync(folder, { recursive: true, force: true });
  }
}

async function runStages(options: CiRunOptions, folder: string): Promise<CiRunResult> {
  const { stage, ciFiles = false, pullRequest = true } = options;
  if (stage !== 'publish') clearHandoff(folder);
  const { project, branch: real } = await openProject(options);
  const head = await nameHead(project, real, options.branch);
  const destination = stage === 'validate' ? undefined : await findPullRequestTarget(project, real, head);

  let upgrade: UpgradeResult | null = null;
  if (stage !== 'publish') {
    if (stage === 'validate') requireNoToken(project.env);
    const scrubbed = { ...options, env: scrubEnv(project, options.keepEnv ?? []) };
    const { project: guarded } = await openProject(scrubbed);
    await requireNoStoredCredentials(guarded);
    const settings = destination && (await readOuterSettings(destination));
    upgrade = await prepareUpdate({ project: guarded, real, head, folder, ciFiles }, scrubbed);
    if (destination) await requireSameSettings(destination, settings);
  }

  const handoff = readHandoff(folder);
  if (destination && isShallow(project.repo)) {
    throw refuse(
      'shallow-history',
      'This clone is too shallow to push from. Nothing was pushed.',
      'Give actions/checkout `fetch-depth: 0`, or run `git fetch --unshallow`.',
    );
  }
  const { manifest, progress } = project;
  const publication = destination
    ? await withPushRepository(destination, (pushRepo) =>
        publishUpdate({ pushRepo, manifest, destination, handoff, folder, ciFiles, pullRequest, progress }),
      )
    : null;
  const action = publication?.action;
  const needsPerson = action === 'held' || (handoff.needsPerson && action !== 'declined');
  return { stage: stage ?? 'all', status: handoff.status, needsPerson, branch: head, upgrade, publication };
}

async function nameHead(project: Project, real: Branch, asked: string | undefined): Promise<string> {
  const { repo, target, manifest, upstream } = project;
  const base = target.branch ?? real.name;
  // Each template has a pull request of its own.
  const suffix = findFurtherTemplate(manifest, upstream.remote) ? `-${upstream.remote}` : '';
  const head = asked ?? `forkline/ci/${base}${suffix}`;
  const { status } = await repo.git.attempt(['check-ref-format', `refs/heads/${head}`]);
  if (status === 0 && head !== base && !head.startsWith('-')) return head;
  throw refuse(
    'bad-name',
    `"${head}" cannot be the pull request's branch.`,
    `Give --branch a valid name other than ${base}.`,
  );
}

async function requireSameSettings(destination: Destination, before: string | undefined): Promise<void> {
  if ((await readOuterSettings(destination)) === before) return;
  throw new ForklineError(
    'git-settings-changed',
    "git's global settings changed while the checks ran, and a push would obey them with the token. Nothing was pushed.",
    { hints: ['Run the two stages in jobs of their own, as `forkline ci init` does.'], exitCode: EXIT.needsPerson },
  );
}
