import { join, posix } from 'node:path';
import { readTextIfPresent } from '../files/store.js';
import { folderOf, listParents } from '../text/path-bytes.js';
import { readPackageJson } from './detect.js';
import { managerOf } from './lockfiles.js';
import { isJsManager } from './managers/index.js';
import { compileMembers, PNPM_WORKSPACE_FILE } from './workspace-members.js';

/** The folder of the JavaScript workspace that has `folder` as a member: `.` for the root. */
export function findWorkspace(root: string, folder: string): string | undefined {
  return ['.', ...listParents(folder)].findLast((parent) => {
    const pnpmWorkspace = readTextIfPresent(join(root, parent, PNPM_WORKSPACE_FILE)) ?? '';
    const isMember = compileMembers(readPackageJson(join(root, parent)), pnpmWorkspace);
    return isMember(posix.relative(parent, folder));
  });
}

/**
 * The lockfiles that a change in `folder` can put out of date: its own, and one above it that it shares. A member of a
 * workspace may still hold the lockfile that came with its template, which no package manager reads.
 */
export function listFolderLockfiles(root: string, folder: string, lockfiles: string[]): string[] {
  const workspace = findWorkspace(root, folder);
  const isInside = (lockfile: string): boolean => lockfile.startsWith(`${folder}/`);
  const own = lockfiles.filter((lockfile) => posix.dirname(lockfile) === folder);
  return lockfiles.filter((lockfile) => {
    const manager = managerOf(lockfile);
    if (isJsManager(manager?.name)) {
      return isInside(lockfile) ? !(workspace && own.includes(lockfile)) : posix.dirname(lockfile) === workspace;
    }
    // Cargo and uv have workspaces too. There, a project without a lockfile uses the one above it.
    const hasOwn = own.some((other) => managerOf(other)?.ecosystem === manager?.ecosystem);
    return isInside(lockfile) || (!hasOwn && folder.startsWith(folderOf(lockfile)));
  });
}
