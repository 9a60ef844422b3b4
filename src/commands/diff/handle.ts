import { describeResolutions } from '../../report/methods.js';
import { colourDiff } from '../../report/terminal/colour-diff.js';
import { type Page, renderWhole } from '../../report/terminal/page.js';
import { indent, joinSections, renderNotices } from '../../report/terminal/sections.js';
import { redactUrls } from '../../system/text/redact.js';
import { bold, dim, green, red, showPath, yellow } from '../../system/text/terminal.js';
import { count, shortId } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { type DiffResult, diff } from './diff.js';

type File = DiffResult['files'][number];

export const handleDiff: Handler = async ({ args, options, has, value }) => {
  const choice = { path: args[0], ours: has('ours'), resolved: has('resolved'), to: value('to') };
  const result = await diff({ ...options, ...choice, fetch: !has('no-fetch') });
  const render = result.view === 'resolved' ? renderResolutions : renderChanges;
  const hidden = !has('stat') && result.files.some(({ patch }) => redactUrls(patch) !== patch);
  const aside = hidden && dim('Credentials in URLs are not shown here. The files still have them.');
  const page = joinSections(render(result, has('stat')), aside, renderNotices(result.notices));
  // The diff is what was asked for, so it is never shortened.
  return { json: result, text: renderWhole(page) };
};

function renderLineCounts({ added, removed }: Pick<File, 'added' | 'removed'>): string {
  return `${green(`+${added}`)} ${red(`-${removed}`)}`;
}

function describeFile(file: File): string {
  const note = file.from ? `renamed from ${showPath(file.from)}` : file.change === 'edited' ? '' : file.change;
  return [
    showPath(file.path),
    file.binary ? dim('binary') : renderLineCounts(file),
    note && dim(note),
    file.skipped && yellow(`includes skipped ${file.skipped.join(', ')}`),
    file.heldBack && yellow(`held back: ${file.heldBack}`),
  ]
    .filter(Boolean)
    .join('  ');
}

function renderChanges({ label, base, path, files, totals }: DiffResult, brief: boolean): Page | string {
  const scope = `${path ? ` in ${showPath(path)}` : ''} since the base, ${shortId(base ?? '')}`;
  if (files.length === 0) return green(bold(`${label} changed nothing${scope}.`));
  const size = `${count(totals.files, 'file')}, ${renderLineCounts(totals)}`;
  return joinSections(
    `${bold(`${label} changed`)} ${size}${scope}.`,
    (brief || files.length > 1 || Boolean(files[0]?.skipped ?? files[0]?.heldBack)) &&
      indent(files.map(describeFile).join('\n')),
    // The totals are repeated at the end, because a long diff scrolls the first line away.
    !brief && joinSections(colourDiff(files.map((file) => file.patch).join('')), `${bold('Total:')} ${size}`),
  );
}

function renderResolutions({ label, path, files }: DiffResult, brief: boolean): Page | string {
  const scope = `${path ? ` in ${showPath(path)}` : ''} in ${label}`;
  if (files.length === 0) return bold(`Nothing was settled automatically${scope}.`);
  const describe = ({ path, partly, resolutions = [], patch }: File): string => {
    const hunks = patch.includes('\n@@ ') ? colourDiff(patch.slice(patch.indexOf('\n@@ ') + 1)) : undefined;
    return [
      `${bold(showPath(path))}${partly ? `  ${yellow('other conflicts in it are left to you')}` : ''}`,
      indent(describeResolutions(resolutions)),
      ...(brief ? [] : [hunks ?? dim('git did not merge it as text.')]),
    ].join('\n');
  };
  const inPart = files.filter(({ partly }) => partly).length;
  const remark = inPart > 0 ? `, ${inPart} only in part` : '';
  return joinSections(
    [
      bold(`${count(files.length, 'file was', 'files were')} settled automatically${scope}${remark}.`),
      ...(brief ? [] : [dim("Each diff leads from git's conflict (-) to what was made of it (+).")]),
    ].join('\n'),
    ...files.map(describe),
  );
}
