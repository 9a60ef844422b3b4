import { existsSync, mkdirSync, renameSync, utimesSync } from 'node:fs';
import { join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../../errors.js';
import { readTextIfPresent, statIfPresent } from '../../files/store.js';
import { removeNow } from '../../files/trash.js';
import { findBlockingParent } from '../../files/work-tree.js';
import type { ShowDetail } from '../../process/long-step.js';
import { getManager } from '../managers/index.js';
import type { InstalledFiles } from '../managers/types.js';
import { copyEntry } from './copy-entry.js';
import { describeInstalled, listMembers, type ProjectAt, readLockText } from './folders.js';
import { type InstalledEntry, listUntouched, readInstallTime, readRecord, requireNoPatching } from './inspect.js';

/** A finished copy of another checkout's installed files. It waits outside the project, so a kill leaves no half of it. */
export interface InstalledCopy {
  /** The checkout that it came from. */
  source: string;
  /** Whether it is known to be just what the project's lockfile pins. If not, the manager must bring it up to date. */
  isComplete: boolean;
  moveIn(): void;
  moveOut(): void;
}

export interface CopyOptions {
  /** The checkouts to copy from. The first that can be vouched for is used. */
  sources: string[];
  /** Gives a new path on the project's file system, which the caller deletes later. */
  reserveFolder(): string;
  showDetail: ShowDetail;
  /** Told why a checkout that has installed files was passed over. */
  onRefusal(source: string, reason: string): void;
}

/** The work is synchronous, which is quickest. It pauses this often, so that Ctrl-C and the clock are served. */
const FILES_BETWEEN_PAUSES = 500;

/** Undefined if there is nothing to copy, if the project has installed files already, or if anything goes wrong. */
export async function copyInstalled(project: ProjectAt, options: CopyOptions): Promise<InstalledCopy | undefined> {
  const installed = project.lockfile ? describeInstalled(project) : undefined;
  if (!installed?.record) return undefined;
  const folderOf = (root: string, member: string): string => join(root, member, installed.layout.folder);
  if (listMembers(project).some((member) => statIfPresent(folderOf(project.root, member)))) return undefined;
  for (const source of options.sources.filter((root) => existsSync(folderOf(root, project.folder)))) {
    let staging: string | undefined;
    try {
      const original = { ...project, root: source };
      const installedAt = readInstallTime(original, installed);
      const folders = await inspect(original, project, installed);
      staging = options.reserveFolder();
      await copyFolders(folders, { from: source, to: project.root, staging }, options.showDetail);
      if (readInstallTime(original, installed) !== installedAt) throw new Error('they changed while they were copied');
      const isComplete = isJustWhatIsPinned(original, project, installed, [...folders.keys()]);
      return { source, isComplete, ...prepareMoves(project, installed, [...folders.keys()], staging) };
    } catch (error) {
      // If the disk is full, the install needs the room at once.
      if (staging) removeNow(staging);
      options.onRefusal(source, messageOf(error));
    }
  }
  return undefined;
}

/** What to copy, by the path of each folder of installed files. Throws unless all of it can be vouched for. */
async function inspect(
  original: ProjectAt,
  project: ProjectAt,
  installed: InstalledFiles,
): Promise<Map<string, InstalledEntry[]>> {
  const isSameKind = describeInstalled(original) === installed;
  const record = isSameKind ? readRecord(original, installed, readLockText(original)) : undefined;
  const isThere = (path: string): boolean => statIfPresent(join(original.root, original.folder, path)) !== undefined;
  if (!record?.paths.every(isThere))
    throw new Error(`${project.manager}'s record does not show a whole, ordinary install of ${project.lockfile}`);

  const folders = new Map<string, InstalledEntry[]>();
  const members = new Set(listMembers(project));
  for (const member of listMembers(original)) {
    requireNoPatching(original.root, member);
    const folder = posix.join(member, installed.layout.folder);
    const stats = statIfPresent(join(original.root, folder));
    if (!stats || !members.has(member)) continue;
    if (!stats.isDirectory() || findBlockingParent(project.root, folder)) throw new Error(`${folder} is a link`);
    const entries: InstalledEntry[] = [];
    for (const entry of listUntouched(original, member, installed, record)) {
      if (entries.push(entry) % FILES_BETWEEN_PAUSES === 0) await setImmediate();
    }
    folders.set(folder, entries);
  }
  return folders;
}

/** Each folder is copied to `staging`, under the number of its place in the list. */
async function copyFolders(
  folders: Map<string, InstalledEntry[]>,
  places: { from: string; to: string; staging: string },
  showDetail: ShowDetail,
): Promise<void> {
  const total = [...folders.values()].reduce((sum, entries) => sum + entries.length, 0);
  let done = 0;
  for (const [position, [folder, entries]] of [...folders].entries()) {
    const [source, copy] = [join(places.from, folder), join(places.staging, String(position))];
    mkdirSync(copy, { recursive: true });
    for (const { path, stats } of entries) {
      copyEntry(`${source}/${path}`, `${copy}/${path}`, stats, places);
      if (++done % FILES_BETWEEN_PAUSES !== 0) continue;
      showDetail(`copied ${done} of ${total} files`);
      await setImmediate();
    }
  }
}

function isJustWhatIsPinned(
  original: ProjectAt,
  project: ProjectAt,
  installed: InstalledFiles,
  copied: string[],
): boolean {
  const record = installed.record?.isProof ? readRecord(original, installed, readLockText(project)) : undefined;
  const isCopied = (path: string): boolean =>
    copied.some((folder) => posix.join(project.folder, path).startsWith(`${folder}/`));
  const hasSameSettings = (getManager(project.manager).localSettings ?? []).every((name) => {
    const [theirs, ours] = [original, project].map(({ root, folder }) => readTextIfPresent(join(root, folder, name)));
    return theirs === ours;
  });
  return record?.paths.every(isCopied) === true && hasSameSettings;
}

function prepareMoves(
  project: ProjectAt,
  { layout, record }: InstalledFiles,
  folders: string[],
  staging: string,
): Pick<InstalledCopy, 'moveIn' | 'moveOut'> {
  const moves = folders.map((folder, position) => ({
    waiting: join(staging, String(position)),
    place: join(project.root, folder),
  }));
  return {
    moveIn() {
      // The folder with the record goes last, so that a record never vouches for folders that a kill kept out.
      for (const { waiting, place } of moves.toReversed()) renameSync(waiting, place);
      // npm distrusts a record that is older than any package's folder.
      const now = (Date.now() + 1) / 1000;
      for (const file of record?.files ?? [])
        utimesSync(join(project.root, project.folder, layout.folder, file), now, now);
    },
    moveOut() {
      for (const { waiting, place } of moves) if (!existsSync(waiting) && existsSync(place)) renameSync(place, waiting);
    },
  };
}
