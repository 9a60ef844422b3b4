// Decides whether what a checkout has installed can stand in for an install. Each doubt is thrown, in words for the user.
import { existsSync, lstatSync, type Stats } from 'node:fs';
import { join, posix } from 'node:path';
import { readTextIfPresent, statIfPresent } from '../../files/store.js';
import { readPackageJson } from '../detect.js';
import { getManager } from '../managers/index.js';
import type { InstalledFiles, InstallRecord, Machine } from '../managers/types.js';
import { type ProjectAt, walkInstalled } from './folders.js';

export interface InstalledEntry {
  /** From the folder that it is installed in. */
  path: string;
  stats: Stats;
}

/** Writing the record changes the time of the folder that it is in, a moment later. */
const FOLDER_SLACK_MS = 2000;
/** No package takes longer than this to unpack and build. */
const LONGEST_INSTALL_MS = 10 * 60 * 1000;
const PACKAGE_SCRIPTS = ['preinstall', 'install', 'postinstall'];

function describeMachine(): Machine {
  const isMusl = process.platform === 'linux' && readTextIfPresent('/proc/self/maps')?.includes('ld-musl');
  return { os: process.platform, cpu: process.arch, libc: isMusl ? 'musl' : 'glibc' };
}

function listRecordFiles({ root, folder }: ProjectAt, { layout, record }: InstalledFiles): string[] {
  return (record?.files ?? []).map((file) => join(root, folder, layout.folder, file));
}

/** The manager's record of the install, if it shows exactly what `lockText` pins. */
export function readRecord(project: ProjectAt, installed: InstalledFiles, lockText: string): InstallRecord | undefined {
  try {
    const texts = listRecordFiles(project, installed).map((file) => readTextIfPresent(file) ?? '');
    return installed.record?.read(texts, lockText, describeMachine());
  } catch {
    return undefined;
  }
}

/** When the manager last finished an install. */
export function readInstallTime(project: ProjectAt, installed: InstalledFiles): number {
  return Math.max(...listRecordFiles(project, installed).map((file) => statIfPresent(file)?.mtimeMs ?? 0));
}

/** A fresh install runs no scripts, so it has none of their patches. Those in a copy might be out of date. */
export function requireNoPatching(root: string, member: string): void {
  const scripts = readScripts(join(root, member));
  const name = [...PACKAGE_SCRIPTS, 'prepare'].find((each) => /patch|node_modules/.test(scripts[each] ?? ''));
  if (name) throw new Error(`the ${name} script may have changed them`);
}

function readScripts(folder: string): Record<string, string | undefined> {
  return (readPackageJson(folder)?.scripts ?? {}) as Record<string, string>;
}

/** Lists the files installed in one member's folder, after making sure that each is as the manager left it. */
export function* listUntouched(
  project: ProjectAt,
  member: string,
  installed: InstalledFiles,
  record: InstallRecord,
): Generator<InstalledEntry> {
  const { layout } = installed;
  const { dependencyFile } = getManager(project.manager).ecosystem;
  const shown = posix.join(member, layout.folder);
  const folder = join(project.root, shown);
  const installedAt = readInstallTime(project, installed);
  const unpackedAt = new Map<string, number>();

  function wasChanged(path: string, stats: Stats): boolean {
    const owner = layout.packageOf.exec(stats.isDirectory() ? `${path}/` : path)?.[0];
    const isBuilt = (): boolean => owner !== undefined && buildsItself(join(folder, owner));
    const sinceRecord = stats.mtimeMs - installedAt;
    if (sinceRecord > (stats.isDirectory() ? FOLDER_SLACK_MS : 0)) {
      return !(installed.record?.precedesBuilds && sinceRecord < LONGEST_INSTALL_MS && isBuilt());
    }
    // Every install rewrites the record, so an edit from before the last one shows only against its own package.
    if (!owner || !stats.isFile()) return false;
    const unpacked = unpackedAt.get(owner) ?? statIfPresent(join(folder, owner, dependencyFile))?.mtimeMs ?? Infinity;
    unpackedAt.set(owner, unpacked);
    return stats.mtimeMs > unpacked + LONGEST_INSTALL_MS && !isBuilt();
  }

  for (const [path] of walkInstalled(folder, installed)) {
    const stats = lstatSync(`${folder}/${path}`);
    if (!layout.changesFreely.test(path) && wasChanged(path, stats)) {
      throw new Error(`${shown}/${path} was changed after it was installed`);
    }
    if (
      layout.topPackage.test(path) &&
      !record.has(posix.relative(project.folder, `${shown}/${path}`), stats.isSymbolicLink())
    ) {
      throw new Error(`${shown}/${path} is not in the lockfile`);
    }
    yield { path, stats };
  }
}

function buildsItself(folder: string): boolean {
  const scripts = readScripts(folder);
  return PACKAGE_SCRIPTS.some((name) => scripts[name]) || existsSync(join(folder, 'binding.gyp'));
}
