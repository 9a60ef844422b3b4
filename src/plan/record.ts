import type { State } from '../project/manifest/state.js';
import type { Project } from '../project/project.js';
import { nameUnusualRemote } from '../project/remote-state.js';
import type { Target } from '../project/upstream.js';
import { hasCommit, isAncestor } from '../system/git/history.js';
import type { Repository } from '../system/git/repository.js';
import { listNames } from './pair-changes.js';
import type { PlanFile } from './types.js';

/** The state once `target` is taken. */
export async function recordUpstream(project: Project, state: State, target: Target): Promise<State> {
  const { commit, branch, tag } = target;
  const remote = nameUnusualRemote(project, state);
  const upstream = state.upstream?.commit === commit ? state.upstream : { commit, branch, tag, remote };
  return forgetRetaken(project.repo, { ...state, upstream }, commit);
}

/** Drops the rolled-back commits that `taken` brings back. When none is left, git's history can be trusted again. */
export async function forgetRetaken(repo: Repository, state: State, taken: string): Promise<State> {
  if (!state.rolledBack) return state;
  const commits: string[] = [];
  for (const oid of state.rolledBack.commits) {
    if ((await hasCommit(repo, oid)) && !(await isAncestor(repo, oid, taken))) commits.push(oid);
  }
  return { ...state, rolledBack: commits.length > 0 ? { ...state.rolledBack, commits } : undefined };
}

/** A path that is left out again keeps the commit it was first left at. */
export function recordDeferred(state: State, files: PlanFile[], base: string): State {
  const earlier = new Map(Object.entries(state.deferred ?? {}));
  const paths = files
    .filter((file) => file.outcome === 'deferred')
    .flatMap(({ base, theirs }) => listNames({ base, theirs }));
  return { ...state, deferred: Object.fromEntries(paths.map((path) => [path, earlier.get(path) ?? base])) };
}
