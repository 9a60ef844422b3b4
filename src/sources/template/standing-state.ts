import { findBase, readUncommittedState } from '../../plan/base.js';
import type { State } from '../../project/manifest/state.js';
import { readState } from '../../project/project.js';
import type { Repository } from '../../system/git/repository.js';

/**
 * The state that a merge of `theirs` starts from. Until the file that `init` wrote is committed, only it knows a
 * copy's base, so whatever commits a state file must build on this one.
 */
export async function readStandingState(repo: Repository, ours: string, theirs: string): Promise<State> {
  const committed = await readState(repo, ours);
  if (!(await readUncommittedState(repo, ours))) return committed;
  return (await findBase(repo, ours, theirs, committed))?.uncommitted ?? committed;
}
