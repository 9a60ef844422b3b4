import type { Handler } from '../command.js';
import { conflicts } from './conflicts.js';
import { renderConflictList } from './print.js';

export const handleConflicts: Handler = async ({ args, options, value }) => {
  const branch = value('branch');
  const result = await conflicts({ ...options, paths: args, branch });
  return { json: result, text: renderConflictList(result, { whole: args.length > 0, branch }), repeatable: true };
};
