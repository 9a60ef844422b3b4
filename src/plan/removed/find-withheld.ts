import type { Sides } from '../../engine/types.js';
import { toForkPath } from '../../project/folder.js';
import type { Project } from '../../project/project.js';
import { mapInBatches } from '../../system/batches.js';
import { isShallow } from '../../system/git/history.js';
import { readText } from '../../system/git/read-text.js';
import { collectRenames } from '../../system/git/renames.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, diffTrees, type Entry, isRename, listTree } from '../../system/git/trees.js';
import { listParents } from '../../system/text/path-bytes.js';
import type { Base } from '../base.js';
import { loadTransformer, transformsOf } from '../upstream-tree.js';
import { findHelpers } from './find-helpers.js';
import type { Source } from './references.js';
import { findRemovedFolders, type Layout } from './removed-folders.js';

/** Upstream's new files that belong to something which the fork removed, each with the reason. */
export type Withheld = Map<string, string>;

export interface WithheldSearch {
  base: Base;
  /** The fork's commit, and upstream's. */
  ours: string;
  target: string;
  /** The trees to merge, after transforms. */
  trees: Sides<string>;
}

/** Keeps a feature that a template copy removed from coming back under new names. */
export async function findWithheld(project: Project, search: WithheldSearch): Promise<Withheld> {
  const { repo } = project;
  const { trees } = search;
  const withheld: Withheld = new Map();
  const [upstreamEdits, forkEdits] = await Promise.all([
    diffTrees(repo, trees.base, trees.theirs),
    diffTrees(repo, trees.base, trees.ours),
  ]);
  if (upstreamEdits.every(({ from }) => from)) return withheld;
  const hasExclusions = Boolean(transformsOf(project)?.exclude?.length);
  if (!hasExclusions && (forkEdits.every(({ to }) => to) || !(await isCopy(repo, search)))) return withheld;

  const layout = await readLayout(project, search);
  const known = new Set([...layout.base, ...layout.ours]);
  const changed = await diffTrees(repo, trees.base, trees.theirs, { renames: true });
  const added = changed.flatMap(({ from, to }) => (!from && to && !known.has(to.path) ? [to] : []));
  const oldNames = new Map(layout.upstreamChanges.filter(isRename).map(({ from, to }) => [to.path, from.path]));
  const folders = findRemovedFolders(layout);
  for (const { path } of added) {
    const oldName = oldNames.get(path);
    const folder = listParents(path).find((parent) => folders.has(parent));
    if (oldName) withheld.set(path, `it was ${oldName}, which you exclude`);
    else if (folder) withheld.set(path, `it is in a folder that you removed, ${folders.get(folder)}`);
  }

  const arriving = added.filter(({ path }) => !withheld.has(path));
  for (const [path, served] of await searchForHelpers(repo, layout, arriving, withheld)) {
    withheld.set(path, `it only serves ${served}, which you do not have`);
  }
  return withheld;
}

/** A copy began with a commit of its own, and that stays true after an upgrade has joined the two histories. */
async function isCopy(repo: Repository, { base, ours, target }: WithheldSearch): Promise<boolean> {
  if (isShallow(repo)) return !base.natural;
  return (await repo.git.lines(['rev-list', '--first-parent', '--max-parents=0', ours, `^${target}`, '--'])).length > 0;
}

async function readLayout(project: Project, search: WithheldSearch): Promise<Layout> {
  const { repo } = project;
  const { trees } = search;
  const listPaths = async (tree: string): Promise<string[]> => (await listTree(repo, tree)).map(({ path }) => path);
  const [base, ours, theirs, upstreamChanges, forkChanges, excluded] = await Promise.all([
    listPaths(trees.base),
    listPaths(trees.ours),
    listPaths(trees.theirs),
    diffTrees(repo, trees.base, trees.theirs, { renames: true }),
    diffTrees(repo, trees.base, trees.ours, { renames: true }),
    readExcluded(project, search),
  ]);
  const moved = collectRenames(forkChanges);
  const present = new Set(ours);
  const removed = new Set([...excluded.base, ...base.filter((path) => !present.has(path) && !moved.has(path))]);
  // Without its excluded source, a renamed file looks like an addition.
  const arrivals = new Set(excluded.changes.map(({ to }) => to?.path));
  const excludedNow = new Set(excluded.theirs);
  return {
    base: [...base, ...excluded.base],
    ours,
    theirs: [...theirs, ...excluded.theirs],
    upstreamChanges: [
      ...upstreamChanges.filter(({ from, to }) => from || !arrivals.has(to?.path)),
      ...excluded.changes,
    ],
    isRemoved: (path) => removed.has(path) || excludedNow.has(path),
  };
}

/** What `transforms.exclude` took out of upstream's trees, by the paths that the fork would give it. */
async function readExcluded(
  project: Project,
  { base, target }: WithheldSearch,
): Promise<{ base: string[]; theirs: string[]; changes: Change[] }> {
  const { repo, upstream } = project;
  if (!transformsOf(project)?.exclude?.length) return { base: [], theirs: [], changes: [] };
  const [transformer, before, after, changes] = await Promise.all([
    loadTransformer(project),
    listTree(repo, base.tree),
    listTree(repo, target),
    diffTrees(repo, base.tree, target, { renames: true }),
  ]);
  const isExcluded = (entry: Entry | undefined): boolean => entry !== undefined && transformer.excludes(entry.path);
  const toPath = ({ path }: Entry): string => toForkPath(upstream.into, transformer.path(path));
  const place = (entry: Entry | undefined): Entry | undefined => entry && { ...entry, path: toPath(entry) };
  return {
    base: before.filter(isExcluded).map(toPath),
    theirs: after.filter(isExcluded).map(toPath),
    changes: changes
      .filter(({ from, to }) => isExcluded(from ?? to))
      .map(({ from, to }) => ({ from: place(from), to: place(to) })),
  };
}

async function searchForHelpers(
  repo: Repository,
  { upstreamChanges, theirs, isRemoved }: Layout,
  added: Entry[],
  withheld: Withheld,
): Promise<Map<string, string>> {
  if (added.length === 0) return new Map();
  const removed: Entry[] = [];
  const kept: Entry[] = [];
  for (const { from, to } of upstreamChanges) {
    if (!to) continue;
    if (withheld.has(to.path) || isRemoved((from ?? to).path)) removed.push(to);
    else if (!added.includes(to)) kept.push(to);
  }
  const read = (entries: Entry[]): Promise<Source[]> =>
    mapInBatches(entries, async (entry) => ({ path: entry.path, text: await readText(repo, entry) }));
  return findHelpers({
    added: await read(added),
    kept: await read(kept),
    removed: await read(removed),
    removedPaths: [...theirs.filter(isRemoved), ...removed.map(({ path }) => path)],
  });
}
