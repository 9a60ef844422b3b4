import { join, posix } from 'node:path';
import picomatch from 'picomatch';
import { readTextIfPresent } from '../files/store.js';
import { isRecord } from '../text/is-record.js';
import { folderOf, listParents } from '../text/path-bytes.js';
import { readPackageJson } from './detect.js';
import { managerOf } from './lockfiles.js';
import { isJsManager } from './managers/index.js';

/** The folder of the JavaScript workspace that has `folder` as a member: `.` for the root. */
export function findWorkspace(root: string, folder: string): string | undefined {
  return ['.', ...listParents(folder)].findLast((parent) => {
    const globs = listMemberGlobs(join(root, parent));
    const matches = (glob: string): boolean =>
      picomatch.isMatch(posix.relative(parent, folder), posix.join(glob.replace(/^!/, ''), '.').replace(/\/$/, ''));
    const matching = globs.filter(matches);
    return matching.length > 0 && !matching.some((glob) => glob.startsWith('!'));
  });
}

function listMemberGlobs(folder: string): string[] {
  const { workspaces } = readPackageJson(folder) ?? {};
  const listed = isRecord(workspaces) ? workspaces.packages : workspaces;
  // pnpm's `packages` is a plain list of strings, so a YAML parser need not be loaded for it.
  const yaml = (readTextIfPresent(join(folder, 'pnpm-workspace.yaml')) ?? '').replace(/(^|\s)#.*/g, '');
  const [, list = ''] = /^packages:(.*(?:\r?\n(?:[ \t\]-].*)?)*)/m.exec(yaml) ?? [];
  const words = Array.from(
    list.matchAll(/"([^"]+)"|'([^']+)'|([^\s,[\]]+)/g),
    (match) => match[1] ?? match[2] ?? match[3],
  );
  return [...(Array.isArray(listed) ? listed : []), ...words].filter(
    (glob) => typeof glob === 'string' && glob !== '-',
  );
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
