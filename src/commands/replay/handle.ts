import { translateReason } from '../../report/methods.js';
import { joinSections, renderList, renderRows } from '../../report/terminal/sections.js';
import { bold, dim, showPath } from '../../system/text/terminal.js';
import { count, shortId } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { describeMisuse } from '../misuse.js';
import { type ReplayTotals, replay } from './replay.js';

function describeShare({ settled, agreed }: ReplayTotals['byRule'], how: string): string {
  const share =
    settled > 0 ? `; ${agreed} of them (${Math.round((100 * agreed) / settled)}%) agree with what was committed` : '';
  return `${settled} settled by ${how}${share}`;
}

export const handleReplay: Handler = async ({ args, options, value }) => {
  const limit = value('limit');
  if (limit !== undefined && !/^[1-9]\d*$/.test(limit))
    throw describeMisuse('--limit takes a number above 0.', { name: 'replay' });
  const result = await replay({ ...options, merges: args, limit: limit ? Number(limit) : undefined });
  const { totals, merges } = result;
  if (merges.length === 0)
    return {
      json: result,
      text: `${bold('Nothing to replay.')} This branch has no merge from upstream in its history.`,
    };

  const settled = totals.lockfiles + totals.byRule.settled + totals.byEngine.settled;
  const suggested = totals.bySuggestions;
  const differing = merges.flatMap(({ commit, files }) =>
    files
      .filter((file) => file.agrees === false)
      .map(({ path, reason }) => `${shortId(commit)}  ${showPath(path)}  ${dim(translateReason(reason))}`),
  );
  const broken = merges.flatMap(({ commit, findings }) =>
    findings
      .filter((one) => one.severity === 'block')
      .map(({ path, message }) => `${shortId(commit)}  ${showPath(path)}  ${dim(message)}`),
  );
  const text = joinSections(
    `${bold(`forkline would have settled ${settled} of ${count(totals.conflicts, 'conflicted file')}.`)}\n` +
      `Of ${count(totals.merges, 'merge')}, git stopped on ${totals.stoppedGit}; forkline would have left conflicts in ${totals.stoppedForkline}.` +
      (totals.stoppedForkline > 0 ? `\nTaking its suggestions would have finished ${suggested.merges} of those.` : ''),
    renderRows('Conflicted files', [
      describeShare(totals.byEngine, 'the engine'),
      describeShare(totals.byRule, "today's rules"),
      `${count(totals.lockfiles, 'lockfile')} kept, to be regenerated`,
      `${totals.conflicts - settled} left for a person`,
      ...(suggested.files > 0
        ? [
            `${suggested.files} of those had a suggestion throughout; ${suggested.agreed} of them agree with what was committed`,
          ]
        : []),
    ]),
    renderList('Settled otherwise than was committed', differing),
    renderList('Merged without a conflict, but broken', broken),
  );
  return { json: result, text, repeatable: true };
};
