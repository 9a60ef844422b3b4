import { type Dirent, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readTextIfPresent, statIfPresent } from '../../files/store.js';
import type { InstallTarget } from '../install-targets.js';
import { findWriter } from '../lockfiles.js';
import { getManager, isJsManager } from '../managers/index.js';
import type { InstalledFiles } from '../managers/types.js';
import { findWorkspace } from '../workspaces.js';

/** One project in one checkout. */
export interface ProjectAt extends InstallTarget {
  root: string;
  /** The paths of the files that the checkout tracks. */
  paths: string[];
}

export function readLockText({ root, lockfile }: ProjectAt): string {
  return (lockfile && readTextIfPresent(join(root, lockfile))) || '';
}

/** How the project's manager lays out an install. Undefined if no install of this project may be used a second time. */
export function describeInstalled(project: ProjectAt): InstalledFiles | undefined {
  const lockText = readLockText(project);
  const { installed } = findWriter(getManager(project.manager), lockText);
  // Without a lockfile, only the dependency files can show a local folder.
  const text = project.lockfile ? lockText : readDependencyFiles(project);
  const readsLocalFolders = project.lockfile
    ? installed?.localFolders.test(text)
    : /"(file:|\.\.?\/)|"injected"/.test(text);
  return readsLocalFolders ? undefined : installed;
}

function readDependencyFiles(project: ProjectAt): string {
  const { dependencyFile } = getManager(project.manager).ecosystem;
  return listMembers(project)
    .map((folder) => readTextIfPresent(join(project.root, folder, dependencyFile)))
    .join('\n');
}

/** The project's folder, and then those of its workspace's members. Each can have installed files of its own. */
export function listMembers({ root, folder, manager, paths }: ProjectAt): string[] {
  if (!isJsManager(manager)) return [folder];
  const packages = paths.filter((path) => /(^|\/)package\.(json5?|yaml)$/.test(path)).map(posix.dirname);
  return [folder, ...new Set(packages.filter((each) => each !== folder && findWorkspace(root, each) === folder))];
}

/**
 * Visits what the manager put in one of its folders, each folder before its content. The paths start from `folder`.
 * Links are not followed.
 */
export function* walkInstalled(folder: string, { layout }: InstalledFiles): Generator<[path: string, entry: Dirent]> {
  const waiting = statIfPresent(folder)?.isDirectory() ? [''] : [];
  for (let parent = waiting.pop(); parent !== undefined; parent = waiting.pop()) {
    for (const entry of readdirSync(`${folder}/${parent}`, { withFileTypes: true })) {
      const path = parent + entry.name;
      if (layout.isForeign(path, entry.name)) continue;
      yield [path, entry];
      if (entry.isDirectory()) waiting.push(`${path}/`);
    }
  }
}
