import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { readCache, readTextIfPresent, statIfPresent } from '../../system/files/store.js';
import { readConfig } from '../../system/git/config.js';
import type { Repository } from '../../system/git/repository.js';

export const HOOKS = ['reference-transaction', 'pre-merge-commit', 'post-merge', 'pre-commit', 'pre-push'] as const;
export type Hook = (typeof HOOKS)[number];

const SIGNATURE = '# forkline hook launcher';

/** Where this repository's hooks run from, which decides how ours join them. */
export type HookSite =
  /** The git directory's own `hooks`. */
  | { kind: 'default' }
  /** git calls the hooks in the folder `runs`, which husky generates. They call the user's own, in `scripts`. */
  | { kind: 'husky'; runs: string; scripts: string }
  /** A folder that other repositories, or the project's commits, share. It is never written to. */
  | { kind: 'shared'; earlier: string };

/** What `core.hooksPath` was before `install` changed it, so that `uninstall` can put it back. */
export interface SavedHooksPath {
  /** Missing when this repository's own configuration did not set it. */
  local?: string;
}

export function defaultHooksOf(repo: Repository): string {
  return join(repo.commonDir, 'hooks');
}

export function ownHooksOf(repo: Repository): string {
  return join(repo.dataDir, 'hooks');
}

export function locateSavedHooksPath(repo: Repository): string {
  return join(repo.dataDir, 'hooks-path.json');
}

export function isLauncher(file: string): boolean {
  return readTextIfPresent(file)?.includes(SIGNATURE) ?? false;
}

/** Only the end of the path is compared, because the repository may have been moved since `install`. */
export function isOwnHooksPath(value: string | undefined): boolean {
  return value !== undefined && /[/\\]forkline[/\\]hooks$/.test(value);
}

/** `core.hooksPath` as it would be without forkline. */
async function readEarlierHooksPath(repo: Repository): Promise<string | undefined> {
  if ((await readConfig(repo, 'core.hooksPath')) === undefined) return undefined;
  const values = (await repo.git.ask(['config', '--type=path', '--get-all', 'core.hooksPath']))?.split('\n') ?? [];
  const replaced = isOwnHooksPath(values.at(-1))
    ? readCache<SavedHooksPath>(locateSavedHooksPath(repo))?.local
    : undefined;
  return replaced?.replace(/^~(?=\/)/, repo.git.env.HOME ?? '~') ?? values.findLast((value) => !isOwnHooksPath(value));
}

export async function findHookSite(repo: Repository): Promise<HookSite> {
  const earlier = (await readEarlierHooksPath(repo))?.replace(/[/\\]+$/, '');
  const usual = defaultHooksOf(repo);
  if (earlier === undefined || resolve(repo.root, earlier) === usual) {
    return statIfPresent(usual)?.isSymbolicLink() ? { kind: 'shared', earlier: usual } : { kind: 'default' };
  }
  const runs = resolve(repo.root, earlier);
  if (runs.startsWith(join(repo.root, sep))) {
    const isHusky =
      /(^|[/\\])\.husky([/\\]|$)/.test(earlier) ||
      existsSync(join(runs, 'h')) ||
      existsSync(join(runs, '_', 'husky.sh'));
    if (isHusky) return { kind: 'husky', runs, scripts: basename(runs) === '_' ? dirname(runs) : runs };
  }
  return { kind: 'shared', earlier };
}
