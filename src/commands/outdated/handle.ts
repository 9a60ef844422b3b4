import { EXIT } from '../../system/errors.js';
import type { Handler } from '../command.js';
import { outdated } from './outdated.js';
import { renderOutdated } from './print.js';

export const handleOutdated: Handler = async ({ options, has }) => {
  const result = await outdated({
    ...options,
    force: has('force'),
    commits: has('commits') || undefined,
    notifyOnce: has('notify-once'),
  });
  const news = has('exit-code') && result.updates.length > 0;
  const exitCode = news ? EXIT.needsPerson : EXIT.done;
  return { exitCode, json: result, text: renderOutdated(result), repeatable: !has('notify-once') };
};
