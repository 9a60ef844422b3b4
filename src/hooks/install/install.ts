import { accessSync, constants, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { forgetPlan } from '../../plan/merge-cache.js';
import { forgetManifest, rememberManifest } from '../../project/named-manifest.js';
import type { Project } from '../../project/project.js';
import { ensureRemote } from '../../project/upstream.js';
import { readConfig } from '../../system/git/config.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';
import { listSome } from '../../system/text/words.js';
import { installDefaultHooks, uninstallDefaultHooks } from './default-hooks.js';
import { type DriverScope, installDriver, uninstallDriver } from './driver.js';
import { defaultHooksOf, findHookSite, HOOKS, type Hook, type HookSite, isLauncher, ownHooksOf } from './hook-site.js';
import { hasHuskyLine, installHuskyHooks, uninstallHuskyHooks } from './husky-hooks.js';
import { binOf, installLaunchers, toShellPath } from './launchers.js';
import { installSharedHooks, uninstallSharedHooks } from './shared-hooks.js';
import { installTagRefspec, uninstallTagRefspecs } from './tag-refspec.js';

export interface Installation {
  /** Which files the merge driver serves. */
  driver: DriverScope;
  hooks: HookSite['kind'];
  /** Files of the work tree that changed, and should be committed. */
  changedFiles: string[];
  notices: Notice[];
}

/** Sets this clone up. Repeating it changes nothing, and mends whatever has been lost. */
export async function installInto(project: Project): Promise<Installation> {
  const { repo } = project;
  if (project.namedManifest) rememberManifest(repo, project.namedManifest);
  await ensureRemote(project);
  await installTagRefspec(repo, project.upstream.remote);
  await installLaunchers(project);
  const driver = await installDriver(repo);
  const site = await findHookSite(repo);
  if (site.kind === 'shared') await installSharedHooks(repo, site.earlier);
  else await uninstallSharedHooks(repo);
  const copies = site.kind === 'default' ? installDefaultHooks(repo) : [];
  const changedFiles =
    site.kind === 'husky' ? installHuskyHooks(site).map((file) => toShellPath(relative(repo.root, file))) : [];

  const notices: Notice[] = [];
  if (copies.length > 0) {
    notices.push({
      code: 'launcher-replaced',
      message: `Replaced hook launchers that were edited, or came from another version. Copies: ${listSome(copies)}.`,
      hints: ['Lines of your own stay if you add them at the end of a launcher.'],
    });
  }
  if (driver === 'other-default') {
    notices.push({
      code: 'other-default-driver',
      message: `merge.default names your own driver, "${await readConfig(repo, 'merge.default')}", and was left alone. The hooks still apply your rules.`,
      hints: ["To give paths to forkline's driver, mark them merge=forkline in .gitattributes."],
    });
  }
  return { driver, hooks: site.kind, changedFiles, notices };
}

/** Puts back everything that `installInto` changed. Attempts, backups, the remote and the manifest stay. */
export async function uninstallFrom(repo: Repository): Promise<{ changedFiles: string[] }> {
  const site = await findHookSite(repo);
  const husky =
    site.kind === 'husky'
      ? site
      : { kind: 'husky' as const, runs: join(repo.root, '.husky/_'), scripts: join(repo.root, '.husky') };
  const changedFiles = uninstallHuskyHooks(husky).map((file) => toShellPath(relative(repo.root, file)));
  await uninstallSharedHooks(repo);
  if (site.kind !== 'shared' || site.earlier !== defaultHooksOf(repo)) uninstallDefaultHooks(repo);
  await uninstallDriver(repo);
  await uninstallTagRefspecs(repo);
  rmSync(binOf(repo), { recursive: true, force: true });
  forgetManifest(repo);
  forgetPlan(repo);
  return { changedFiles };
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The hooks that git would not reach forkline through, in this checkout. */
export async function listInactiveHooks(repo: Repository, site: HookSite): Promise<Hook[]> {
  if (site.kind === 'husky')
    return HOOKS.filter((hook) => !hasHuskyLine(site, hook) || !isExecutable(join(site.runs, hook)));
  const folder = site.kind === 'shared' ? ownHooksOf(repo) : defaultHooksOf(repo);
  if (site.kind === 'shared' && (await readConfig(repo, 'core.hooksPath')) !== toShellPath(folder)) return [...HOOKS];
  return HOOKS.filter((hook) => !isLauncher(join(folder, hook)) || !isExecutable(join(folder, hook)));
}
