import type { RollbackResult } from '../../report/result.js';
import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderNext, renderNotices, renderProblem } from '../../report/terminal/sections.js';
import { bold, green } from '../../system/text/terminal.js';
import { shortId } from '../../system/text/words.js';

export function renderRollback({ method, realBranch, commit, pushCommand, notices, problem }: RollbackResult): Page {
  const how =
    method === 'reset'
      ? `${realBranch} is back at ${shortId(commit)}.`
      : `${shortId(commit)} on ${realBranch} reverts the promotion; no commit was discarded.`;
  return joinSections(
    `${green(bold('Rolled back.'))} ${how}\nThe next upgrade offers these changes again.`,
    renderProblem(problem),
    renderNotices(notices),
    pushCommand && renderNext(pushCommand),
  );
}
