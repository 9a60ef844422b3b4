import { ForklineError } from '../system/errors.js';
import type { Project } from './project.js';
import { fetchUpstream, findFollowedBranch } from './upstream.js';

/** Fetches upstream. If it cannot be reached, returns the error instead of throwing it. */
export async function tryToFetch(project: Project): Promise<ForklineError | undefined> {
  try {
    await fetchUpstream(project);
    return undefined;
  } catch (error) {
    const offline = error instanceof ForklineError && /^upstream-(unreachable|needs-credentials)$/.test(error.code);
    if (offline) return error;
    throw error;
  }
}

/** When offline, carries on with the last fetch and adds a notice. Throws if upstream was never fetched. */
export async function fetchIfReachable(project: Project): Promise<void> {
  const failure = await tryToFetch(project);
  if (!failure) return;
  if (!(await findFollowedBranch(project))) throw failure;
  project.notices.push({
    code: 'not-fetched',
    message: `"${project.upstream.remote}" could not be fetched, so this rests on what was fetched before.`,
    hints: [failure.message],
  });
}
