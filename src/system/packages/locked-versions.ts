import { getManager, type ManagerName } from './managers/index.js';

/** The versions that a lockfile pins, by package. Best effort: a broken lockfile pins nothing. */
export function readLockedVersions(manager: ManagerName, text: string): Map<string, Set<string>> {
  const versions = new Map<string, Set<string>>();
  try {
    for (const [name, version] of getManager(manager).readPins(text)) {
      versions.set(name, (versions.get(name) ?? new Set<string>()).add(version));
    }
  } catch {
    versions.clear();
  }
  return versions;
}

/** The packages that both lockfiles pin, where the second has a version that the first has not. */
export function listMovedPackages(before: Map<string, Set<string>>, after: Map<string, Set<string>>): string[] {
  return [...after]
    .filter(([name, versions]) => [...versions].some((version) => before.get(name)?.has(version) === false))
    .map(([name]) => name);
}
