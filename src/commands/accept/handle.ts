import { isBlocked } from '../../audit/types.js';
import { joinSections, renderNext, renderRows } from '../../report/terminal/sections.js';
import { renderFindings, renderVerdict } from '../../report/terminal/verdict.js';
import { EXIT } from '../../system/errors.js';
import { bold, cyan, dim, green, showPath } from '../../system/text/terminal.js';
import type { Handler } from '../command.js';
import { type AcceptResult, accept } from './accept.js';
import type { PatternChange } from './pattern-changes.js';

export const handleAccept: Handler = async ({ options, args, value }) => {
  const result = await accept({ ...options, paths: args, branch: value('branch') });
  const { patterns, findings, remaining, written, next } = result;
  const isEmpty = patterns.length === 0 && findings.length === 0;
  const headline = isEmpty
    ? `${bold('Nothing to accept')} in ${describePlace(result)}.`
    : `${green(bold('Accepted'))} in ${describePlace(result)}.`;
  const text = joinSections(
    headline,
    isEmpty &&
      result.place === 'work-tree' &&
      dim('No upgrade or merge is under way. What `status` or a dry run foresees can be accepted once one is.'),
    renderRows(`Changed in ${written}`, patterns.map(describeChange)),
    renderFindings('Acknowledged', findings),
    isBlocked(remaining) && joinSections(bold('This still blocks you.'), renderVerdict(remaining)),
    next.length > 0 && renderNext(...next),
  );
  return { exitCode: isEmpty && isBlocked(remaining) ? EXIT.needsPerson : EXIT.done, json: result, text };
};

function describePlace({ place, branch }: AcceptResult): string {
  return branch ?? (place === 'merge' ? 'this merge' : 'the work tree');
}

function describeChange({ list, pattern, rule, movedTo }: PatternChange): string {
  const from = rule === null ? 'the top level' : showPath(rule);
  const what = movedTo ? `moved from ${from} to ${showPath(movedTo)}` : `dropped from ${from}`;
  const effect = list === 'mustNotAppear' ? ', so it may appear from now on' : '';
  return `${cyan(showPath(pattern))}  ${what}${effect}  ${dim(list)}`;
}
