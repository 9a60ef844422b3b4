import { runPhaseOne } from '../../attempt/phase-one.js';
import type { PhaseOneOptions } from '../../attempt/work.js';
import type { UpgradeResult } from '../../report/result.js';
import { chooseFeatures, requireIds } from '../../sources/picks/choose.js';
import type { PickStep } from '../../sources/picks/pick-step.js';
import { findSpan, type SpanOptions } from '../../sources/picks/span.js';
import { listUnpickSteps } from '../../sources/picks/unpick-step.js';

export interface PickOptions extends PhaseOneOptions, SpanOptions {
  /** As `listFeatures` gives them. `maintenance` names that whole group. They are taken in upstream's order. */
  ids: string[];
  /** Take a feature even when it imports what an earlier one brings. */
  alone?: boolean;
  /** Take these picks out again, one commit each. */
  undo?: boolean;
}

/** Phase 1: applies each feature as one commit on a temporary branch, and validates the result. */
export async function pick(options: PickOptions): Promise<UpgradeResult> {
  requireIds('pick', options.ids);
  if (options.undo) {
    return runPhaseOne('pick', { ...options, fetch: false }, ({ project, branch }) =>
      listUnpickSteps(project, branch.commit, options.ids),
    );
  }
  return runPhaseOne('pick', options, async ({ project, branch }) => {
    const span = await findSpan(project, branch.commit, options);
    return (await chooseFeatures(project, span, options.ids)).map(
      ({ feature }): PickStep => ({
        kind: 'pick',
        title: `Pick ${feature.id}: ${feature.title}`,
        feature,
        target: span.target,
        alone: options.alone || undefined,
      }),
    );
  });
}
