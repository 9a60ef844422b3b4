import { JS_MANAGERS, MANAGERS } from './managers/index.js';

/** The names of the files in which projects list their dependencies, such as `package.json`. */
export const DEPENDENCY_FILES: ReadonlySet<string> = new Set([
  ...MANAGERS.map(({ ecosystem }) => ecosystem.dependencyFile),
  ...JS_MANAGERS.flatMap(({ workspaceFile }) => workspaceFile ?? []),
]);

/** Paths are git's: relative, with forward slashes. */
export function isDependencyFile(path: string): boolean {
  return DEPENDENCY_FILES.has(path.slice(path.lastIndexOf('/') + 1));
}

export function isJsonDependencyFile(path: string): boolean {
  return path.endsWith('.json') && isDependencyFile(path);
}
