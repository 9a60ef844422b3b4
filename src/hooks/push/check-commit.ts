import { checkTree, listMarkerSuspects } from '../../audit/check-tree.js';
import { snapshotTree } from '../../audit/snapshots.js';
import type { Violation } from '../../audit/types.js';
import { findCommitManifest, loadCommitManifest } from '../../project/find-manifest.js';
import type { CommonOptions } from '../../project/options.js';
import { describeProject, loadWorkTreeProject } from '../../project/project.js';
import { listRefs } from '../../system/git/history.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, isRegularFile } from '../../system/git/trees.js';

export interface PushedCommit {
  commit: string;
  /** What the remote ref points to now. */
  replaced?: string;
  /** Only the files that differ from this commit are searched for markers. Without it, all files are. */
  since?: string;
}

/** A commit is `exempt` when it has no manifest to be held to, or is upstream's own. */
export type CommitVerdict =
  | { status: 'passed' | 'exempt' }
  | { status: 'refused'; reason: { violations: Violation[]; removedManifest?: string } };

/** Checks a commit against the manifest that is in that commit. */
export async function checkCommit(
  repo: Repository,
  { commit, replaced, since }: PushedCommit,
  options: CommonOptions,
): Promise<CommitVerdict> {
  const [loaded, changes] = await Promise.all([
    loadCommitManifest(repo, commit, options),
    since ? diffTrees(repo, since, commit) : undefined,
  ]);
  if (!loaded) {
    const removed = replaced && (await findCommitManifest(repo, replaced, options));
    if (!replaced || !removed || (await isUpstreamCommit(repo, replaced, options))) return { status: 'exempt' };
    return { status: 'refused', reason: { violations: [], removedManifest: removed.file } };
  }
  const project = describeProject(repo, loaded, options);
  const violations = await checkTree(project, {
    snapshot: snapshotTree(repo, commit),
    commit,
    markerPaths:
      changes?.flatMap(({ to }) => (to && isRegularFile(to) ? to.path : [])) ?? listMarkerSuspects(repo, commit),
  });
  if (violations.length === 0) return { status: 'passed' };
  if (await isUpstreamCommit(repo, commit, options)) return { status: 'exempt' };
  return { status: 'refused', reason: { violations } };
}

/** Upstream's own commits are not the fork's to answer for, even when a template ships a manifest. */
async function isUpstreamCommit(repo: Repository, commit: string, options: CommonOptions): Promise<boolean> {
  const project = await loadWorkTreeProject(repo, options).catch(() => describeProject(repo, undefined, options));
  const { remote } = project.upstream;
  return (
    (await listRefs(repo, [branchPrefix(remote), tagPrefix(remote)], `--contains=${commit}`, '--count=1')).length > 0
  );
}
