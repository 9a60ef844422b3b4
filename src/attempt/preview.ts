import { checkMerge } from '../audit/check-merge.js';
import type { Step } from '../plan/step.js';
import type { Plan } from '../plan/types.js';
import type { Branch, Project } from '../project/project.js';
import type { UpgradeResult } from '../report/result.js';
import { type Written, writeDrafts } from '../system/git/write-tree.js';
import type { StepQueue } from './journal/types.js';
import { summariseSteps } from './reporting/summarise.js';
import { completeStep, planNextChange } from './steps/step-queue.js';

export interface Preview {
  result: UpgradeResult;
  /** One for each step that would make a commit, up to the first that conflicts. */
  plans: Plan[];
}

/** A dry run: plans the steps on throwaway commits, and changes no ref, index or file. */
export async function previewSteps(project: Project, branch: Branch, steps: Step[]): Promise<Preview> {
  const stepQueue: StepQueue & { real: Branch } = {
    queue: [...steps],
    steps: [],
    notices: [...project.notices],
    real: branch,
  };
  const plansByStep: (Plan | undefined)[] = [];
  for (let head = branch.commit; ; ) {
    const planned = await planNextChange(project, stepQueue, { head, start: branch.commit }, { dryRun: true });
    if (!planned) break;
    const { plan, parents } = planned.change;
    plansByStep[stepQueue.steps.length] = plan;
    completeStep(stepQueue, planned);
    if (plan.conflicts.length > 0 || stepQueue.queue.length === 0) break;
    const [draft] = (await writeDrafts(project.repo, [{ tree: plan.tree, parents: [head, ...parents] }])) as [Written];
    head = draft.commit;
  }
  const result = summariseSteps(stepQueue, plansByStep, branch.name);
  const plans = plansByStep.filter((plan) => plan !== undefined);
  const last = plans.at(-1);
  if (!last) return { result: result.status === 'conflicts' ? { ...result, status: 'planned' } : result, plans };
  const verdict = await checkMerge(project, {
    plans: plans as [Plan, ...Plan[]],
    tree: last.tree,
    unresolved: last.conflicts,
  });
  return { result: { ...result, ...verdict }, plans };
}
