import type { Handler } from '../command.js';
import { askForIds, NOTHING_TO_CHOOSE, readFeaturesOptions } from '../shared/choose-features.js';
import { renderSkip } from './print.js';
import { skip } from './skip.js';

export const handleSkip: Handler = async (invocation) => {
  const chosen = await askForIds(invocation, 'Which features do you refuse?');
  if (!chosen) return NOTHING_TO_CHOOSE;
  const result = await skip({ ...readFeaturesOptions(invocation), ...chosen, undo: invocation.has('undo') });
  return { json: result, text: renderSkip(result) };
};
