import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { detectPackageManager, findWorkspaceManager, hasLockfile, readPackageJson } from './detect.js';
import { lockfilesOf, managerOf } from './lockfiles.js';
import { getManager, isJsManager, JS_MANAGERS, type ManagerName } from './managers/index.js';
import { findWorkspace } from './workspaces.js';

export interface InstallTarget {
  /** Relative to the root; `.` for the root itself. */
  folder: string;
  manager: ManagerName;
  /** Relative to the root. Missing if the fork commits none for this manager. */
  lockfile?: string;
}

const JS_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies', 'workspaces'];

const SIDE_PROJECT =
  /(^|\/)(\.[^/]+|_*(tests?|specs?|fixtures?|mocks?)_*|testdata|e2e|examples?|samples?|demos?|templates?|docs?|bench(marks?)?|vendor|third[_-]party|node_modules)(\/|$)/i;

/** The root's ecosystems, the nested projects that the root's checks plainly need, and those in the `wanted` folders. */
export function listInstallTargets(
  root: string,
  lockfiles: string[],
  override?: string,
  wanted: string[] = [],
): InstallTarget[] {
  const present = lockfiles.filter((lockfile) => existsSync(join(root, lockfile)));
  const atRoot = listManagers(root, '.', present, override);
  const scripts = Object.values(readPackageJson(root)?.scripts ?? {}).join('\n');
  // The folders that the root's scripts run something in.
  const entered = [...scripts.matchAll(/(?:\bcd|--prefix|--cwd|--dir|-C)[ =]["']?([^\s"';&|)]+)/g)].map(
    ([, folder = '']) => posix.join(folder, '.'),
  );
  const nested = [...new Set(present.map(posix.dirname))]
    .filter((folder) => folder !== '.' && !SIDE_PROJECT.test(folder))
    .filter((folder) => entered.includes(folder) || (atRoot.length === 0 && folder.split('/').length <= 2));
  // A workspace installs its members itself, so it takes their place.
  const workspaces = wanted.flatMap((folder) => findWorkspace(root, folder) ?? []);
  const members = wanted.filter((folder) => findWorkspace(root, folder));
  // The override names the root's manager; a nested project has a lockfile to name its own.
  const below = [...new Set([...nested, ...workspaces, ...wanted])]
    .filter((folder) => folder !== '.')
    .flatMap((folder) => listManagers(root, folder, present))
    .filter(({ folder, manager }) => !(members.includes(folder) && isJsManager(manager)));
  return [...atRoot, ...below];
}

function listManagers(root: string, folder: string, lockfiles: string[], override?: string): InstallTarget[] {
  const cwd = join(root, folder);
  const managers = new Set<ManagerName>();
  const javascript = detectPackageManager(cwd, override);
  if (hasJsDependencies(cwd)) managers.add(javascript);
  for (const lockfile of lockfiles) {
    const manager = managerOf(lockfile)?.name;
    if (manager && !isJsManager(manager) && posix.dirname(lockfile) === folder) managers.add(manager);
  }
  const replaced = [...managers].map((name) => getManager(name).replaces);
  return [...managers]
    .filter((name) => !replaced.includes(name))
    .map((manager) => {
      const paths = lockfilesOf(manager).map((name) => posix.join(folder, name));
      return { folder, manager, lockfile: paths.find((path) => lockfiles.includes(path)) };
    });
}

function hasJsDependencies(cwd: string): boolean {
  if (findWorkspaceManager(cwd)) return true;
  const packageJson = readPackageJson(cwd);
  // A broken package.json goes to the manager, so that it fails aloud.
  if (!packageJson) return existsSync(join(cwd, 'package.json'));
  if (JS_MANAGERS.some(({ name, alwaysInstalls }) => alwaysInstalls && hasLockfile(cwd, name))) return true;
  return JS_FIELDS.some((field) => Object.keys(packageJson[field] ?? {}).length > 0);
}
