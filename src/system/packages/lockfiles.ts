export type JsManager = 'npm' | 'pnpm' | 'yarn' | 'bun';
export type Manager = JsManager | 'composer' | 'cargo' | 'uv' | 'poetry' | 'bundler';

/** Each lockfile's name, and the manager that writes it. */
export const LOCKFILES: ReadonlyMap<string, Manager> = new Map([
  ['pnpm-lock.yaml', 'pnpm'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['yarn.lock', 'yarn'],
  ['npm-shrinkwrap.json', 'npm'],
  ['package-lock.json', 'npm'],
  ['composer.lock', 'composer'],
  ['Cargo.lock', 'cargo'],
  ['uv.lock', 'uv'],
  ['poetry.lock', 'poetry'],
  ['Gemfile.lock', 'bundler'],
  ['gems.locked', 'bundler'],
]);

/** Paths are git's: relative, with forward slashes. */
export function isLockfile(path: string): boolean {
  return managerOf(path) !== undefined;
}

export function managerOf(lockfile: string): Manager | undefined {
  return LOCKFILES.get(lockfile.slice(lockfile.lastIndexOf('/') + 1));
}

export function isJsManager(name: string | undefined): name is JsManager {
  return name === 'npm' || name === 'pnpm' || name === 'yarn' || name === 'bun';
}

/** The names of the lockfiles that a manager writes. */
export function lockfilesOf(manager: Manager): string[] {
  return [...LOCKFILES.keys()].filter((name) => LOCKFILES.get(name) === manager);
}

/** Yarn 2 and later keep Yarn 1's file name for another format. */
export function isBerryLockfile(text: string): boolean {
  return /^__metadata:/m.test(text);
}
