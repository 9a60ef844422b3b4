import type { ForkLayout } from '../../plan/picks/fork-layout.js';
import { collectRenames } from '../../system/git/renames.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, diffTrees, type Entry, isSameEntry, pathOf } from '../../system/git/trees.js';
import { placeAt, type Written, writeDrafts } from '../../system/git/write-tree.js';
import { folderOf } from '../../system/text/path-bytes.js';

/** One of a feature's changes, as upstream made it and at the fork's paths. */
export interface Relocated {
  change: Change;
  /** Missing when it changes a file that the fork never had. */
  local?: Change;
  /** The file's name in the base, when it is there. */
  basePath?: string;
}

export interface RelocateRequest {
  layout: ForkLayout;
  /** The fork's base, and the tree that the feature was made on. */
  trees: { base: string; before: string };
  /** Paths that earlier picks brought. */
  picked: Set<string>;
}

/** Finds the fork's place for every file that a feature changes. */
export async function relocateChanges(
  repo: Repository,
  changes: Change[],
  request: RelocateRequest,
): Promise<Relocated[]> {
  const { layout, trees, picked } = request;
  const isNew = (path: string): boolean => !layout.baseFiles.has(path) && !layout.find(path);
  // A feature that the fork has not taken may have renamed the file.
  const formerNames = changes.some(({ from }) => from && isNew(from.path))
    ? collectRenames(await diffTrees(repo, trees.before, trees.base, { renames: true }))
    : new Map<string, string>();
  const nameOf = ({ path }: Entry): string => (isNew(path) ? (formerNames.get(path) ?? path) : path);
  const findKnown = (from: Entry): Entry | undefined =>
    layout.baseFiles.get(nameOf(from)) ?? (picked.has(from.path) ? from : undefined);

  // A new file goes where its neighbours went, so look for them too, even if they were moved and rewritten.
  const folders = new Set(changes.flatMap(({ from, to }) => (to && !from ? folderOf(to.path) : [])));
  const neighbours = [...layout.baseFiles.values()].filter(({ path }) => folders.has(folderOf(path)));
  const foldersStillInUse = new Set(
    neighbours.filter(({ path }) => layout.find(path)).map(({ path }) => folderOf(path)),
  );
  await layout.search([
    ...changes.flatMap(({ from }) => (from && findKnown(from)) ?? []),
    ...neighbours.filter(({ path }) => !foldersStillInUse.has(folderOf(path))),
  ]);

  const place = (entry: Entry): Entry => ({
    ...entry,
    path: layout.find(entry.path)?.path ?? layout.place(entry.path),
  });
  return changes.map((change) => {
    const { from, to } = change;
    if (!from) return { change, local: { to: to && place(to) } };
    const name = nameOf(from);
    const ours = layout.find(name);
    if (!ours && !findKnown(from)) return { change };
    const path = ours?.path ?? name;
    // If the fork renamed this file itself, keep the fork's name even when upstream renames it too.
    const keepsName = to?.path === from.path || (path !== name && path !== layout.place(name));
    // If the feature deletes a file that the fork never edited, delete it without a conflict, even though the fork's
    // copy lacks the edits of earlier features.
    const deletesUneditedFile = !to && ours && isSameEntry(ours, layout.baseFiles.get(name));
    const local = {
      from: deletesUneditedFile ? ours : { ...from, path },
      to: to && (keepsName ? { ...to, path } : place(to)),
    };
    return { change, local, basePath: layout.baseFiles.has(name) ? name : undefined };
  });
}

/**
 * Writes two trees that differ only by the feature: the fork's base with the feature's files as they were before it,
 * and as they were after.
 */
export async function writePickSides(
  repo: Repository,
  base: string,
  relocated: Relocated[],
): Promise<{ base: string; theirs: string }> {
  const vacated = relocated.flatMap(({ local, basePath }) =>
    [basePath, local && pathOf(local)].flatMap((path) => (path === undefined ? [] : placeAt(path, undefined))),
  );
  const draftOf = (side: 'from' | 'to') => ({
    tree: base,
    edits: [...vacated, ...relocated.flatMap(({ local }) => local?.[side] ?? [])],
  });
  const [before, after] = (await writeDrafts(repo, [draftOf('from'), draftOf('to')])) as [Written, Written];
  return { base: before.tree, theirs: after.tree };
}
