import type { Step } from '../plan/step.js';
import { openProject, openRepositoryFor } from '../project/project.js';
import { fetchUpstream } from '../project/upstream.js';
import type { UpgradeResult } from '../report/result.js';
import { ForklineError } from '../system/errors.js';
import { previewSteps } from './preview.js';
import type { PhaseOneOptions, Work } from './work.js';

/** A rebase detaches HEAD, and switching branches is no way out of it. */
async function explainDetachment(error: unknown, options: PhaseOneOptions): Promise<never> {
  if (error instanceof ForklineError && error.code === 'detached-head')
    (await import('./workspace/move.js')).requireNoOperation(await openRepositoryFor(options));
  throw error;
}

/** Phase 1 for any command: refuses what is unsafe, fetches, asks for the steps, then previews or attempts them. */
export async function runPhaseOne(
  kind: string,
  options: PhaseOneOptions,
  listSteps: (work: Work) => Promise<Step[]>,
): Promise<UpgradeResult> {
  const work = { ...(await openProject(options).catch((error) => explainDetachment(error, options))), kind };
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
