import type { Handler } from '../command.js';
import { askForIds, NOTHING_TO_CHOOSE } from '../shared/choose-features.js';
import { presentPhaseOne, readPhaseOneOptions } from '../shared/phase-one.js';
import { pick } from './pick.js';
import { renderPick } from './print.js';

export const handlePick: Handler = async (invocation) => {
  const { has, value } = invocation;
  const chosen = await askForIds(invocation, 'Which features do you want?');
  if (!chosen) return NOTHING_TO_CHOOSE;
  const result = await pick({
    ...readPhaseOneOptions(invocation),
    to: value('to'),
    alone: has('alone'),
    undo: has('undo'),
    ...chosen,
  });
  const output = presentPhaseOne(result);
  return { ...output, text: renderPick(result) ?? output.text };
};
