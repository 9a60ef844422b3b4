import type { Step, StepChange, StepHandler, StepHandlers, StepResult } from '../../plan/step.js';
import { wordCommit } from '../../project/commit-message.js';
import type { Branch, Project } from '../../project/project.js';
import { hopSteps } from '../../sources/hops/steps.js';
import { featureSteps } from '../../sources/picks/steps.js';
import { skillSteps } from '../../sources/skills/steps.js';
import { refuse } from '../../system/errors.js';
import type { StepQueue } from '../journal/types.js';
import { requireFolderDeclared } from './undeclared-folder.js';
import { checkSignature } from './verify-signature.js';

const HANDLERS: StepHandlers = {
  upstream: async () => (await import('./take-upstream.js')).takeUpstream,
  'catch-up': async () => (await import('./catch-up.js')).catchUp,
  revert: async () => (await import('./revert.js')).revert,
  ...skillSteps,
  ...hopSteps,
  ...featureSteps,
};

/** The kinds of step that merge the fork's own commits, and take nothing from upstream. */
const OWN_HISTORY = ['catch-up', 'revert', 'unpick'];

export type PlannedStep = StepResult & { change: StepChange };

/** Plans steps until one has a commit to make. That one stays first in the queue until `completeStep`. */
export async function planNextChange(
  project: Project,
  stepQueue: StepQueue & { real: Branch },
  at: { head: string; start: string },
  { dryRun = false } = {},
): Promise<PlannedStep | undefined> {
  for (let step = stepQueue.queue[0]; step; step = stepQueue.queue[0]) {
    const load = HANDLERS[step.kind];
    if (!load)
      throw refuse(
        'journal-too-new',
        `This attempt has a step of the unknown kind "${step.kind}".`,
        'Update forkline.',
      );
    const handle = (await load()) as StepHandler;
    const result = await handle({ project, ...at, earlier: stepQueue.steps }, step);
    const { change } = result;
    if (change && !result.setAside) {
      if (!OWN_HISTORY.includes(step.kind)) await requireFolderDeclared(project, change.plan);
      const refusal = await checkSignature(project, { step, change, branch: stepQueue.real.name });
      if (refusal && !dryRun) throw refusal;
      if (refusal) stepQueue.notices.push({ code: refusal.code, message: refusal.message, hints: refusal.hints });
      return { ...result, change: { ...change, message: await wordCommit(project, change.message) } };
    }
    completeStep(stepQueue, result);
  }
  return undefined;
}

export function completeStep(stepQueue: StepQueue, { change, next = [], notices = [], setAside }: StepResult): void {
  const [step] = stepQueue.queue.splice(0, 1, ...next) as [Step];
  const outcome = setAside ? 'set-aside' : change ? 'applied' : 'nothing-to-do';
  stepQueue.steps.push({ step, outcome, setAside, parents: outcome === 'applied' ? change?.parents : undefined });
  stepQueue.notices.push(...notices, ...(outcome === 'applied' ? (change?.plan.notices ?? []) : []));
}
