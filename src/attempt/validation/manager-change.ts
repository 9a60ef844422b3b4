import { join, posix } from 'node:path';
import type { Plan } from '../../plan/types.js';
import type { Problem } from '../../report/result.js';
import { readIfPresent } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import { listMovedPackages, readLockedVersions } from '../../system/packages/locked-versions.js';
import { LOCKFILES, lockfilesOf, managerOf } from '../../system/packages/lockfiles.js';
import { getManager, isJsManager, type ManagerName } from '../../system/packages/managers/index.js';
import { folderOf } from '../../system/text/path-bytes.js';
import { listSome, quoteForShell } from '../../system/text/words.js';
import type { CommandContext } from '../workspace/run-commands.js';
import { WITHOUT_INSTALL } from './install.js';
import type { Regeneration } from './regeneration.js';

/** A project whose lockfile belongs to a package manager that upstream has left. */
export interface ManagerChange {
  oldLockfile: string;
  newLockfile: string;
  from: ManagerName;
  to: ManagerName;
}

/** The change shows in the `packageManager` field, or in upstream's replacing one manager's lockfile with another's. */
export async function findManagerChanges(
  { project, attempt }: CommandContext,
  merge: { plans: Plan[]; lockfiles: string[]; changedPaths: string[] },
): Promise<ManagerChange[]> {
  const readDeclared = async (commit: string, path: string): Promise<string | undefined> => {
    const text = new TextDecoder().decode(await project.repo.objects.readFile(commit, path));
    return /"packageManager"\s*:\s*"(\w+)@/.exec(text)?.[1];
  };
  const changes: ManagerChange[] = [];
  for (const oldLockfile of merge.lockfiles) {
    const old = managerOf(oldLockfile);
    // A fork that names its manager has made its own choice.
    if (!old || old.name === project.packageManager) continue;
    const folder = folderOf(oldLockfile);
    const successor = await findSuccessor(project.repo, merge.plans, oldLockfile);
    let to = successor;
    const packageFile = `${folder}package.json`;
    if (isJsManager(old.name) && (to || merge.changedPaths.includes(packageFile))) {
      const before = await readDeclared(attempt.real.commit, packageFile);
      const after = await readDeclared(attempt.tip, packageFile);
      if (isJsManager(after) && (to || after !== before)) to = after;
    }
    if (!to || to === old.name) continue;
    const names = lockfilesOf(to).map((name) => folder + name);
    const newLockfile = names.find((path) => merge.lockfiles.includes(path)) ?? folder + usualLockfileOf(to);
    // A fork that had both lockfiles keeps both, for as long as upstream does.
    if (!successor && (await project.repo.objects.read(`${attempt.real.commit}:${newLockfile}`))) continue;
    changes.push({ oldLockfile, newLockfile, from: old.name, to });
  }
  return changes;
}

/** If upstream deleted this lockfile: the manager of the one that it has in its place. */
async function findSuccessor(repo: Repository, plans: Plan[], lockfile: string): Promise<ManagerName | undefined> {
  const plan = plans.find(({ files }) => files.some(({ path, base, theirs }) => path === lockfile && base && !theirs));
  if (!plan) return undefined;
  for (const [name, manager] of LOCKFILES) {
    if (manager.ecosystem !== managerOf(lockfile)?.ecosystem) continue;
    if (await repo.objects.read(`${plan.trees.theirs}:${folderOf(lockfile)}${name}`)) return manager.name;
  }
  return undefined;
}

/** Leaves the project with the new manager's lockfile and without the old one, or says how to. */
export async function followManagerChange(
  context: CommandContext,
  change: ManagerChange,
  regeneration: Regeneration,
): Promise<Problem | undefined> {
  const { oldLockfile, newLockfile, to } = change;
  const oldName = posix.basename(oldLockfile);
  if (!readIfPresent(join(context.root, newLockfile))) {
    const canImport = isJsManager(to) && getManager(to).imports?.from.includes(oldName);
    if (!canImport) return askForLockfile(context, change, `${to} cannot import ${oldName}.`);
    if (!(await regeneration.regenerate(newLockfile, oldName))) {
      return askForLockfile(context, change, regeneration.failures.get(newLockfile)?.message ?? '');
    }
  }
  const moved = listMovedPins(context.root, change);
  regeneration.replace(oldLockfile, newLockfile);
  context.attempt.notices.push({
    code: 'package-manager-changed',
    message: `${describeChange(change)}, so ${newLockfile} replaces your ${oldLockfile}.`,
    hints: [
      ...(moved.length > 0 ? [`These packages are now at other versions: ${listSome(moved)}.`] : []),
      `Use ${to} from now on, also in your checks.`,
    ],
  });
  return undefined;
}

export function describeChange({ from, to }: ManagerChange): string {
  return `Upstream moved from ${from} to ${to}`;
}

/** npm reads `npm-shrinkwrap.json` first, but writes one only when asked to. */
function usualLockfileOf(manager: ManagerName): string | undefined {
  return lockfilesOf(manager).find((name) => name !== 'npm-shrinkwrap.json');
}

function askForLockfile({ root }: CommandContext, change: ManagerChange, why: string): Problem {
  const { oldLockfile, newLockfile, from, to } = change;
  const folder = quoteForShell(join(root, posix.dirname(oldLockfile)));
  const add = `git add ${posix.basename(newLockfile)}`;
  return {
    code: 'package-manager-changed',
    message: `${describeChange(change)}, and the fork has no ${newLockfile}. ${why}`,
    hints: [
      `Make it with ${to} in ${folder}, run \`${add}\`, and resume. forkline then removes ${oldLockfile}.`,
      isJsManager(from) ? `To stay with ${from}, set "packageManager": "${from}" in the manifest.` : WITHOUT_INSTALL,
    ],
  };
}

/** An import keeps what pins it can, and does not say which it could not. */
function listMovedPins(root: string, { oldLockfile, newLockfile, from, to }: ManagerChange): string[] {
  const read = (path: string): string => readIfPresent(join(root, path))?.toString() ?? '';
  return listMovedPackages(readLockedVersions(from, read(oldLockfile)), readLockedVersions(to, read(newLockfile)));
}
