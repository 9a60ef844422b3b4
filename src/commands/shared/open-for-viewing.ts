import { isUnfinished, listAttempts } from '../../attempt/journal/journal.js';
import { loadProjectOf } from '../../attempt/journal/select.js';
import type { CommonOptions } from '../../project/options.js';
import { type Branch, loadProject, openProject, openRepositoryFor, type Project } from '../../project/project.js';
import { findHandedRelease } from '../../sources/template/release/by-release.js';
import { ForklineError, refuse } from '../../system/errors.js';
import { readCurrentBranch, resolveCommit } from '../../system/git/history.js';

/** Like `openProject`, but allows a detached HEAD, and on an attempt's branch opens the real branch instead. */
export async function openForViewing(options: CommonOptions): Promise<{ project: Project; branch: Branch }> {
  const repo = await openRepositoryFor(options);
  const current = await readCurrentBranch(repo);
  const attempt = listAttempts(repo).find((one) => isUnfinished(one) && one.branch === current);
  if (attempt) {
    const { name } = attempt.real;
    const commit = (await resolveCommit(repo, `refs/heads/${name}`)) ?? attempt.real.commit;
    return { project: await loadProjectOf(repo, attempt, options), branch: { name, commit } };
  }
  try {
    return await openProject(options);
  } catch (error) {
    const head =
      error instanceof ForklineError && error.code === 'detached-head' && (await resolveCommit(repo, 'HEAD'));
    if (!head) throw error;
    return { project: await loadProject(repo, head, options), branch: { name: 'HEAD', commit: head } };
  }
}

/** Refuses a project that takes its releases from folders or tarballs: it has no remote to fetch. */
export async function requireUpstreamRemote(project: Project, branch: Branch): Promise<void> {
  if (!(await findHandedRelease(project, branch.commit))) return;
  throw refuse(
    'no-upstream',
    'This project takes its releases from folders or tarballs, so there is no upstream to ask.',
    'To see what a release would do: forkline status --from-dir <release>',
  );
}
