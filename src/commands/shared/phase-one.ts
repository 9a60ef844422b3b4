import type { PhaseOneOptions } from '../../attempt/work.js';
import { exitCodeOf, type UpgradeResult } from '../../report/result.js';
import type { Invocation, Output } from '../command.js';
import { presentResult } from './present-result.js';
import { renderResumed, renderUpgrade } from './print-attempt.js';

/** The options behind `PHASE_ONE_FLAGS`. */
export function readPhaseOneOptions({ options, has }: Invocation): PhaseOneOptions {
  return {
    ...options,
    dryRun: has('dry-run'),
    fetch: !has('no-fetch'),
    allowDirty: has('allow-dirty'),
    inPlace: has('in-place'),
    install: has('no-install') ? false : undefined,
    autoResolve: has('no-auto-resolve') ? false : undefined,
  };
}

/** The output of any command that starts or resumes an attempt. `before` is how a resumed one had last stopped. */
export function presentPhaseOne(result: UpgradeResult, before?: UpgradeResult): Output {
  const text = before ? renderResumed(result, before) : renderUpgrade(result);
  return { ...presentResult(result, text), exitCode: exitCodeOf(result), repeatable: result.status === 'planned' };
}
