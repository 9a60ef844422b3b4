import { isBlocked } from '../../audit/types.js';
import { isRegenerated } from '../../project/manifest/strategies.js';
import type { MergeReport } from '../../report/merge-report.js';
import {
  renderConflicts,
  renderLosses,
  renderRoutine,
  renderSettled,
  renderTotals,
} from '../../report/terminal/files.js';
import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderNext, renderNotices } from '../../report/terminal/sections.js';
import { renderVerdict } from '../../report/terminal/verdict.js';
import { bold, dim, green, red, yellow } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';

export function needsPerson(report: MergeReport): boolean {
  return report.conflicts.length > 0 || isBlocked(report);
}

/**
 * `committing` is set by a commit hook: the commit carries on by itself, so a next step is shown only if it is blocked.
 */
export function renderMerge(report: MergeReport, committing = false): Page {
  const { label, files, conflicts, notices } = report;
  return joinSections(
    `${renderHeadline(report)}\n${label} changed ${renderTotals(files, conflicts)}`,
    renderRoutine(files, conflicts),
    renderLosses(files),
    renderSettled(files),
    renderConflicts(conflicts, files),
    renderVerdict(report),
    renderNotices([...notices, ...noticeLockfiles(report)]),
    (!committing || needsPerson(report)) && renderNextStep(report),
  );
}

function renderHeadline(report: MergeReport): string {
  const { moment, conflicts } = report;
  if (conflicts.length > 0)
    return yellow(bold(`forkline: ${count(conflicts.length, 'conflict needs', 'conflicts need')} you.`));
  if (!isBlocked(report) && report.notices.some(({ code }) => code === 'other-strategy'))
    return yellow(bold("forkline: git's result stands, and your patterns hold."));
  if (!isBlocked(report)) return green(bold('forkline: your rules are applied.'));
  return red(
    bold(
      moment === 'committed'
        ? 'forkline: this merge was committed, but it is not sound.'
        : 'forkline: this merge is not sound, and was not committed.',
    ),
  );
}

/** Reminds the user to update each kept lockfile, since a plain merge runs no package manager. */
function noticeLockfiles({ files, notices }: MergeReport): MergeReport['notices'] {
  const kept = files.filter((file) => file.outcome === 'held-back' && isRegenerated(file.strategy) && file.ours);
  const unexplained = kept.filter(
    ({ path }) => !notices.some(({ code, message }) => code === 'lockfile-not-taken' && message.includes(path)),
  );
  return unexplained.map(({ path }) => ({
    code: 'lockfile-stale',
    message: `Your ${path} was kept. Run your package manager's install to bring it up to date, and commit it.`,
  }));
}

function renderNextStep(report: MergeReport): string | undefined {
  const abort = `git merge --abort   ${dim('# or drop the merge')}`;
  if (report.moment === 'committed')
    return isBlocked(report) ? renderNext(dim('# mend what is listed above, and commit'), 'forkline check') : undefined;
  if (report.conflicts.length > 0)
    return renderNext(
      `forkline resolve -i ${dim('# answer them, one key each')}`,
      `forkline conflicts  ${dim('# or read why each one conflicts')}`,
      dim('# or edit them, then `git add` or `git rm` them'),
      'git commit',
      abort,
    );
  if (!isBlocked(report)) return renderNext('git commit');
  return renderNext(
    dim('# mend what is listed above, then `git add` it'),
    `git commit          ${dim('# --no-verify commits it as it is')}`,
    abort,
  );
}
