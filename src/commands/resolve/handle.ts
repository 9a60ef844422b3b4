import { needsPerson, renderMerge } from '../../hooks/merge/print.js';
import { EXIT } from '../../system/errors.js';
import type { Handler, Invocation } from '../command.js';
import { describeMisuse } from '../misuse.js';
import { resolve } from './resolve.js';

function checkFlags(invocation: Invocation): void {
  const { args, has, value } = invocation;
  const misuse = (message: string, ...hints: string[]): Error => describeMisuse(message, { name: 'resolve' }, ...hints);
  if (has('interactive') && has('take')) throw misuse('-i cannot be combined with --take.');
  const stray = ['hunk', 'always'].find(has);
  if (stray && !has('take')) throw misuse(`--${stray} goes with --take.`);
  if (!/^\d+$/.test(value('hunk') ?? '1')) throw misuse('--hunk takes a number, counted from 1.');
  if ((args.length > 0 || has('branch')) && !has('take') && !has('interactive'))
    throw misuse('Say how to answer: with --take <choice>, or with -i.', '`forkline conflicts` lists the choices.');
  if (has('interactive') && !invocation.interactive)
    throw misuse('-i needs a terminal, and no --json.', 'In a script, use `forkline conflicts --json` and --take.');
}

export const handleResolve: Handler = async (invocation) => {
  checkFlags(invocation);
  const { args, options, has, value } = invocation;
  const scope = { ...options, paths: args, branch: value('branch') };
  if (has('interactive')) return (await import('./interactive/run.js')).runInteractively(scope);
  const take = value('take');
  if (take !== undefined) {
    const [{ answerConflicts }, { presentAnswers }] = await Promise.all([
      import('./answer-conflicts.js'),
      import('./print.js'),
    ]);
    const hunk = has('hunk') ? Number(value('hunk')) : undefined;
    return presentAnswers(await answerConflicts({ ...scope, take, hunk, always: has('always') }), scope.branch);
  }
  const report = await resolve({ ...options, autoResolve: !has('no-auto-resolve') });
  return { exitCode: needsPerson(report) ? EXIT.needsPerson : EXIT.done, json: report, text: renderMerge(report) };
};
