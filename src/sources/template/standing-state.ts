import { findBase, readUncommittedState } from '../../plan/base.js';
import type { State } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';

/**
 * The state that a merge of `theirs` starts from: the committed one, or the one that `init` wrote if that is not
 * committed yet. In a template copy only that file knows the base, so any new state must be built on it.
 */
export async function readStandingState(project: Project, ours: string, theirs: string): Promise<State> {
  const { repo } = project;
  const committed = await readRemoteState(project, ours);
  if (!(await readUncommittedState(repo, ours))) return committed;
  return (await findBase(repo, ours, theirs, committed))?.uncommitted ?? committed;
}
