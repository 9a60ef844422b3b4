import type { Handler } from '../command.js';
import { spellChoice } from '../shared/look-ahead.js';
import { readViewOptions } from '../shared/view-options.js';
import { renderStatus } from './print.js';
import { status } from './status.js';

export const handleStatus: Handler = async (invocation) => {
  const options = readViewOptions(invocation);
  const result = await status(options);
  return { json: result, text: renderStatus(result, { flags: spellChoice(options) }), repeatable: true };
};
