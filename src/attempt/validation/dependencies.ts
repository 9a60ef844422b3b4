import { join } from 'node:path';
import { findStaleBetween } from '../../plan/notices.js';
import type { Plan } from '../../plan/types.js';
import { isRegenerated } from '../../project/manifest/strategies.js';
import type { Problem } from '../../report/result.js';
import { readIfPresent } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import { isSecondLockfile } from '../../system/packages/detect.js';
import { findScriptNeeds } from '../../system/packages/lockfiles.js';
import { listFolderLockfiles } from '../../system/packages/workspaces.js';
import { folderOf } from '../../system/text/path-bytes.js';
import type { CommandContext } from '../workspace/run-commands.js';
import { copyLocalFiles, installTargets, isInstallOn, listLockfiles, listTargets, WITHOUT_INSTALL } from './install.js';
import { describeChange, findManagerChanges, followManagerChange, type ManagerChange } from './manager-change.js';
import { Regeneration } from './regeneration.js';

/** What the merge did to the fork's dependencies. */
interface Merge {
  plans: Plan[];
  /** The lockfiles at the tip that this update may change. */
  lockfiles: string[];
  /** Those that have nothing to do with the template's folder. They are installed from, and never changed. */
  otherLockfiles: string[];
  changedPaths: string[];
  /** The lockfiles that are worked out from one of `changedPaths`. */
  stale: string[];
}

/**
 * Regenerates lockfiles, as a commit of their own, and installs. When this finds no problem, each installed project's
 * own frozen install has accepted the lockfile at the tip.
 */
export async function prepareDependencies(
  context: CommandContext,
  checkout: Repository,
  plans: Plan[],
): Promise<Problem | undefined> {
  const { project, attempt } = context;
  const [before, after] = [attempt.real.commit, attempt.tip];
  const changedPaths = (await diffTrees(checkout, before, after)).map(pathOf);
  const all = await listLockfiles(checkout, after);
  const { into } = project.upstream;
  const lockfiles = into ? listFolderLockfiles(context.root, into, all) : all;
  const otherLockfiles = all.filter((path) => !lockfiles.includes(path));
  const stale = await findStaleBetween(project, { before, after, lockfiles, changedPaths });
  const merge = { plans, lockfiles, otherLockfiles, changedPaths, stale };
  attempt.staleLockfiles = lockfiles.filter((path) => stale.includes(path) || changedPaths.includes(path));
  await copyLocalFiles(context, checkout, all);
  const changes = await findManagerChanges(context, merge);
  if (!isInstallOn(context)) return noticeWhatIsLeft(context, merge, changes);

  const regeneration = new Regeneration(context, checkout);
  let problem = findChangedHooks(context, merge);
  for (const change of changes) {
    problem ??= await followManagerChange(context, change, regeneration);
    const others = merge.lockfiles.filter((path) => path !== change.oldLockfile && path !== change.newLockfile);
    merge.lockfiles = [...others, change.newLockfile];
  }
  problem ??= await lockAndInstall(context, merge, regeneration);
  await regeneration.commit();
  const hasPackages = merge.lockfiles.length > 0 || Boolean(context.installed?.length);
  if (problem || hasPackages) await context.noteOutput?.();
  return problem;
}

