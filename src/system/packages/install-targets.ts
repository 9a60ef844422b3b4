import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { detectPackageManager, hasLockfile, readPackageJson } from './detect.js';
import { isJsManager, type Manager, managerOf } from './lockfiles.js';

export interface InstallTarget {
  /** Relative to the root; `.` for the root itself. */
  folder: string;
  manager: Manager;
}

const SIDE_PROJECT =
  /(^|\/)(\.[^/]+|_*(tests?|specs?|fixtures?|mocks?)_*|testdata|e2e|examples?|samples?|demos?|templates?|docs?|bench(marks?)?|vendor|third[_-]party|node_modules)(\/|$)/i;
const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies', 'workspaces'];

/** The root's ecosystems, and the nested projects that the root's checks plainly need. */
export function listInstallTargets(root: string, lockfiles: string[], override?: string): InstallTarget[] {
  const present = lockfiles.filter((lockfile) => existsSync(join(root, lockfile)));
  const atRoot = listManagers(root, '.', present, override);
  const scripts = Object.values(readPackageJson(root)?.scripts ?? {}).join('\n');
  const entered = [...scripts.matchAll(/(?:\bcd|--prefix|--cwd|--dir|-C)[ =]["']?([^\s"';&|)]+)/g)].map(
    ([, folder = '']) => posix.join(folder, '.'),
  );
  const nested = [...new Set(present.map(posix.dirname))]
    .filter((folder) => folder !== '.' && !SIDE_PROJECT.test(folder))
    .filter((folder) => entered.includes(folder) || (atRoot.length === 0 && folder.split('/').length <= 2));
  // The override names the root's manager; a nested project has a lockfile to name its own.
  return [...atRoot, ...nested.flatMap((folder) => listManagers(root, folder, present))];
}

function listManagers(root: string, folder: string, lockfiles: string[], override?: string): InstallTarget[] {
  const cwd = join(root, folder);
  const managers = new Set<Manager>();
  const javascript = detectPackageManager(cwd, override);
  if (hasJsDependencies(cwd)) managers.add(javascript);
  for (const lockfile of lockfiles) {
    const manager = managerOf(lockfile);
    if (manager && !isJsManager(manager) && posix.dirname(lockfile) === folder) managers.add(manager);
  }
  // Both would fill the same virtual environment.
  if (managers.has('uv')) managers.delete('poetry');
  return [...managers].map((manager) => ({ folder, manager }));
}

function hasJsDependencies(cwd: string): boolean {
  if (existsSync(join(cwd, 'pnpm-workspace.yaml'))) return true;
  const manifest = readPackageJson(cwd);
  // A broken package.json goes to the manager, so that it fails aloud.
  if (!manifest) return existsSync(join(cwd, 'package.json'));
  // Berry runs no script before an install, even of nothing.
  if (hasLockfile(cwd, 'yarn')) return true;
  return DEPENDENCY_FIELDS.some((field) => Object.keys(manifest[field] ?? {}).length > 0);
}
