import { findBase, readUncommittedState } from '../../plan/base.js';
import type { State } from '../../project/manifest/state.js';
import { type Project, readState } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import type { Repository } from '../../system/git/repository.js';

/**
 * The state that a merge of `theirs` starts from: the committed one, or the one that `init` wrote if that is not
 * committed yet. In a template copy only that file knows the base, so any new state must be built on it.
 */
export async function readStandingState(from: Project | Repository, ours: string, theirs: string): Promise<State> {
  const repo = 'repo' in from ? from.repo : from;
  const committed = await ('repo' in from ? readRemoteState(from, ours) : readState(repo, ours));
  if (!(await readUncommittedState(repo, ours))) return committed;
  return (await findBase(repo, ours, theirs, committed))?.uncommitted ?? committed;
}
