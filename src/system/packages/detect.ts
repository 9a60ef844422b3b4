import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { refuse } from '../errors.js';
import { decodeText } from '../text/decode.js';
import { lockfilesOf, managerOf } from './lockfiles.js';
import {
  DEFAULT_JS_MANAGER,
  isJsManager,
  JS_MANAGER_NAMES,
  JS_MANAGERS,
  type JsManagerName,
  type ManagerName,
} from './managers/index.js';

/** The project's JavaScript package manager: the override, else `packageManager`, else the one whose files are there. */
export function detectPackageManager(root: string, override?: string): JsManagerName {
  const chosen = parseOverride(override);
  if (chosen) return chosen;
  const declared = String(readPackageJson(root)?.packageManager).split('@')[0];
  if (isJsManager(declared)) return declared;
  const ranked = [...JS_MANAGERS].sort((a, b) => a.detectionRank - b.detectionRank);
  const locked = ranked.find(({ name }) => hasLockfile(root, name));
  return locked?.name ?? findWorkspaceManager(root) ?? DEFAULT_JS_MANAGER;
}

/** The manager whose workspace file is in this folder. */
export function findWorkspaceManager(folder: string): JsManagerName | undefined {
  return JS_MANAGERS.find(({ workspaceFile }) => workspaceFile && existsSync(join(folder, workspaceFile)))?.name;
}

/** True for a JavaScript lockfile that lies beside the one of the project's own package manager. */
export function isSecondLockfile(root: string, lockfile: string, override?: string): boolean {
  const folder = dirname(join(root, lockfile));
  const manager = managerOf(lockfile)?.name;
  const own = [detectPackageManager(folder, override), detectPackageManager(folder)].find((one) =>
    hasLockfile(folder, one),
  );
  return isJsManager(manager) && own !== undefined && manager !== own;
}

export function hasLockfile(folder: string, manager: ManagerName): boolean {
  return lockfilesOf(manager).some((name) => existsSync(join(folder, name)));
}

/** An empty override is an unset one, as CI systems pass them. */
export function parseOverride(override: string | undefined): JsManagerName | undefined {
  const name = override?.trim().toLowerCase();
  if (!name) return undefined;
  if (isJsManager(name)) return name;
  const known = `${JS_MANAGER_NAMES.slice(0, -1).join(', ')} or ${JS_MANAGER_NAMES.at(-1)}`;
  throw refuse(
    'unknown-package-manager',
    `"${override}" is not a package manager that forkline knows.`,
    `Set PACKAGE_MGR to ${known}, or unset it to use the one that the project names.`,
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
