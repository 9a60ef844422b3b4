import { join } from 'node:path';
import { readLastCheck } from '../../project/last-check.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { listRecords, type State } from '../../project/manifest/state.js';
import { type Project, readState } from '../../project/project.js';
import { listReleases } from '../../project/releases.js';
import { statIfPresent } from '../../system/files/store.js';
import { branchPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';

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

/** When this base was first recorded. Later commits may have changed the state file for skills or picks. */
async function dateRecord(repo: Repository, ours: string, base: string): Promise<string | undefined> {
  const list = ['rev-list', '--first-parent', '--timestamp', `-n${MOST_RECORDS}`, ours];
  let date: string | undefined;
  for (const line of await repo.git.lines([...list, '--', `:(top,literal)${STATE_FILE}`])) {
    const [seconds, commit = ''] = line.split(' ');
    const state = await readState(repo, commit).catch(() => undefined);
    if (!state || !listRecords(state).some((record) => record.upstream?.commit === base)) break;
    date = seconds;
  }
  return date;
}

/** The merge that brought the base in, for a fork that was updated with git alone. */
async function dateMerge(repo: Repository, ours: string, base: string): Promise<string | undefined> {
  const merges = await repo.git.lines(['rev-list', '--merges', '--timestamp', '--parents', ours, `^${base}`, '--']);
  return merges.map((line) => line.split(' ')).findLast((fields) => fields.slice(3).includes(base))?.[0];
}
