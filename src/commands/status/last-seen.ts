import { join } from 'node:path';
import { readLastCheck } from '../../project/last-check.js';
import { isOwnFile, STATE_FILE } from '../../project/manifest/own-files.js';
import { listRecords, type State } from '../../project/manifest/state.js';
import { type Project, readState } from '../../project/project.js';
import { listReleases } from '../../project/releases.js';
import { statIfPresent } from '../../system/files/store.js';
import { findMergeBases, isAncestor, parentsOf } from '../../system/git/history.js';
import { branchPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';

const MOST_RECORDS = 50;

/** forkline's own last fetch, or a later `git fetch` that moved the followed branch and so wrote its reflog. */
export function findLastChecked({ repo, upstream }: Project, branch: string | undefined): string | null {
  const reflog = branch && statIfPresent(join(repo.commonDir, 'logs', branchPrefix(upstream.remote), branch));
  const times = [readLastCheck(repo, upstream.remote), reflog ? reflog.mtime.toISOString() : undefined];
  return times.filter(Boolean).sort().at(-1) ?? null;
}

export async function findLastTaken(
  project: Project,
  { ours, base, state }: { ours: string; base: string; state: State },
): Promise<{ commit: string; tag?: string; at: string | null }> {
  const { repo } = project;
  const recorded = state.upstream?.commit === base;
  const seconds = recorded ? await dateRecord(repo, ours, base) : await dateMerge(repo, ours, base);
  const at = seconds ? new Date(Number(seconds) * 1000).toISOString() : null;
  const named = recorded ? state.upstream?.tag : undefined;
  return {
    commit: base,
    tag: named ?? (await listReleases(project)).findLast(({ commit }) => commit === base)?.tag,
    at,
  };
}

/**
 * When an upgrade recorded this base. Later commits may have changed the state file for skills or picks. `init` records
 * a base too, but takes nothing, so that has no date.
 */
async function dateRecord(repo: Repository, ours: string, base: string): Promise<string | undefined> {
  const list = ['rev-list', '--first-parent', '--timestamp', `-n${MOST_RECORDS}`, ours];
  let first: { seconds?: string; commit: string } | undefined;
  for (const line of await repo.git.lines([...list, '--', `:(top,literal)${STATE_FILE}`])) {
    const [seconds, commit = ''] = line.split(' ');
    const state = await readState(repo, commit).catch(() => undefined);
    if (!state || !listRecords(state).some((record) => record.upstream?.commit === base)) break;
    first = { seconds, commit };
  }
  return first && (await isUpgrade(repo, first.commit, base)) ? first.seconds : undefined;
}

/** An upgrade is a merge, or a commit that moves an earlier record on. The latter covers a squashed pull request. */
async function isUpgrade(repo: Repository, commit: string, base: string): Promise<boolean> {
  const [parent, merged] = await parentsOf(repo, commit);
  if (!parent) return false;
  // The set-up may have come in as a pull request, which is a merge too.
  if (merged && (await isAncestor(repo, base, commit))) return true;
  if ((await repo.objects.readBlob(commit)).includes(`Upstream-Commit: ${base}`)) return true;
  // `init --base` moves a record too, but changes none of the project's files.
  const changes = await diffTrees(repo, parent, commit);
  const hasBase = async (): Promise<boolean> =>
    (await readState(repo, parent).then(
      (state) => state.upstream !== undefined,
      () => false,
    )) || (await findMergeBases(repo, base, [parent])).length > 0;
  return changes.some((change) => !isOwnFile(pathOf(change))) && hasBase();
}

/** The merge that brought the base in, for a fork that was updated with git alone. */
async function dateMerge(repo: Repository, ours: string, base: string): Promise<string | undefined> {
  const merges = await repo.git.lines(['rev-list', '--merges', '--timestamp', '--parents', ours, `^${base}`, '--']);
  return merges.map((line) => line.split(' ')).findLast((fields) => fields.slice(3).includes(base))?.[0];
}
