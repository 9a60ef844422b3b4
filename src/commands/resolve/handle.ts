import { needsPerson, renderMerge } from '../../hooks/merge/print.js';
import { EXIT } from '../../system/errors.js';
import type { Handler } from '../command.js';
import { resolve } from './resolve.js';

export const handleResolve: Handler = async ({ options, has }) => {
  const report = await resolve({ ...options, autoResolve: !has('no-auto-resolve') });
  return { exitCode: needsPerson(report) ? EXIT.needsPerson : EXIT.done, json: report, text: renderMerge(report) };
};
