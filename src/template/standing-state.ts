import type { Repository } from '../git/repository.js';
import type { State } from '../manifest/state.js';
import { findBase, readUncommittedState } from '../plan/base.js';
import { readState } from '../project/project.js';

/**
 * The state that a merge of `theirs` starts from. Until the file that `init` wrote is committed, only it knows a
 * copy's base, so whatever commits a state file must build on this one.
 */
export async function readStandingState(repo: Repository, ours: string, theirs: string): Promise<State> {
  const committed = await readState(repo, ours);
  if (!(await readUncommittedState(repo, ours))) return committed;
  return (await findBase(repo, ours, theirs, committed))?.uncommitted ?? committed;
}
