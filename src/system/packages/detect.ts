import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { refuse } from '../errors.js';
import { decodeText } from '../text/decode.js';
import { isJsManager, type JsManager, lockfilesOf, type Manager, managerOf } from './lockfiles.js';

/** The project's JavaScript package manager: the override, else `packageManager`, else its lockfile's, else npm. */
export function detectPackageManager(root: string, override?: string): JsManager {
  const chosen = parseOverride(override);
  if (chosen) return chosen;
  const declared = String(readPackageJson(root)?.packageManager).split('@')[0];
  if (isJsManager(declared)) return declared;
  // Beside another lockfile, Bun's is usually a second way to install, or left from trying it.
  const locked = (['pnpm', 'yarn', 'npm', 'bun'] as const).find((manager) => hasLockfile(root, manager));
  if (locked) return locked;
  return existsSync(join(root, 'pnpm-workspace.yaml')) ? 'pnpm' : 'npm';
}

/** True for a JavaScript lockfile that lies beside the one of the project's own package manager. */
export function isSecondLockfile(root: string, lockfile: string, override?: string): boolean {
  const folder = dirname(join(root, lockfile));
  const manager = managerOf(lockfile);
  const own = [detectPackageManager(folder, override), detectPackageManager(folder)].find((one) =>
    hasLockfile(folder, one),
  );
  return isJsManager(manager) && own !== undefined && manager !== own;
}

export function hasLockfile(folder: string, manager: Manager): boolean {
  return lockfilesOf(manager).some((name) => existsSync(join(folder, name)));
}

/** An empty override is an unset one, as CI systems pass them. */
export function parseOverride(override: string | undefined): JsManager | undefined {
  const name = override?.trim().toLowerCase();
  if (!name) return undefined;
  if (isJsManager(name)) return name;
  throw refuse(
    'unknown-package-manager',
    `"${override}" is not a package manager that forkline knows.`,
    'Set PACKAGE_MGR to npm, pnpm, yarn or bun, or unset it to use the one that the project names.',
  );
}

/** Undefined if it is missing or broken; the package manager explains the latter better than we can. */
export function readPackageJson(folder: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(decodeText(readFileSync(join(folder, 'package.json')))?.text ?? '') ?? undefined;
  } catch {
    return undefined;
  }
}
