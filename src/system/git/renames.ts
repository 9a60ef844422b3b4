import { parentsOf } from './history.js';
import type { Repository } from './repository.js';
import { type Change, diffTrees, isRename } from './trees.js';

/** Old path to new path. */
export type Renames = Map<string, string>;

const MOST_COMMITS = 20;
const MOST_MOVES = 8;

export function collectRenames(changes: Change[]): Renames {
  return new Map(changes.filter(isRename).map(({ from, to }) => [from.path, to.path]));
}

/** Where files that were once at or under these paths went, along the first parents of `commit`. */
export async function traceRenames(repo: Repository, commit: string, paths: string[]): Promise<Renames> {
  const traced: Renames = new Map();
  let wanted = paths;
  for (let move = 0; move < MOST_MOVES && wanted.length > 0; move++) {
    const found: string[] = [];
    for (const [from, to] of await listRenamesNear(repo, commit, wanted)) {
      if (traced.has(from) || !wanted.some((path) => path === '' || from === path || from.startsWith(`${path}/`))) {
        continue;
      }
      traced.set(from, to);
      found.push(to);
    }
    wanted = found.slice(0, 200);
  }
  return traced;
}

/** The renames in the newest commits that removed any of these paths. */
async function listRenamesNear(repo: Repository, commit: string, paths: string[]): Promise<[string, string][]> {
  const log = ['log', '--first-parent', '--no-renames', '--no-follow', '--no-show-signature', '--diff-filter=D', '-s'];
  const pathspecs = paths.map((path) => `:(top,literal)${path}`);
  const removals = await repo.git.lines([...log, '--format=%H', `-n${MOST_COMMITS}`, commit, '--', ...pathspecs]);
  const renames: [string, string][] = [];
  for (const removal of removals) {
    const [parent] = await parentsOf(repo, removal);
    if (parent) renames.push(...collectRenames(await diffTrees(repo, parent, removal, { renames: true })));
  }
  return renames;
}
