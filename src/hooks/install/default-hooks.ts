import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent, statIfPresent, writeAtomically } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import { defaultHooksOf, HOOKS, type Hook, isLauncher } from './hook-site.js';
import { readShipped } from './launchers.js';

/**
 * A hook that the user already had moves to this folder, beside `hooks`. Many hooks find other files from their own
 * path, so it keeps its name and depth, and we add a link here for each other file in `hooks`.
 */
const EARLIER = 'hooks.before-forkline';

function locateEarlierHooks(repo: Repository): string {
  return join(repo.commonDir, EARLIER);
}

export function renderLauncher(template: string, hook: string, places: { bin: string; earlier: string }): string {
  const values: Record<string, string> = { HOOK: hook, BIN: places.bin, EARLIER: places.earlier };
  return template.replace(/@(HOOK|BIN|EARLIER)@/g, (_, name: string) => values[name] ?? '');
}

function renderDefaultLauncher(hook: Hook): string {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: this is sh
  const earlier = '${0%/*}/../'.concat(EARLIER);
  return renderLauncher(readShipped('hooks/launcher.sh'), hook, { bin: '../forkline/bin', earlier });
}

/** A launcher that differs from ours may have been edited, so it is copied first. Returns the paths of those copies. */
export function installDefaultHooks(repo: Repository): string[] {
  const copies: string[] = [];
  for (const hook of HOOKS) {
    const file = join(defaultHooksOf(repo), hook);
    if (statIfPresent(file) && !isLauncher(file)) setAside(repo, hook);
    const launcher = renderDefaultLauncher(hook);
    // People and tools add to a hook with `>>`, and what they added keeps running.
    if (!readTextIfPresent(file)?.startsWith(launcher)) {
      if (isLauncher(file)) copies.push(keepCopy(file));
      writeAtomically(file, launcher, 0o755);
    }
    chmodSync(file, 0o755);
  }
  linkOtherFiles(repo);
  return copies;
}

function keepCopy(launcher: string): string {
  const copy = `${launcher}.edited-${Date.now()}`;
  copyFileSync(launcher, copy);
  return copy;
}

function setAside(repo: Repository, hook: Hook): void {
  const [file, aside] = [join(defaultHooksOf(repo), hook), join(locateEarlierHooks(repo), hook)];
  mkdirSync(locateEarlierHooks(repo), { recursive: true });
  // A tool has written its hook again. The new one runs; the one it would have replaced is kept.
  if (statIfPresent(aside) && readTextIfPresent(aside) !== readTextIfPresent(file))
    renameSync(aside, `${aside}.replaced-${Date.now()}`);
  // Copy the hook rather than move it, so that an interrupted install does not leave it switched off.
  const draft = `${aside}.${process.pid}.tmp`;
  if (statIfPresent(file)?.isSymbolicLink()) symlinkSync(readlinkSync(file), draft);
  else copyFileSync(file, draft);
  renameSync(draft, aside);
  // lefthook and pre-commit rename what they find, and refuse to do so twice.
  for (const renamed of [`${file}.old`, `${file}.legacy`]) if (isLauncher(renamed)) rmSync(renamed);
}

/** Lets a hook that was set aside still find the files that were beside it. */
function linkOtherFiles(repo: Repository): void {
  if (!existsSync(locateEarlierHooks(repo))) return;
  for (const name of readdirSync(defaultHooksOf(repo))) {
    const link = join(locateEarlierHooks(repo), name);
    if (HOOKS.includes(name as Hook) || name.endsWith('.sample') || statIfPresent(link)) continue;
    try {
      symlinkSync(join('..', 'hooks', name), link);
    } catch {
      // Windows may refuse to make links. Few hooks need the files beside them, so carry on.
    }
  }
}

export function uninstallDefaultHooks(repo: Repository): void {
  const [hooks, earlier] = [defaultHooksOf(repo), locateEarlierHooks(repo)];
  for (const hook of HOOKS) {
    const file = join(hooks, hook);
    for (const copy of [`${file}.old`, `${file}.legacy`]) if (isLauncher(copy)) rmSync(copy);
    if (isLauncher(file) && readTextIfPresent(file) !== renderDefaultLauncher(hook)) keepCopy(file);
    const mayReplace = isLauncher(file) || !statIfPresent(file);
    if (mayReplace && statIfPresent(join(earlier, hook))) renameSync(join(earlier, hook), file);
    else if (mayReplace) rmSync(file, { force: true });
  }
  if (!existsSync(earlier)) return;
  for (const name of readdirSync(earlier)) {
    const file = join(earlier, name);
    if (!HOOKS.includes(name as Hook) && !name.includes('.replaced-') && statIfPresent(file)?.isSymbolicLink())
      rmSync(file);
    else if (!statIfPresent(join(hooks, name))) renameSync(file, join(hooks, name));
    else if (readTextIfPresent(file) === readTextIfPresent(join(hooks, name))) rmSync(file);
    else renameSync(file, join(hooks, `${name}.replaced-${Date.now()}`));
  }
  rmdirSync(earlier);
}
