import { findMergeBases, hasCommit, isAncestor } from '../system/git/history.js';
import { askOnce } from '../system/git/memo.js';
import { fetchVersions } from '../system/git/partial-clone.js';
import type { Repository } from '../system/git/repository.js';
import { diffTrees, pathOf } from '../system/git/trees.js';
import { STATE_FILE } from './manifest/own-files.js';
import { focusOn, type State } from './manifest/state.js';
import { type Project, readState } from './project.js';
import { findFollowedBranch } from './upstream.js';

// After `git revert` of an upgrade, git's history still holds upstream's commits, so git would never offer their changes
// again. But the revert also takes the state file back to its earlier record, and that is how we can tell.

const MOST_COMMITS = 50;

/** A commit of the fork's that changed the recorded base `from` one upstream commit `to` another. */
interface RecordChange {
  commit: string;
  parent: string;
  from?: string;
  to?: string;
}

/** The state as `forkline rollback` would have left it, if the last upgrades were undone with `git revert`. */
export async function noteRevertedUpgrades(project: Project, ours: string, state: State): Promise<State> {
  const { repo } = project;
  const followed = (await findFollowedBranch(project))?.commit;
  if (!followed) return state;
  const current = state.upstream?.commit;
  const changes = await listRecordChanges(repo, { ours, followed, remote: state.focus?.remote });
  // Only a record that was left, and then returned to, can have been reverted to.
  const left = changes.findIndex(({ from }) => from === current);
  const since = left === -1 ? [] : changes.slice(left);

  const reverted: { before: string; commit: string }[] = [];
  for (const commit of new Set(since.flatMap(({ to }) => (to && to !== current ? to : [])))) {
    const taking = since.find(({ to }) => to === commit) as RecordChange;
    const undoing = since.findLast(({ from }) => from === commit);
    if (!undoing || !(await hasCommit(repo, commit)) || !(await isAncestor(repo, commit, ours))) continue;
    if (current && (await hasCommit(repo, current)) && (await isAncestor(repo, commit, current))) continue;
    if (await touchSameFiles(repo, taking, undoing)) reverted.push({ before: taking.parent, commit });
  }
  const [oldest] = reverted;
  if (!oldest) return state;
  const commits = [...new Set([...(state.rolledBack?.commits ?? []), ...reverted.map(({ commit }) => commit)])];
  const before = state.rolledBack?.before ?? oldest.before;

  // If someone has since merged more of upstream without forkline, git's base is right again.
  const explained = [before, ...commits, ...(current ? [current] : [])];
  const present = (await Promise.all(explained.map(async (oid) => ((await hasCommit(repo, oid)) ? oid : [])))).flat();
  const [byGit, byRecords] = await Promise.all([
    findMergeBases(repo, followed, [ours]),
    findMergeBases(repo, followed, present),
  ]);
  return byGit.every((base) => byRecords.includes(base)) ? { ...state, rolledBack: { before, commits } } : state;
}

/** Oldest first. Upstream's own commits are left out: if it is a fork too, its state file is about its own upstream. */
async function listRecordChanges(
  repo: Repository,
  { ours, followed, remote }: { ours: string; followed: string; remote?: string },
): Promise<RecordChange[]> {
  const list = ['rev-list', '--full-history', '--topo-order', `-n${MOST_COMMITS}`, ours, `^${followed}`];
  const commits = await askOnce(repo, 'state changes', [ours, followed], () =>
    repo.git.lines([...list, '--', `:(top,literal)${STATE_FILE}`]),
  );
  await fetchVersions(repo, commits, STATE_FILE);
  const readRecord = (commit: string): Promise<string | undefined> =>
    readState(repo, commit).then(
      (state) => focusOn(state, remote).upstream?.commit,
      // A state file that was damaged once, and mended since, must not stop an upgrade.
      () => undefined,
    );
  const changes = commits.reverse().map(async (commit): Promise<RecordChange[]> => {
    const parent = (await repo.objects.read(`${commit}^`))?.oid;
    if (!parent) return [];
    const [from, to] = await Promise.all([readRecord(parent), readRecord(commit)]);
    return from === to ? [] : [{ commit, parent, from, to }];
  });
  return (await Promise.all(changes)).flat();
}

/** A commit that only deletes or edits the state file has undone nothing. */
async function touchSameFiles(repo: Repository, taking: RecordChange, undoing: RecordChange): Promise<boolean> {
  const taken = new Set((await diffTrees(repo, taking.parent, taking.commit)).map(pathOf));
  const undone = (await diffTrees(repo, undoing.parent, undoing.commit)).map(pathOf);
  return undone.some((path) => path !== STATE_FILE && taken.has(path));
}