async function lockAndInstall(
  context: CommandContext,
  merge: Merge,
  regeneration: Regeneration,
): Promise<Problem | undefined> {
  const { project, attempt, root } = context;
  const targets = listTargets(context, [...merge.lockfiles, ...merge.otherLockfiles]);
  const isInstalled = (lockfile: string): boolean => targets.some((target) => target.lockfile === lockfile);
  const passOver = (lockfile: string, why: string): void => {
    const message = `${lockfile} could not be regenerated, and stands as it was; ${why}.`;
    attempt.notices.push({
      code: 'lockfile-skipped',
      message,
      hints: regeneration.failures.get(lockfile)?.hints.slice(0, 1),
    });
  };

  for (const lockfile of merge.lockfiles) {
    if (await needsRegeneration(context, merge, lockfile, isInstalled(lockfile)))
      await regeneration.regenerate(lockfile);
  }
  // Regeneration may fail for a lockfile that is sound. Only a frozen install can show that.
  const failedFirst = new Map(regeneration.failures);
  for (const [lockfile, problem] of failedFirst) {
    if (isInstalled(lockfile)) continue;
    if (!isSecondLockfile(root, lockfile, project.packageManager)) return problem;
    passOver(lockfile, "the project's own package manager does not use it");
  }
  const mend = async (lockfile: string): Promise<boolean> =>
    merge.lockfiles.includes(lockfile) && regeneration.regenerate(lockfile);
  const refused = await installTargets(context, targets, mend);
  if (refused) return failedFirst.get(refused.target.lockfile ?? '') ?? refused.problem;
  for (const lockfile of [...failedFirst.keys()].filter(isInstalled)) passOver(lockfile, 'a frozen install accepts it');
  return undefined;
}

/** Whether to regenerate a lockfile without waiting for a frozen install to refuse it. */
async function needsRegeneration(
  { project, attempt }: CommandContext,
  { plans, lockfiles, changedPaths, stale }: Merge,
  lockfile: string,
  isInstalled: boolean,
): Promise<boolean> {
  // Frozen installs put up with some drift, such as a package that is no longer needed.
  if (isRegenerated(project.rules.resolve(lockfile).strategy)) return stale.includes(lockfile);
  // The user's rule chose this file, so it stands unless it is refused.
  if (isInstalled || !(stale.includes(lockfile) || changedPaths.includes(lockfile))) return false;
  // No install will judge it. It is sound if both it and its inputs are exactly upstream's.
  const [before, after] = [plans.at(-1)?.trees.theirs ?? attempt.real.commit, attempt.tip];
  const differences = (await diffTrees(project.repo, before, after)).map(pathOf);
  if (differences.includes(lockfile)) return true;
  return (await findStaleBetween(project, { before, after, lockfiles, changedPaths: differences })).includes(lockfile);
}

/** pnpm locks the checksum of a pnpmfile that has hooks. Our install turns them off, so it would miss a new checksum. */
function findChangedHooks({ root }: CommandContext, { lockfiles, changedPaths }: Merge): Problem | undefined {
  const read = (path: string): string => readIfPresent(join(root, path))?.toString().replaceAll('\r\n', '\n') ?? '';
  for (const lockfile of lockfiles) {
    const needs = findScriptNeeds(lockfile);
    const changed = needs?.files.map((name) => folderOf(lockfile) + name).find((path) => changedPaths.includes(path));
    if (!needs || !changed || changedPaths.includes(lockfile)) continue;
    if (!needs.line.test(read(lockfile)) && !/readPackage|afterAllResolved/.test(read(changed))) continue;
    return { code: 'lockfile-failed', message: `${changed} changed. ${needs.reason}`, hints: [WITHOUT_INSTALL] };
  }
  return undefined;
}

function noticeWhatIsLeft({ attempt }: CommandContext, merge: Merge, changes: ManagerChange[]): undefined {
  for (const path of merge.lockfiles) {
    const change = changes.find(({ oldLockfile }) => oldLockfile === path);
    if (change) {
      const message = `${describeChange(change)}, but installs are off, so the fork still has ${path}.`;
      attempt.notices.push({ code: 'lockfile-stale', message, hints: [`Replace it with ${change.newLockfile}.`] });
    } else if (merge.stale.includes(path) && !merge.changedPaths.includes(path)) {
      const message = `Dependencies may have changed, but installs are off, so ${path} was not regenerated.`;
      attempt.notices.push({ code: 'lockfile-stale', message, hints: ['Regenerate it with your package manager.'] });
    }
  }
}
