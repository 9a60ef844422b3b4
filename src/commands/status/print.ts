import { divideByFolder } from '../../report/folders.js';
import { COMMIT_KINDS } from '../../report/insight/commits.js';
import { compareRisks } from '../../report/insight/risk.js';
import type { CommitKind, RatedFile } from '../../report/insight/types.js';
import {
  COMMIT_TITLES,
  GROUP_TITLES,
  type Group,
  groupFiles,
  INSTALL_SCRIPTS,
  isRoutine,
  listCallouts,
} from '../../report/phrases.js';
import { describeAge } from '../../report/terminal/age.js';
import { renderConflicts, renderLosses, renderSettled, renderTotals } from '../../report/terminal/files.js';
import type { Foldable, Page } from '../../report/terminal/page.js';
import { joinSections, renderCommands, renderList, renderNotices } from '../../report/terminal/sections.js';
import { renderFaults } from '../../report/terminal/verdict.js';
import type { StatusResult } from '../../report/views.js';
import { bold, dim, green, red, showPath, yellow } from '../../system/text/terminal.js';
import { count, shortId } from '../../system/text/words.js';

export interface StatusStyle {
  /** The flags that chose this update, each after a space, for the command to run next. */
  flags?: string;
  now?: number;
}

const RISK_COLOURS = { low: green, medium: yellow, high: red };
/** From this many files on, an update is easier to read in a browser. */
const MANY_FILES = 9;

export function renderStatus(result: StatusResult, { flags = '', now = Date.now() }: StatusStyle = {}): Page {
  const { files, deferred } = result;
  const conflicts = files
    .filter(({ outcome }) => outcome === 'conflict')
    .toSorted(byRisk)
    .map(({ path }) => path);
  return joinSections(
    renderHeadline(result, now),
    renderUnfinished(result, now),
    ...renderCommits(result),
    renderConflicts(conflicts, files, `Conflicts (${count(conflicts.length, 'file')})`),
    renderLosses(files),
    renderSettled(files),
    ...groupFiles(files).map(([group, members]) => isRoutine(group) && renderGroup(group, members)),
    renderList(`Left out earlier, and offered again (${deferred.length})`, deferred.map(showPath), {
      count: `files offered again (${deferred.length})`,
    }),
    ...renderCallouts(result),
    ...result.changelog.map(({ path, text }) => {
      const lines = text.split('\n').filter((line) => line.trim() !== '');
      return renderList(`New in ${showPath(path)}`, lines, { count: 'the changelog', least: 4, clip: true });
    }),
    renderFaults(result),
    renderSkills(result),
    renderNotices(result.notices),
    renderNextStep(result, flags),
  );
}

function byRisk(a: RatedFile, b: RatedFile): number {
  return compareRisks(b.risk, a.risk);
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
    ...(files.length > 0 ? [renderTotals(files, result.conflicts)] : []),
    dim(history.join(' ')),
  ].join('\n');
}

function renderUnfinished({ unfinished }: StatusResult, now: number): Foldable | undefined {
  const rows = unfinished.map(({ branch, status, createdAt, conflicts, worktree }) => {
    const state = { conflicts: count(conflicts.length, 'conflict'), ready: 'ready to promote' }[status] ?? status;
    return `${branch}  ${state}, started ${describeAge(createdAt, now)}\n  ${dim(worktree)}`;
  });
  return renderList(yellow('Unfinished upgrade'), rows, { clip: true });
}

/** The kinds of commit that a count never stands for. */
const URGENT_COMMITS: CommitKind[] = ['breaking', 'security'];

function renderCommits({ commits }: StatusResult): (Foldable | undefined)[] {
  return COMMIT_KINDS.map((kind) => {
    const rows = commits[kind].map(
      ({ id, subject, skipped }) => `${dim(shortId(id))}  ${subject}${skipped ? `  ${yellow('skipped')}` : ''}`,
    );
    const skipped = commits[kind].filter((commit) => commit.skipped).length;
    const title = `${COMMIT_TITLES[kind]} (${count(rows.length, 'commit')}${skipped > 0 ? `, ${skipped} skipped` : ''})`;
    const counted = `${kind} (${rows.length})`;
    return renderList(title, rows, { clip: true, count: URGENT_COMMITS.includes(kind) ? undefined : counted });
  });
}

function renderCallouts({ callouts }: StatusResult): (Foldable | undefined)[] {
  return listCallouts(callouts).map(({ title, items }) => {
    const rows = items.map(({ name, detail }) => showPath(name) + (detail && `  ${dim(showPath(detail))}`));
    const heading = `${title} (${items.length})`;
    // An install script runs on the user's machine, so it is never only counted.
    return renderList(heading, rows, { count: title === INSTALL_SCRIPTS ? undefined : heading.toLowerCase() });
  });
}

function describeRated(file: RatedFile): string {
  const { path, risk, riskReason, upstreamChange, reason } = file;
  if (risk !== 'low') return `${showPath(path)}  ${RISK_COLOURS[risk](risk)} ${dim(showPath(riskReason))}`;
  return upstreamChange === 'renamed' ? `${showPath(path)}  ${dim(showPath(reason))}` : showPath(path);
}

/** The riskiest files first. Those that there is no room for are counted by folder. */
function renderGroup(group: Group, files: RatedFile[]): Foldable | undefined {
  const ranked = files.toSorted(byRisk);
  const describeRest = (from: number): string => {
    const rest = ranked.slice(from);
    const risky = rest.filter(({ risk }) => risk !== 'low').length;
    const folders = divideByFolder(rest, 4).map(
      ({ label, members }) => `${members.length} ${label.endsWith('/') ? 'in ' : ''}${showPath(label)}`,
    );
    return `${risky > 0 ? ` (${risky} above low risk)` : ''}: ${folders.join(', ')}`;
  };
  const title = `${GROUP_TITLES[group]} (${count(files.length, 'file')})`;
  return renderList(title, ranked.map(describeRated), { clip: true, describeRest, count: 'the other files' });
}

function renderSkills({ skills }: StatusResult): Foldable | undefined {
  const rows = ['outdated', 'current', 'available'].flatMap((wanted) => {
    const names = skills
      .filter(({ state }) => state === wanted)
      .map(({ name, newCommits }) => (newCommits > 0 ? `${name} (${count(newCommits, 'new commit')})` : name));
    const label = wanted.padEnd(9);
    return names.length > 0 ? `${wanted === 'outdated' ? yellow(label) : dim(label)}  ${names.join(', ')}` : [];
  });
  return renderList('Skills', rows, { clip: true, least: rows.length, count: `skills (${skills.length})` });
}

function renderNextStep(
  { status, unfinished, skills, files, behind }: StatusResult,
  flags: string,
): string | undefined {
  const steps: [command: string, comment: string][] = unfinished.map(({ next }) => [next, 'finish this first']);
  if (status === 'behind' && unfinished.length === 0) {
    const safe = files.filter(({ risk }) => risk === 'low').length;
    steps.push([`forkline upgrade${flags}`, 'merge and validate on a temporary branch']);
    if (safe > 0 && safe < files.length && behind > 0)
      steps.push([`forkline upgrade${flags} --only-risk low`, 'or take only the low-risk files']);
    if (files.length >= MANY_FILES)
      steps.push([`forkline report${flags || ' --plan'} --out ../plan.html`, 'see it all in a browser']);
  }
  if (skills.some(({ state }) => state === 'outdated')) steps.push(['forkline skills update', 'update your skills']);
  return renderCommands(...steps);
}
