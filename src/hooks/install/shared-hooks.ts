import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readCache, writeJson } from '../../system/files/store.js';
import { readLocalConfig, setLocalConfig } from '../../system/git/config.js';
import type { Repository } from '../../system/git/repository.js';
import { quoteForShell } from '../../system/text/words.js';
import { renderLauncher } from './default-hooks.js';
import { HOOKS, isOwnHooksPath, locateSavedHooksPath, ownHooksOf, type SavedHooksPath } from './hook-site.js';
import { readShipped, toShellPath, writeIfDifferent } from './launchers.js';

const OTHER_HOOKS = [
  ...['applypatch-msg', 'pre-applypatch', 'post-applypatch', 'prepare-commit-msg', 'commit-msg', 'post-commit'],
  ...['pre-rebase', 'post-checkout', 'post-rewrite', 'pre-auto-gc', 'sendemail-validate'],
  ...['pre-receive', 'update', 'post-receive', 'post-update'],
  ...['p4-changelist', 'p4-prepare-changelist', 'p4-post-changelist', 'p4-pre-submit'],
];

/** Forwarded only if the user has them: an empty one would change what git does, or slow every command down. */
const ONLY_IF_PRESENT = ['push-to-checkout', 'proc-receive', 'fsmonitor-watchman', 'post-index-change'];

/** File name to content, for a hooks folder of this repository's own that calls every hook of the shared one. */
function renderSharedHooks(repo: Repository, earlier: string): Map<string, string> {
  const places = { bin: '../bin', earlier: quoteForShell(toShellPath(earlier)) };
  const [launcher, forwarder] = [readShipped('hooks/launcher.sh'), readShipped('hooks/forward.sh')];
  const forwarded = [
    ...OTHER_HOOKS,
    ...ONLY_IF_PRESENT.filter((hook) => existsSync(resolve(repo.root, earlier, hook))),
  ];
  return new Map([
    ...HOOKS.map((hook): [string, string] => [hook, renderLauncher(launcher, hook, places)]),
    ...forwarded.map((hook): [string, string] => [hook, renderLauncher(forwarder, hook, places)]),
  ]);
}

export async function installSharedHooks(repo: Repository, earlier: string): Promise<void> {
  for (const [hook, content] of renderSharedHooks(repo, earlier))
    writeIfDifferent(join(ownHooksOf(repo), hook), content, 0o755);
  const local = await readLocalConfig(repo, 'core.hooksPath');
  if (!isOwnHooksPath(local)) writeJson(locateSavedHooksPath(repo), { local } satisfies SavedHooksPath);
  await setLocalConfig(repo, 'core.hooksPath', toShellPath(ownHooksOf(repo)));
}

export async function uninstallSharedHooks(repo: Repository): Promise<void> {
  if (isOwnHooksPath(await readLocalConfig(repo, 'core.hooksPath'))) {
    await setLocalConfig(repo, 'core.hooksPath', readCache<SavedHooksPath>(locateSavedHooksPath(repo))?.local);
  }
  rmSync(ownHooksOf(repo), { recursive: true, force: true });
  rmSync(locateSavedHooksPath(repo), { force: true });
}
