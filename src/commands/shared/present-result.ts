import type { Problem } from '../../report/result.js';
import type { Page } from '../../report/terminal/page.js';
import { EXIT } from '../../system/errors.js';
import type { Output } from '../command.js';

/** For work that can be done and still leave a problem, such as a promotion whose push failed. */
export function presentResult(result: { problem?: Problem }, text: Page): Output {
  const { problem } = result;
  if (problem) return { exitCode: EXIT.needsPerson, json: { ...result, error: problem }, text };
  return { exitCode: EXIT.done, json: result, text };
}
