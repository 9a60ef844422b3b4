import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderList, renderNext, renderNotices } from '../../report/terminal/sections.js';
import type { SkipResult } from '../../sources/picks/results.js';
import { bold, cyan, dim, green } from '../../system/text/terminal.js';
import { count, shortId } from '../../system/text/words.js';

export function renderSkip({ status, features, realBranch, commit, notices }: SkipResult): Page {
  if (!commit) return joinSections(bold('Nothing to record: that is so already.'), renderNotices(notices));
  const amount = count(features.length, 'feature');
  const them = features.length === 1 ? 'it' : 'them';
  const title =
    status === 'skipped'
      ? `Skipped ${amount}. No upgrade will bring ${them}.`
      : `The next upgrade will bring ${amount} again.`;
  const ids = features.map(({ id }) => id);
  return joinSections(
    renderList(
      green(title),
      features.map(({ id, title = '' }) => `${cyan(id)}  ${title}`),
    ),
    `Recorded on ${realBranch} as ${shortId(commit)}, which holds nothing else.`,
    renderNotices(notices),
    status === 'skipped' &&
      renderNext(`forkline skip --undo ${ids.length > 5 ? '<id>...' : ids.join(' ')}   ${dim('# to take it back')}`),
  );
}
