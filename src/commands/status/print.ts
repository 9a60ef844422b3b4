import { divideByFolder } from '../../report/folders.js';
import { COMMIT_KINDS } from '../../report/insight/commits.js';
import { compareRisks } from '../../report/insight/risk.js';
import type { RatedFile } from '../../report/insight/types.js';
import { COMMIT_TITLES, GROUP_TITLES, type Group, groupFiles, isRoutine, listCallouts } from '../../report/phrases.js';
import { describeAge } from '../../report/terminal/age.js';
import {
  describeFile,
  indent,
  joinSections,
  renderNext,
  renderNotices,
  renderVerdict,
} from '../../report/terminal/sections.js';
import type { StatusResult } from '../../report/views.js';
import { bold, dim, green, red, showPath, yellow } from '../../system/text/terminal.js';
import { count, listSome, shortId } from '../../system/text/words.js';

export interface StatusStyle {
  /** Every file and commit, however many. */
  all?: boolean;
  /** The flags that chose this update, each after a space, for the command to run next. */
  flags?: string;
  now?: number;
}

const RISK_COLOURS = { low: green, medium: yellow, high: red };
/** Rows shown of each list. A small update fits whole; a large one fits two screens. */
const ROWS = { urgent: 20, notable: 5, routine: 3, whole: 8, changelog: 10 };

type Lister = (title: string, rows: string[], most: number) => string | undefined;

export function renderStatus(result: StatusResult, style: StatusStyle = {}): string {
  const { all = false, now = Date.now() } = style;
  const list: Lister = (title, rows, most) => {
    const shown =
      all || rows.length <= most + 1 ? rows : [...rows.slice(0, most), dim(`and ${rows.length - most} more`)];
    return rows.length > 0 ? [bold(title), ...shown.map((row) => indent(row))].join('\n') : undefined;
  };
  return joinSections(
    renderHeadline(result, now),
    renderUnfinished(result, now),
    ...renderCommits(result, list),
    ...result.changelog.slice(0, all ? undefined : 1).map(({ path, text }) => {
      const lines = text.split('\n').filter((line) => line.trim() !== '');
      return list(
        `New in ${showPath(path)}`,
        lines.map((line) => (all ? line : shorten(line))),
        ROWS.changelog,
      );
    }),
    ...groupFiles(result.files).map(([group, files]) => renderGroup(group, files, list, all)),
    list(`Left out earlier, and offered again (${result.deferred.length})`, result.deferred.map(showPath), ROWS.whole),
    ...listCallouts(result.callouts).map(({ title, items }) => {
      const rows = items.map(({ name, detail }) => showPath(name) + (detail && `  ${dim(showPath(detail))}`));
      return list(`${title} (${items.length})`, rows, ROWS.notable);
    }),
    renderVerdict(result),
    renderSkills(result),
    renderNotices(result.notices),
    renderNextStep(result, style),
  );
}

function shorten(text: string): string {
  const characters = [...text];
  return characters.length > 96 ? `${characters.slice(0, 95).join('')}…` : text;
}

function renderHeadline(result: StatusResult, now: number): string {
  const { realBranch, label, ahead, behind, risk, lastChecked, lastTaken, files } = result;
  const taken = lastTaken && (lastTaken.tag ?? shortId(lastTaken.commit));
  const history = [
    ...(lastChecked ? [`Last checked ${describeAge(lastChecked, now)}.`] : []),
    ...(lastTaken?.at ? [`Last taken ${describeAge(lastTaken.at, now)}, at ${taken}.`] : []),
    ...(lastTaken && !lastTaken.at ? [`Based on ${taken}.`] : []),
  ];
  const lead = ahead > 0 ? `, and ${count(ahead, 'commit')} ahead` : '';
  if (result.status === 'up-to-date')
    return `${green(bold(`${realBranch} is up to date with ${label}${lead}.`))}\n${dim(history.join(' '))}`;
  const verdict =
    behind > 0
      ? `${realBranch} is ${count(behind, 'commit')} behind ${label}, and ${ahead} ahead.`
      : `${label} has no new commit, but ${count(files.length, 'file is', 'files are')} still to take.`;
  return [
    bold(verdict),
    `${RISK_COLOURS[risk.level](bold(`Risk: ${risk.level}`))}  ${risk.reason}`,
    dim(history.join(' ')),
  ].join('\n');
}

function renderUnfinished({ unfinished }: StatusResult, now: number): string | undefined {
  const rows = unfinished.map(({ branch, status, createdAt, conflicts, worktree }) => {
    const state = { conflicts: count(conflicts.length, 'conflict'), ready: 'ready to promote' }[status] ?? status;
    return indent(`${branch}  ${state}, started ${describeAge(createdAt, now)}\n${indent(dim(worktree))}`);
  });
  return rows.length > 0 ? [yellow(bold('Unfinished upgrade')), ...rows].join('\n') : undefined;
}

