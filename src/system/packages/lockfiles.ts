import { getManager, isJsManager, MANAGERS, type ManagerName } from './managers/index.js';
import type { Manager, ScratchNeeds } from './managers/types.js';

/** Each lockfile's name, and the manager that writes it. */
export const LOCKFILES: ReadonlyMap<string, Manager<ManagerName>> = new Map(
  MANAGERS.flatMap((manager) => manager.lockfiles.map((name) => [name, manager])),
);

/** Paths are git's: relative, with forward slashes. */
export function isLockfile(path: string): boolean {
  return managerOf(path) !== undefined;
}

export function managerOf(lockfile: string): Manager<ManagerName> | undefined {
  return LOCKFILES.get(lockfile.slice(lockfile.lastIndexOf('/') + 1));
}

/** The names of the lockfiles that a manager writes. */
export function lockfilesOf(manager: ManagerName): string[] {
  return getManager(manager).lockfiles;
}

/** The manager, or its variant if that wrote this lockfile. */
export function findWriter(manager: Manager, lockText: string): Manager {
  return manager.variant?.wrote(lockText) ? manager.variant.manager : manager;
}

/** How to tell that this lockfile depends on code that forkline does not run. */
export function findScriptNeeds(lockfile: string): ScratchNeeds['needsScripts'] {
  const name = managerOf(lockfile)?.name;
  return isJsManager(name) ? getManager(name).scratch.needsScripts : undefined;
}
