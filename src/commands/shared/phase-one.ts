import type { PhaseOneOptions } from '../../attempt/work.js';
import { exitCodeOf, type UpgradeResult } from '../../report/result.js';
import type { Invocation, Output } from '../command.js';
import { presentResult } from './present-result.js';
import { renderUpgrade } from './print-attempt.js';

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

/** The output of any command that starts or resumes an attempt. */
export function presentPhaseOne(result: UpgradeResult): Output {
  return { ...presentResult(result, renderUpgrade(result)), exitCode: exitCodeOf(result) };
}
