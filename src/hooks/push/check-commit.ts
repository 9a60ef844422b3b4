import { checkTree, listMarkerSuspects } from '../../audit/check-tree.js';
import { keyOf, listRequirements } from '../../audit/preserve.js';
import { snapshotTree } from '../../audit/snapshots.js';
import type { Violation } from '../../audit/types.js';
import { findManifests, loadManifest } from '../../project/manifest/load.js';
import type { Pattern } from '../../project/manifest/schema.js';
import type { CommonOptions } from '../../project/options.js';
import { describeProject, loadWorkTreeProject } from '../../project/project.js';
import { listRefs } from '../../system/git/history.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, isRegularFile } from '../../system/git/trees.js';

export interface Pushed {
  commit: string;
  /** What the remote ref points to now. */
  replaced?: string;
  /** A commit whose files need not be searched for markers again. */
  judged?: string;
}

/** What a commit without a violation passed by. */
export interface Proof {
  manifestFile: string;
  held: [path: string, pattern: Pattern][];
}

export interface Judgement {
  refusal?: { violations: Violation[]; removedManifest?: string };
  proof?: Proof;
}

export async function checkCommit(
  repo: Repository,
  { commit, replaced, judged }: Pushed,
  options: CommonOptions,
): Promise<Judgement> {
  const [loaded, changes] = await Promise.all([
    loadManifest((path) => repo.objects.readFile(commit, path)),
    judged ? diffTrees(repo, judged, commit) : undefined,
  ]);
  if (!loaded) {
    const [removed] = replaced ? await findManifests((path) => repo.objects.readFile(replaced, path)) : [];
    if (!replaced || !removed || (await isUpstreamCommit(repo, replaced, options))) return {};
    return { refusal: { violations: [], removedManifest: removed.file } };
  }
  const foundIn = new Map<string, string>();
  const project = describeProject(repo, loaded, options);
  const violations = await checkTree(project, {
    snapshot: snapshotTree(repo, commit),
    commit,
    foundIn,
    markerPaths:
      changes?.flatMap(({ to }) => (to && isRegularFile(to) ? to.path : [])) ?? listMarkerSuspects(repo, commit),
  });
  if (violations.length === 0) {
    const requirements = listRequirements(project.manifest, project.rules);
    const held: Proof['held'] = requirements.map((one) => [foundIn.get(keyOf(one)) as string, one.pattern]);
    return { proof: { manifestFile: loaded.file, held } };
  }
  return (await isUpstreamCommit(repo, commit, options)) ? {} : { refusal: { violations } };
}

/** Upstream's own commits are not the fork's to answer for, even when a template ships a manifest. */
async function isUpstreamCommit(repo: Repository, commit: string, options: CommonOptions): Promise<boolean> {
  const project = await loadWorkTreeProject(repo, options).catch(() => describeProject(repo, undefined, options));
  const { remote } = project.upstream;
  return (
    (await listRefs(repo, [branchPrefix(remote), tagPrefix(remote)], `--contains=${commit}`, '--count=1')).length > 0
  );
}
