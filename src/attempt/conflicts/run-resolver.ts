import type { Plan } from '../../plan/types.js';
import type { Project } from '../../project/project.js';
import type { Repository } from '../../system/git/repository.js';
import { readPlans, saveAttempt, savePlan } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';
import { startLog } from '../workspace/run-commands.js';
import { readResolverSettings } from './resolver/settings.js';

/**
 * The resolver is not asked in these steps. Both sides of a catch-up or a revert are the user's, and a hop needs
 * a person.
 */
const STEPS_WITHOUT_RESOLVER = ['catch-up', 'revert', 'hop'];

/** Gives the conflicts of the step that has just stopped to the manifest's resolver, and stages what it settles. */
export async function runResolver(project: Project, checkout: Repository, attempt: Attempt): Promise<void> {
  const settings = readResolverSettings(project.manifest, project.env);
  const position = attempt.steps.length - 1;
  if (!settings || STEPS_WITHOUT_RESOLVER.includes(attempt.steps[position]?.step.kind ?? '')) return;
  const { offerConflicts } = await import('./offer-conflicts.js');
  const notices = await offerConflicts(
    { project, checkout, plan: readPlans(checkout, attempt)[position] as Plan },
    {
      settings,
      logFile: startLog({ project, attempt, root: checkout.root, name: 'resolver' }, String(position + 1)),
      save: (plan) => savePlan(checkout, attempt, position, plan),
    },
  );
  saveAttempt(checkout, attempt, { notices: [...attempt.notices, ...notices] });
}
