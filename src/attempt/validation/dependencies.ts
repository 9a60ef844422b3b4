import { findStaleBetween } from '../../plan/notices.js';
import { isRegenerated } from '../../project/manifest/strategies.js';
import type { Problem } from '../../report/result.js';
import { stagePaths } from '../../system/git/checkout.js';
import { createCommit } from '../../system/git/commit.js';
import { treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, listTree, pathOf } from '../../system/git/trees.js';
import { isSecondLockfile } from '../../system/packages/detect.js';
import { installDependencies } from '../../system/packages/install.js';
import { listInstallTargets } from '../../system/packages/install-targets.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { regenerateLockfile } from '../../system/packages/regenerate.js';
import { saveAttempt } from '../journal/journal.js';
import { finishMove } from '../steps/apply-step.js';
import { type CommandContext, DEFAULT_TIMEOUT_SECONDS, prepareEnv, startLog } from '../workspace/run-commands.js';

const WITHOUT_INSTALL = 'To go on without installing or regenerating: forkline upgrade --resume --no-install';

function prepareRun(
  context: CommandContext,
  subject: string,
): { root: string; manager?: string; env: NodeJS.ProcessEnv; timeoutMs: number; logFile: string } {
  const timeoutMs = DEFAULT_TIMEOUT_SECONDS * 1000;
  return {
    root: context.root,
    manager: context.project.packageManager,
    env: prepareEnv(context),
    timeoutMs,
    logFile: startLog(context, subject),
  };
}

function isInstallOn({ project, attempt }: CommandContext): boolean {
  return attempt.install && project.manifest.install !== false;
}

async function listLockfiles(repo: Repository, commit: string): Promise<string[]> {
  return (await listTree(repo, commit)).map((entry) => entry.path).filter(isLockfile);
}

/** Regenerates the fork's lockfiles whose dependencies changed, as a commit of their own. */
export async function regenerateLockfiles(context: CommandContext, checkout: Repository): Promise<Problem | undefined> {
  const { project, attempt } = context;
  const [before, after] = [attempt.real.commit, attempt.tip];
  const changedPaths = (await diffTrees(checkout, before, after)).map(pathOf);
  const lockfiles = (await listLockfiles(checkout, after)).filter((path) =>
    isRegenerated(project.rules.resolve(path).strategy),
  );
  attempt.staleLockfiles = await findStaleBetween(project, { before, after, lockfiles, changedPaths });
  if (!isInstallOn(context)) {
    for (const path of attempt.staleLockfiles.filter((stale) => !changedPaths.includes(stale))) {
      const message = `Dependencies changed, but installs are off, so ${path} was not regenerated.`;
      attempt.notices.push({ code: 'lockfile-stale', message, hints: ['Regenerate it with your package manager.'] });
    }
    return undefined;
  }

  if (attempt.staleLockfiles.length > 0) saveAttempt(checkout, attempt);
  const regenerated: string[] = [];
  let problem: Problem | undefined;
  for (const lockfile of attempt.staleLockfiles) {
    project.progress(`Regenerating ${lockfile}`);
    const run = prepareRun(context, `regenerate-${lockfile}`);
    const { ok, changed, reason } = await regenerateLockfile({ ...run, lockfile });
    if (changed) regenerated.push(lockfile);
    if (ok && reason) attempt.notices.push({ code: 'lockfile-skipped', message: reason });
    if (ok) continue;
    if (isSecondLockfile(context.root, lockfile, project.packageManager)) {
      const message = `${lockfile} could not be regenerated, and stands as it was; the project's own package manager does not use it.`;
      attempt.notices.push({ code: 'lockfile-skipped', message, hints: [`Its log: ${run.logFile}`] });
      continue;
    }
    const message = `${lockfile} could not be regenerated; the old lockfile stands. ${reason}`;
    problem ??= { code: 'lockfile-failed', message, hints: [`Its log: ${run.logFile}`, WITHOUT_INSTALL] };
  }
  await commitLockfiles(context, checkout, regenerated);
  return problem;
}

async function commitLockfiles({ attempt }: CommandContext, checkout: Repository, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  await stagePaths(checkout, paths);
  const tree = await checkout.git.text(['write-tree']);
  if (tree === (await treeOf(checkout, attempt.tip))) return;
  const from = attempt.tip;
  const to = await createCommit(checkout, { tree, parents: [from], message: `Regenerate ${paths.join(', ')}` });
  saveAttempt(checkout, attempt, { move: { branch: attempt.branch, from, to } });
  await finishMove(checkout, attempt, false);
}

/** Installs dependencies with their scripts off. */
export async function installIfNeeded(context: CommandContext, commit: string): Promise<Problem | undefined> {
  if (!isInstallOn(context)) return undefined;
  const { project, root } = context;
  const lockfiles = await listLockfiles(project.repo, commit);
  if (listInstallTargets(root, lockfiles, project.packageManager).length === 0) return undefined;
  project.progress(`Installing dependencies${context.name === 'before' ? ' for the fork as it was' : ''}`);
  const run = prepareRun(context, 'install');
  const { ok, reason } = await installDependencies({ ...run, lockfiles });
  await context.noteOutput?.();
  if (ok) return undefined;
  return {
    code: 'install-failed',
    message: `Dependencies could not be installed. ${reason}`,
    hints: [`Its log: ${run.logFile}`, WITHOUT_INSTALL],
  };
}
