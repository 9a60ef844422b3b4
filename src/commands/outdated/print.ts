import type { Update } from '../../report/insight/types.js';
import { describeAge } from '../../report/terminal/age.js';
import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderList, renderNext } from '../../report/terminal/sections.js';
import type { OutdatedResult } from '../../report/views.js';
import { bold, dim, green, yellow } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';

function describeUpdate({ kind, name, current, latest, count: amount = 0 }: Update): string {
  const versions = current ? `${current} → ${latest}` : latest;
  if (kind === 'release') return `${name}  ${versions}  ${dim(count(amount, 'new release'))}`;
  if (kind === 'left-out') return `${name}  ${count(amount, 'file')} left out earlier`;
  if (kind === 'hops') return `${name}  ${count(amount, 'hop')} still to apply, up to ${latest}`;
  if (kind === 'package') return `${name}  ${versions}  ${dim('npm package')}`;
  return `${kind === 'skill' ? 'skill ' : ''}${name}  ${count(amount, 'new commit')}`;
}

/** Empty when announcing once and nothing is new: cron then sends no mail. */
export function renderOutdated(result: OutdatedResult, now = Date.now()): Page {
  const { status, updates, unknown, checkedAt, cached, silenced } = result;
  if (silenced !== undefined && updates.length === 0) return [];
  const verdicts = {
    'up-to-date': green(bold('Up to date.')),
    outdated: yellow(bold(`${count(updates.length, 'update')} available.`)),
    unknown: yellow(bold('Update status unknown.')),
  };
  const age = `${status === 'unknown' ? 'Tried' : 'Checked'} ${describeAge(checkedAt, now)}; --force asks again.`;
  const headline = `${verdicts[status]}${cached ? ` ${dim(age)}` : ''}`;
  const rows = [
    ...updates.map(describeUpdate),
    ...unknown.map(({ name, reason }) => `${name}  unknown: ${dim(reason)}`),
  ];
  return joinSections(
    renderList(headline, rows) ?? headline,
    updates.length > 0 && renderNext(...new Set(updates.map(({ command }) => command))),
  );
}
