import type { Plan } from '../../../plan/types.js';
import { readMigration } from '../../../project/database-files.js';
import { toForkPath, toUpstreamPath } from '../../../project/folder.js';
import type { Repository } from '../../../system/git/repository.js';
import { type Change, parseRawDiff } from '../../../system/git/trees.js';

import { splitFields } from '../../../system/text/path-bytes.js';

const LOG = ['log', '-z', '--no-renames', '--no-follow', '--no-show-signature', '--no-merges'];

/** Of the migrations that arrive at `paths`, those that the fork has turned down before, with how it did. */
export async function findDeclined(repo: Repository, plan: Plan, paths: string[]): Promise<Map<string, string>> {
  const folders = [...new Set(paths.map((path) => readMigration(path)?.folder ?? ''))];
  const toPathspec = (folder: string): string => `:(top,literal)${folder}`;
  const [removedEarlier, commits] = await Promise.all([
    listRemovedEarlier(repo, plan, folders.map(toPathspec)),
    listAddingCommits(
      repo,
      plan,
      folders.map((folder) => toPathspec(toUpstreamPath(plan.into, folder))),
    ),
  ]);
  const removed = [...plan.forkChanges.flatMap(({ from, to }) => (from && !to ? from.path : [])), ...removedEarlier];
  // By name, so that one is known again after upstream has moved its folder.
  const removedNames = new Set(removed.flatMap((path) => readMigration(path)?.name ?? []));
  const copied = new Set(plan.forkChanges.map(({ to }) => to?.oid));
  const declined = new Map<string, string>();
  for (const changes of commits) {
    // A copy that was brought up to date by hand has files of commits that are newer than its base.
    const others = changes.flatMap(({ to }) => (to && !paths.includes(toForkPath(plan.into, to.path)) ? to.oid : []));
    if (others.filter((oid) => copied.has(oid)).length * 2 <= others.length) continue;
    for (const { from, to } of changes)
      if (!from && to) declined.set(toForkPath(plan.into, to.path), 'you took the rest of its commit without it');
  }
  for (const path of paths) if (removedNames.has(readMigration(path)?.name ?? '')) declined.set(path, 'you deleted it');
  return declined;
}

async function listRemovedEarlier(repo: Repository, { commits }: Plan, pathspecs: string[]): Promise<string[]> {
  const range = [commits.ours, `^${commits.theirs}`];
  return readLog(repo, ['--format=', '--name-only', '--diff-filter=D', ...range, '--', ...pathspecs]);
}

/** All that each of upstream's commits changed, for the commits that touch these folders. */
async function listAddingCommits(repo: Repository, { commits }: Plan, pathspecs: string[]): Promise<Change[][]> {
  const range = [commits.theirs, `^${commits.base}`];
  const format = ['--format=tformat:/', '--raw', '--no-abbrev', '--full-diff'];
  const groups: string[][] = [];
  // No path can be `/`, so it marks the start of a commit.
  for (const field of await readLog(repo, [...format, ...range, '--', ...pathspecs])) {
    if (field === '/') groups.push([]);
    else groups.at(-1)?.push(field.replace(/^\n:/, ':'));
  }
  return groups.map(parseRawDiff);
}

/** History only adds to what the trees show, so a shallow clone or a release without commits is no error. */
async function readLog(repo: Repository, args: string[]): Promise<string[]> {
  return splitFields((await repo.git.attempt([...LOG, ...args])).stdout);
}
