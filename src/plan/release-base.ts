import type { State } from '../project/manifest/state.js';
import type { Project } from '../project/project.js';
import { listReleases } from '../project/releases.js';
import type { Target } from '../project/upstream.js';
import { findMergeBases, hasCommit, isAncestor, treeOf } from '../system/git/history.js';
import type { Notice } from '../system/notice.js';
import { shortId } from '../system/text/words.js';
import { type Base, listTakenCommits } from './base.js';

/** As in `release-1.2`, `2.x` or `app@1.2.0`. */
const VERSION_IN_NAME = /\d+(\.\d+){1,2}|\d+(?=\.x)/;

/**
 * Where upstream cuts each release on its own branch, git's base is the commit where two releases part. What only the
 * old release changed would then count as the fork's own work. So when the fork moves on from a release, that release is
 * the base. Returns undefined when git's base stands.
 */
export async function findReleaseBase(
  project: Project,
  { ours, target, state, base }: { ours: string; target: Target; state: State; base: Base },
): Promise<{ base: Base; notice: Notice } | undefined> {
  const { repo } = project;
  const last = state.upstream;
  if (!last || [last.commit, target.commit].includes(base.commit) || !(await hasCommit(repo, last.commit)))
    return undefined;
  if (await isAncestor(repo, last.commit, target.commit)) return undefined;

  const { compareVersions, parseVersion } = await import('../project/versions.js');
  const releases = await listReleases(project);
  const releaseAt = (commit: string) => releases.findLast((release) => release.commit === commit);
  const versionOf = ({ commit, tag, branch }: Omit<Target, 'label'>): string | undefined =>
    releaseAt(commit)?.version ?? parseVersion(`v${VERSION_IN_NAME.exec(tag ?? branch ?? '')?.[0] ?? ''}`);
  const [had, offered] = [versionOf(last), versionOf(target)];
  // A side branch, or a fix for an older release, is taken on top of what the fork has.
  if (!had || !(offered ? compareVersions(offered, had) > 0 : target.branch)) return undefined;

  // If someone has merged more of upstream without forkline, the record is out of date.
  for (const shared of await findMergeBases(repo, target.commit, await listTakenCommits(repo, ours, state))) {
    const version = releaseAt(shared)?.version;
    const isEarlierRelease = version !== undefined && compareVersions(version, had) < 0;
    if (!isEarlierRelease && !(await isAncestor(repo, shared, last.commit))) return undefined;
  }
  const name = last.tag ?? releaseAt(last.commit)?.tag ?? last.branch;
  return {
    base: { ...base, commit: last.commit, tree: await treeOf(repo, last.commit), natural: false },
    notice: {
      code: 'release-branch-left',
      message: `${target.label} does not build on ${name}, which you took last. Changes that only ${name} had are taken out.`,
      hints: [
        `To list them: git log --oneline --cherry-pick --right-only ${shortId(target.commit)}...${shortId(last.commit)}`,
      ],
    },
  };
}
