import { listRecords, type State } from '../project/manifest/state.js';
import type { Project } from '../project/project.js';
import { readRemoteState } from '../project/remote-state.js';
import { findFollowedBranch, type Target } from '../project/upstream.js';
import { refuse } from '../system/errors.js';
import { findMergeBases, hasCommit, isAncestor, isShallow } from '../system/git/history.js';
import { branchPrefix } from '../system/git/remote.js';
import { shortId } from '../system/text/words.js';
import { findBase } from './base.js';

const REMEMBERED_TIPS = 20;

/** Refuses a target that was asked for by name and lies before what the fork has. */
export async function requireNotOlder(project: Project, ours: string, target: Target): Promise<void> {
  const { repo } = project;
  const state = await readRemoteState(project, ours);
  const followed = await findFollowedBranch(project);
  const base = (followed && (await findBase(repo, ours, followed.commit, state))?.commit) ?? state.upstream?.commit;
  if (!base || base === target.commit || !(await hasCommit(repo, base))) return;
  if (!(await isAncestor(repo, target.commit, base))) return;
  throw refuse(
    'target-older-than-base',
    `${target.label} is older than ${shortId(base)}, which this fork has already taken. Nothing was changed.`,
    'Name a later commit with --to. To undo the last upgrade, run `forkline rollback`.',
  );
}

/** Refuses when upstream has rewritten history that the fork took: merging from an older base would repeat it all. */
export async function requireNotRewritten(project: Project, ours: string, target: Target): Promise<void> {
  const { repo } = project;
  const followed = await findFollowedBranch(project);
  if (!followed || !target.branch || isShallow(repo)) return;
  // Planning asks for the bases next, and they usually answer this too.
  const [taken, bases] = await Promise.all([
    findLastTaken(project, ours, followed.branch, await readRemoteState(project, ours)),
    findMergeBases(repo, followed.commit, [ours]),
  ]);
  if (!taken || bases.includes(taken)) return;
  const present = await hasCommit(repo, taken);
  if (present && (await isAncestor(repo, taken, followed.commit))) return;
  throw refuse(
    'upstream-rewritten',
    `Upstream force-pushed: ${followed.label} was rewritten and no longer holds ${shortId(taken)}, which this fork took. Nothing was changed.`,
    present
      ? `To take only what differs from that commit: forkline upgrade --base ${shortId(taken)}`
      : 'Find the commit that replaced it, then run: forkline upgrade --base <commit>',
  );
}

/** Refuses a `--base` that is another template's commit. Merging from it would delete that template's files. */
export async function requireOwnBase(project: Project, ours: string, target: Target, base: string): Promise<void> {
  const { repo } = project;
  const [, ...others] = listRecords(await readRemoteState(project, ours));
  for (const commit of others.flatMap((record) => record.upstream?.commit ?? [])) {
    if (!(await hasCommit(repo, commit)) || !(await isAncestor(repo, base, commit))) continue;
    if (await isAncestor(repo, base, target.commit)) continue;
    throw refuse(
      'foreign-base',
      `${shortId(base)} belongs to another upstream, whose files a merge of ${target.label} from there would delete. Nothing was changed.`,
      `Name a commit of "${project.upstream.remote}", or let forkline find it: forkline init --upstream-remote ${project.upstream.remote}`,
    );
  }
}

/** The last commit of this branch that the fork took: from the state file, or else from the branch's reflog. */
async function findLastTaken(
  { repo, upstream }: Project,
  ours: string,
  branch: string,
  state: State,
): Promise<string | undefined> {
  if (state.upstream) {
    // A mirror may have been ahead of this remote, or have commits of its own.
    const { commit, remote = upstream.remote } = state.upstream;
    return state.upstream.branch === branch && remote === upstream.remote ? commit : undefined;
  }
  const reflog = ['rev-list', '--walk-reflogs', `-n${REMEMBERED_TIPS}`, branchPrefix(upstream.remote) + branch, '--'];
  const tips = [...new Set((await repo.git.attempt(reflog)).stdout.toString('utf8').split('\n').filter(Boolean))];
  return tips.length > 1 ? (await findMergeBases(repo, ours, tips))[0] : undefined;
}
