import { type Change, isRename } from '../../system/git/trees.js';
import { listParents } from '../../system/text/path-bytes.js';

/** The files of a merge's three sides, all by the fork's paths. Upstream's include the excluded ones. */
export interface Layout {
  base: string[];
  ours: string[];
  theirs: string[];
  upstreamChanges: Change[];
  /** Whether the fork deleted or excluded this file of the base. One that it moved is not removed. */
  isRemoved(path: string): boolean;
}

/** The folders that the fork removed, and those that upstream renamed them to, each with its name in the base. */
export function findRemovedFolders(layout: Layout): Map<string, string> {
  const ourFolders = groupByFolder(layout.ours);
  const baseFolders = groupByFolder(layout.base);
  const removed = new Map<string, string>();
  for (const [folder, files] of baseFolders) {
    const isMostlyRemoved = files.filter(layout.isRemoved).length * 2 > files.length;
    if (!ourFolders.has(folder) && isWholeFeature(folder, files.length) && isMostlyRemoved) removed.set(folder, folder);
  }

  const theirFolders = groupByFolder(layout.theirs);
  const renames = layout.upstreamChanges.filter(isRename).map(({ from, to }) => ({ from: from.path, to: to.path }));
  const withKeptFiles = groupByFolder(renames.filter(({ from }) => !layout.isRemoved(from)).map(({ to }) => to));
  const respelt = new Map(
    [...theirFolders.keys()].filter((one) => !baseFolders.has(one)).map((one) => [toLetters(one), one]),
  );
  for (const folder of [...removed.keys()].filter((one) => !theirFolders.has(one))) {
    const name = respelt.get(toLetters(folder)) ?? findNewName(folder, renames);
    if (name && ![baseFolders, ourFolders, withKeptFiles].some((used) => used.has(name))) removed.set(name, folder);
  }
  return removed;
}

/** Deleting a subfolder's only file does not mean that the user wants none of its future files. */
export function isWholeFeature(folder: string, files: number): boolean {
  return files > 1 || !folder.includes('/');
}

/** Routers put marks in a folder's name, so `admin+`, `_admin` and `(admin)` are one folder respelt. */
function toLetters(folder: string): string {
  return folder.toLowerCase().replace(/[^\p{L}\p{N}/]/gu, '');
}

/** Where most of a folder's renamed files went. */
function findNewName(folder: string, renames: { from: string; to: string }[]): string | undefined {
  const names = renames
    .filter(({ from }) => from.startsWith(`${folder}/`))
    .map(({ from, to }) => {
      const depth = from.slice(folder.length + 1).split('/').length;
      return to.split('/').slice(0, -depth).join('/');
    });
  return [...new Set(names)].find((name) => names.filter((other) => other === name).length * 2 > names.length);
}

/** Each folder, with all the files below it. */
function groupByFolder(paths: string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) {
    for (const folder of listParents(path)) {
      const files = groups.get(folder) ?? [];
      files.push(path);
      groups.set(folder, files);
    }
  }
  return groups;
}
