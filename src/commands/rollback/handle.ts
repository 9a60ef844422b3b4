import type { Handler } from '../command.js';
import { presentPhaseOne } from '../shared/phase-one.js';
import { presentResult } from '../shared/present-result.js';
import { renderRollback } from './print.js';
import { rollback } from './rollback.js';

export const handleRollback: Handler = async ({ options }) => {
  const result = await rollback(options);
  return result.status === 'rolled-back' ? presentResult(result, renderRollback(result)) : presentPhaseOne(result);
};
