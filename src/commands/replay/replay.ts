import type { CommonOptions } from '../../project/options.js';
import { loadWorkTreeProject, openRepositoryFor, type Project } from '../../project/project.js';
import { resolveTarget } from '../../project/upstream.js';
import { refuse } from '../../system/errors.js';
import { resolveCommit } from '../../system/git/history.js';
import { shortId } from '../../system/text/words.js';
import { describeMerges, listPastMerges, type PastMerge, withScratchObjects } from './past-merges.js';
import { type ReplayedMerge, replayMerge } from './replay-merge.js';

export interface ReplayOptions extends CommonOptions {
  /** Merge commits, each with the fork as its first parent. Default: every merge from upstream in the history of HEAD. */
  merges?: string[];
  /** Only this many, the newest. */
  limit?: number;
}

export interface ReplayTotals {
  merges: number;
  /** Merges on which git alone stopped, and on which forkline would. */
  stoppedGit: number;
  stoppedForkline: number;
  /** Files on which git alone stopped. */
  conflicts: number;
  lockfiles: number;
  byRule: { settled: number; agreed: number };
  byEngine: { settled: number; agreed: number };
  /** Of the files and merges left with conflicts, those that taking every suggestion would have finished. */
  bySuggestions: { files: number; agreed: number; merges: number };
}

export interface ReplayResult {
  totals: ReplayTotals;
  merges: ReplayedMerge[];
}

/** Runs past upstream merges again, under the manifest in the work tree. Writes nothing to the repository, and fetches nothing. */
export async function replay(options: ReplayOptions = {}): Promise<ReplayResult> {
  const opened = await loadWorkTreeProject(await openRepositoryFor(options), options);
  const chosen = (await chooseMerges(opened, options.merges ?? [])).slice(0, options.limit);
  const merges = await withScratchObjects(opened, async (project) => {
    const replayed: ReplayedMerge[] = [];
    for (const [position, merge] of chosen.entries()) {
      project.progress(`Replaying ${shortId(merge.commit)} (${position + 1} of ${chosen.length})`);
      replayed.push(...[(await replayMerge(project, merge)) ?? []].flat());
    }
    return replayed;
  });
  return { totals: addUp(merges), merges };
}

async function chooseMerges(project: Project, names: string[]): Promise<PastMerge[]> {
  if (names.length === 0) {
    // Upstream's refs are needed to tell a merge from upstream from a teammate's merge.
    await resolveTarget(project, { fetched: false });
    const head = await resolveCommit(project.repo, 'HEAD');
    return head ? listPastMerges(project, head) : [];
  }
  const merges: PastMerge[] = [];
  for (const name of names) {
    const commit = await resolveCommit(project.repo, name);
    const [merge] = commit ? await describeMerges(project, [commit]) : [];
    if (!merge)
      throw refuse(
        'not-a-merge',
        `"${name}" is not a merge commit with two parents.`,
        'Find one with `git log --merges`.',
      );
    merges.push(merge);
  }
  return merges;
}

function addUp(merges: ReplayedMerge[]): ReplayTotals {
  const files = merges.flatMap((merge) => merge.files);
  const tally = (by: string): ReplayTotals['byRule'] => {
    const settled = files.filter((file) => file.settledBy === by);
    return { settled: settled.length, agreed: settled.filter((file) => file.agrees).length };
  };
  return {
    merges: merges.length,
    stoppedGit: merges.filter((merge) => merge.files.length > 0).length,
    stoppedForkline: merges.filter((merge) => merge.conflicts.length > 0).length,
    conflicts: files.length,
    lockfiles: tally('lockfile').settled,
    byRule: tally('rule'),
    byEngine: tally('engine'),
    bySuggestions: {
      files: files.filter((file) => file.suggested).length,
      agreed: files.filter((file) => file.suggested?.agrees).length,
      merges: merges.filter((merge) => merge.conflicts.length > 0 && merge.unsuggested.length === 0).length,
    },
  };
}
