import { STATE_FILE } from '../project/manifest/own-files.js';
import { focusOn, listRecords, parseState, type State } from '../project/manifest/state.js';
import { type ForklineError, refuse } from '../system/errors.js';
import { readWorkFile } from '../system/files/work-tree.js';
import { findMergeBases, hasCommit, isShallow, treeOf } from '../system/git/history.js';
import { mergeTrees } from '../system/git/merge-tree.js';
import type { Repository } from '../system/git/repository.js';
import { writeDrafts } from '../system/git/write-tree.js';

export interface Base {
  /** The newest, where there are several. */
  commit: string;
  /** Where there are several bases, their merge. */
  tree: string;
  /** True when git would choose the same base by itself. */
  natural: boolean;
  /** Set when the base comes from a state file that `init` wrote, and that is not committed yet. */
  uncommitted?: State;
}

/** Commits whose changes the fork has: its own history, and whatever its state file records. */
export async function listTakenCommits(repo: Repository, ours: string, state: State): Promise<string[]> {
  // Two folders may follow the same template. History then holds the newer one's commits, which the other lacks.
  const isApart = state.apart !== undefined && (state.upstream ?? state.focus) !== undefined;
  const recorded = [
    ...(isApart ? [state] : listRecords(state)).map((record) => record.upstream?.commit),
    ...Object.values(state.skills ?? {})
      .filter(({ remote }) => !isApart || (state.focus ? remote === state.apart : !state.remotes?.[remote]))
      .map((skill) => skill.commit),
  ];
  // After a rollback by revert, history still has the reverted commits, so start from before them.
  const history = isApart ? [] : [state.rolledBack?.before ?? ours];
  const candidates = [...history, ...recorded].filter((oid) => oid !== undefined);
  const present = await Promise.all(candidates.map((oid) => hasCommit(repo, oid)));
  return [...new Set(candidates.filter((_, i) => present[i]))];
}

/** The newer of the base that the state file records and git's merge base. Undefined when the histories are unrelated. */
export async function findBase(
  repo: Repository,
  ours: string,
  theirs: string,
  state: State,
): Promise<Base | undefined> {
  const taken = await listTakenCommits(repo, ours, state);
  const own = findMergeBases(repo, theirs, [ours]);
  const [natural, bases] = await Promise.all([own, taken.join() === ours ? own : findMergeBases(repo, theirs, taken)]);
  const [commit] = bases;
  if (!commit) return state.upstream ? undefined : findUncommittedBase(repo, { ours, theirs }, state);
  return {
    commit,
    tree: await mergeBaseTrees(repo, bases),
    natural: [...natural].sort().join() === [...bases].sort().join(),
  };
}

/** The state file on disk, when `ours` has none. */
export async function readUncommittedState(repo: Repository, ours: string): Promise<State | undefined> {
  const content = repo.bare ? undefined : readWorkFile(repo.root, STATE_FILE);
  return content && !(await repo.objects.readFile(ours, STATE_FILE)) ? parseState(content) : undefined;
}

async function findUncommittedBase(
  repo: Repository,
  { ours, theirs }: { ours: string; theirs: string },
  committed: State,
): Promise<Base | undefined> {
  const onDisk = await readUncommittedState(repo, ours);
  const uncommitted = onDisk && { ...focusOn(onDisk, committed.focus?.remote), apart: committed.apart };
  const base = uncommitted?.upstream && (await findBase(repo, ours, theirs, uncommitted));
  return base && { ...base, uncommitted };
}

/** Several bases are merged into one, oldest first, as git does. */
async function mergeBaseTrees(repo: Repository, bases: string[]): Promise<string> {
  const [oldest, ...rest] = [...bases].reverse() as [string, ...string[]];
  const seen = [oldest];
  let tree = await treeOf(repo, oldest);
  for (const next of rest) {
    const inner = await findMergeBases(repo, next, seen);
    const base =
      inner.length > 0 ? await mergeBaseTrees(repo, inner) : ((await writeDrafts(repo, [{}]))[0]?.tree as string);
    tree = (await mergeTrees(repo, { base, ours: tree, theirs: await treeOf(repo, next) })).tree;
    seen.push(next);
  }
  return tree;
}

export function describeMissingBase(repo: Repository, label: string, state?: State): ForklineError {
  if (isShallow(repo)) {
    return refuse(
      'shallow-history',
      `This clone is too shallow to show what it shares with ${label}. Nothing was changed.`,
      'Run `git fetch --unshallow`, then run this again.',
      'If the rest of its history cannot be had, name the upstream commit that it last took with --base <commit>.',
    );
  }
  const flag = state?.focus ? ` --upstream-remote ${state.focus.remote}` : '';
  return refuse(
    'unrelated-history',
    `This project shares no history with ${label}, and no base is recorded. Nothing was changed.`,
    `Run \`forkline init${flag}\` to find the commit it came from, or name that commit with --base <commit>.`,
  );
}
