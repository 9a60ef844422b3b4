import type { Step } from '../plan/step.js';
import { openProject, openRepositoryFor } from '../project/project.js';
import { fetchUpstream } from '../project/upstream.js';
import type { UpgradeResult } from '../report/result.js';
import { ForklineError } from '../system/errors.js';
import { previewSteps } from './preview.js';
import type { PhaseOneOptions, Work } from './work.js';

/** A rebase detaches HEAD too. Then the user must be told to finish it, and not to switch branches. */
async function explainDetachedHead(error: unknown, options: PhaseOneOptions): Promise<never> {
  if (error instanceof ForklineError && error.code === 'detached-head')
    (await import('./workspace/move.js')).requireNoOperation(await openRepositoryFor(options));
  throw error;
}

/**
 * Phase 1 is all that comes before a promotion, and `upgrade`, `pick` and `skills` share it. It refuses what is
 * unsafe, fetches, asks the command for its steps, and then previews them or starts an attempt.
 */
export async function runPhaseOne(
  kind: string,
  options: PhaseOneOptions,
  listSteps: (work: Work) => Promise<Step[]>,
): Promise<UpgradeResult> {
  const work = { ...(await openProject(options).catch((error) => explainDetachedHead(error, options))), kind };
  const { project, branch } = work;
  const fetchAndList = async (): Promise<Step[]> => {
    if (options.fetch !== false) await fetchUpstream(project);
    return listSteps(work);
  };
  if (options.dryRun) return (await previewSteps(project, branch, await fetchAndList())).result;

  const [{ withLock }, { requireCleanStart, startAttempt }] = await Promise.all([
    import('./journal/lock.js'),
    import('./start.js'),
  ]);
  return withLock(project.repo, async () => {
    await requireCleanStart(project, branch, options);
    return startAttempt({ ...work, steps: await fetchAndList() }, options);
  });
}
