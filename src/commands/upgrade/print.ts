import type { AbortResult, PromoteResult } from '../../report/result.js';
import {
  describeFinding,
  joinSections,
  renderList,
  renderNotices,
  renderProblem,
} from '../../report/terminal/sections.js';
import { bold, dim, green } from '../../system/text/terminal.js';
import { shortId } from '../../system/text/words.js';
import { renderCommands } from '../shared/print-attempt.js';

export function renderPromotion(result: PromoteResult): string {
  const { kind, realBranch, commit, backup, pushed, pushCommand, notices, problem, findings = [] } = result;
  const undoes = kind === 'rollback';
  const push: [string][] = pushCommand && !problem ? [[pushCommand]] : [];
  // After a rollback, `rollback` would undo the promotion before it.
  const undo: [string, string][] = undoes ? [] : [['forkline rollback', 'to undo it']];
  return joinSections(
    `${green(bold(undoes ? 'Rolled back.' : 'Promoted.'))} ${realBranch} is now at ${shortId(commit)}${pushed ? ', and pushed' : ''}.\n${dim(`Its earlier commit is kept as ${backup}.`)}`,
    renderList('Promoted with findings that you have not accepted', findings.map(describeFinding), 50),
    renderProblem(problem),
    renderNotices(notices),
    renderCommands(...push, ...undo),
  );
}

export function renderAbort({ branch, realBranch, saved, notices }: AbortResult): string {
  return joinSections(
    `${bold(`Dropped ${branch}.`)} ${realBranch} is untouched.${saved ? `\nYour work on it is kept as ${saved}.` : ''}`,
    renderNotices(notices),
  );
}