function renderCommits({ commits }: StatusResult, list: Lister): (string | undefined)[] {
  const most = { breaking: ROWS.urgent, security: ROWS.whole, fixes: ROWS.routine, features: ROWS.routine, chores: 2 };
  return COMMIT_KINDS.map((kind) => {
    const rows = commits[kind].map(
      ({ id, subject, skipped }) =>
        `${dim(shortId(id))}  ${shorten(subject)}${skipped ? `  ${yellow('skipped')}` : ''}`,
    );
    const skipped = commits[kind].filter((commit) => commit.skipped).length;
    return list(
      `${COMMIT_TITLES[kind]} (${count(rows.length, 'commit')}${skipped > 0 ? `, ${skipped} skipped` : ''})`,
      rows,
      most[kind],
    );
  });
}

function describeRated(file: RatedFile): string {
  const { path, risk, riskReason, upstreamChange, reason } = file;
  if (risk !== 'low') return `${showPath(path)}  ${RISK_COLOURS[risk](risk)} ${dim(showPath(riskReason))}`;
  return upstreamChange === 'renamed' ? `${showPath(path)}  ${dim(showPath(reason))}` : showPath(path);
}

function renderGroup(group: Group, files: RatedFile[], list: Lister, all: boolean): string | undefined {
  const title = `${GROUP_TITLES[group]} (${count(files.length, 'file')})`;
  const ranked = files.toSorted((a, b) => compareRisks(b.risk, a.risk));
  if (!isRoutine(group)) return list(title, ranked.map(describeFile), group === 'conflict' ? ROWS.urgent : ROWS.whole);
  if (all || files.length <= ROWS.whole) return list(title, ranked.map(describeRated), ROWS.whole);
  const risky = ranked.filter(({ risk }) => risk !== 'low');
  const high = risky.filter(({ risk }) => risk === 'high').length;
  const shown = risky.slice(0, Math.min(Math.max(high, ROWS.routine), ROWS.urgent));
  const rest = ranked.slice(shown.length);
  const folders = divideByFolder(rest, 4).map(
    ({ label, members }) => `${members.length} ${label.endsWith('/') ? 'in ' : ''}${showPath(label)}`,
  );
  const hidden = risky.length > shown.length ? ` (${risky.length - shown.length} above low risk)` : '';
  const summary = shown.length > 0 ? `and ${rest.length} more${hidden}: ` : '';
  const rows = [...shown.map(describeRated), ...(rest.length > 0 ? [dim(summary + folders.join(', '))] : [])];
  return list(title, rows, rows.length);
}

function renderSkills({ skills }: StatusResult): string | undefined {
  const rows = ['outdated', 'current', 'available'].flatMap((wanted) => {
    const names = skills
      .filter(({ state }) => state === wanted)
      .map(({ name, newCommits }) => (newCommits > 0 ? `${name} (${count(newCommits, 'new commit')})` : name));
    const label = wanted.padEnd(9);
    return names.length > 0
      ? indent(`${wanted === 'outdated' ? yellow(label) : dim(label)}  ${listSome(names, 8)}`)
      : [];
  });
  return rows.length > 0 ? [bold('Skills'), ...rows].join('\n') : undefined;
}

function renderNextStep(result: StatusResult, { all, flags = '' }: StatusStyle): string | undefined {
  const { status, unfinished, skills, files, behind } = result;
  const steps: [command: string, comment: string][] = unfinished.map(({ next }) => [next, 'finish this first']);
  if (status === 'behind' && unfinished.length === 0) {
    const safe = files.filter(({ risk }) => risk === 'low').length;
    steps.push([`forkline upgrade${flags}`, 'merge and validate on a temporary branch']);
    if (safe > 0 && safe < files.length && behind > 0)
      steps.push([`forkline upgrade${flags} --only-risk low`, 'or take only the low-risk files']);
    if (!all && (files.length > ROWS.whole || behind > ROWS.routine))
      steps.push([
        `forkline report${flags || ' --plan'} --out ../plan.html`,
        'see it all in a browser; or add --all here',
      ]);
  }
  if (skills.some(({ state }) => state === 'outdated')) steps.push(['forkline skills update', 'update your skills']);
  const width = Math.max(0, ...steps.map(([command]) => command.length));
  const lines = steps.map(([command, comment]) => `${command.padEnd(width)}  ${dim(`# ${comment}`)}`);
  return lines.length > 0 ? renderNext(...lines) : undefined;
}
