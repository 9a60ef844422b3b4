import type { CheckResult, UpgradeResult } from '../../report/result.js';
import { SCREEN } from '../../report/terminal/page.js';
import { indent, renderRows, type Section } from '../../report/terminal/sections.js';
import { clipText, dim, green, red, yellow } from '../../system/text/terminal.js';
import { describeDuration } from '../../system/text/words.js';

/** Lines of a failed check's output, or of its new failures: in the shortest form, and in the whole. */
const QUOTED = { least: 3, most: 15 };

/** `quote` chooses the lines to show, from the start of the new failures or the end of the output. */
type Quote = (lines: string[], from: 'start' | 'end') => string[];

function describeCheck(check: CheckResult, quote: Quote): string {
  const { name, status, timedOut, durationMs, log, tail, before, compared, newFailures = [] } = check;
  if (status === 'passed') return `${green('passed')}  ${name}  ${dim(describeDuration(durationMs))}`;
  if (status === 'already-failing') {
    const meaning = compared
      ? 'no failure is new'
      : 'its failures could not be compared with those before the upgrade, so this check verified nothing';
    return `${yellow('already failing')}  ${name}  ${meaning}; ${dim(`log: ${log}`)}`;
  }
  const lines = [`${red(timedOut ? 'timed out' : 'failed')}  ${name}  ${dim(`log: ${log}`)}`];
  const failedBefore = before?.ok === false;
  if (failedBefore && newFailures.length === 0)
    lines.push(indent('It failed before the upgrade too, but in another way.'));
  if (newFailures.length > 0) lines.push(indent(renderRows('New failures', quote(newFailures, 'start')) ?? ''));
  // Beside old failures, the end of the output may well be about one of those.
  if (tail && !(failedBefore && newFailures.length > 0))
    lines.push(indent(dim(quote(tail.split('\n').slice(-QUOTED.most), 'end').join('\n')), '  | '));
  return lines.join('\n');
}

function quoteAtMost(most: number, width: number): Quote {
  return (lines, from) => {
    const shown = (from === 'end' ? lines.slice(-most) : lines.slice(0, most)).map((line) => clipText(line, width - 6));
    return from === 'start' && lines.length > most ? [...shown, dim(`and ${lines.length - most} more`)] : shown;
  };
}

export function renderChecks({ status, checks }: Pick<UpgradeResult, 'status' | 'checks'>): Section {
  const render = (quote: Quote): string =>
    renderRows(
      'Checks',
      checks.map((check) => describeCheck(check, quote)),
    ) ?? '';
  if (checks.length === 0)
    return (
      status === 'ready' &&
      'The manifest has no checks, so nothing was verified beyond the merge itself. Add your build and tests under "checks".'
    );
  const shorten = (width: number): string[] =>
    Array.from({ length: SCREEN.lines - QUOTED.least }, (_, more) => render(quoteAtMost(QUOTED.least + more, width)));
  return { whole: render((lines) => lines), shorten };
}
