import type { AbortResult, PromoteResult } from '../../report/result.js';
import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderCommands, renderNotices, renderProblem } from '../../report/terminal/sections.js';
import { renderFindings } from '../../report/terminal/verdict.js';
import { bold, dim, green } from '../../system/text/terminal.js';
import { shortId } from '../../system/text/words.js';

export function renderPromotion(result: PromoteResult): Page {
  const { kind, realBranch, commit, backup, pushed, pushCommand, notices, problem, findings = [] } = result;
  const undoes = kind === 'rollback';
  const push: [string][] = pushCommand && !problem ? [[pushCommand]] : [];
  // After a rollback, `rollback` would undo the promotion before it.
  const undo: [string, string][] = undoes ? [] : [['forkline rollback', 'to undo it']];
  return joinSections(
    `${green(bold(undoes ? 'Rolled back.' : 'Promoted.'))} ${realBranch} is now at ${shortId(commit)}${pushed ? ', and pushed' : ''}.\n${dim(`Its earlier commit is kept as ${backup}.`)}`,
    renderFindings('Promoted with findings that you have not accepted', findings),
    renderProblem(problem),
    renderNotices(notices),
    renderCommands(...push, ...undo),
  );
}

export function renderAbort({ branch, realBranch, saved, notices }: AbortResult): Page {
  return joinSections(
    `${bold(`Dropped ${branch}.`)} ${realBranch} is untouched.${saved ? `\nYour work on it is kept as ${saved}.` : ''}`,
    renderNotices(notices),
  );
}
