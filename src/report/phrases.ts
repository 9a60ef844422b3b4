import type { Violation } from '../audit/types.js';
import type { Outcome } from '../plan/types.js';
import { count, describeDuration, listSome } from '../system/text/words.js';
import type { Callouts, CommitKind, DependencyChange } from './insight/types.js';
import { type CheckResult, type CommandRun, isRemoval, type Problem, qualifyReady } from './result.js';
import type { Report, ReportFile } from './views.js';

/** A file's outcome, with conflicts told apart by who resolved them. */
export type Group = Outcome | 'resolver' | 'person';

/** In the order shown, with the groups that most need attention first. */
export const GROUP_TITLES: Record<Group, string> = {
  conflict: 'Conflicts',
  resolver: 'Written by your resolver',
  person: 'Resolved by hand',
  settled: 'Settled automatically',
  overwritten: 'Your edits overwritten',
  deferred: 'Left out for now',
  'held-back': 'Held back by a rule',
  'deleted-by-you': 'Deleted by you',
  merged: 'Merged with your changes',
  'removed-upstream': 'Removed upstream',
  new: 'New',
  updated: 'Auto-updated',
  unchanged: 'Already there',
};

/** The reason of a file in which the user staged something other than what its rule gives. */
export const DECIDED_BY_HAND = 'you decided it by hand';

export const COMMIT_TITLES: Record<CommitKind, string> = {
  breaking: 'Breaking',
  security: 'Security',
  fixes: 'Fixes',
  features: 'Features',
  chores: 'Chores',
};

export function titleOf(group: Group, report: Report): string {
  return group === 'removed-upstream' && isRemoval(report) ? 'Removed' : GROUP_TITLES[group];
}

export function groupOf({ outcome, resolvedBy }: Pick<ReportFile, 'outcome' | 'resolvedBy'>): Group {
  return resolvedBy === 'resolver' || resolvedBy === 'person' ? resolvedBy : outcome;
}

/** Groups that can be long, and ask nothing of the reader. */
export function isRoutine(group: Group): boolean {
  return ['merged', 'removed-upstream', 'new', 'updated', 'unchanged'].includes(group);
}

/** The groups that have files, in the order of `GROUP_TITLES`. */
export function groupFiles<File extends ReportFile>(files: File[]): [Group, File[]][] {
  const groups = (Object.keys(GROUP_TITLES) as Group[]).map((group): [Group, File[]] => [
    group,
    files.filter((file) => groupOf(file) === group),
  ]);
  return groups.filter(([, members]) => members.length > 0);
}

/** The verdict, and a sentence on where things stand. */
export function describeStatus(report: Report): { verdict: string; detail: string; tone: 'good' | 'warn' | 'bad' } {
  const { realBranch, conflicts, verified, violations, findings } = report;
  const untouched = `${realBranch} is untouched.`;
  const blocked = violations.length > 0 || findings.some(({ severity }) => severity === 'block');
  const forecast = blocked ? 'This update would fail validation' : 'No conflicts ahead';
  const phrases: Record<Report['status'], [string, string]> = {
    'up-to-date': ['Up to date', `${realBranch} has everything that upstream offers.`],
    planned: [
      conflicts.length > 0 ? `${count(conflicts.length, 'conflict')} ahead` : forecast,
      'This is a plan: nothing was changed, and no check was run.',
    ],
    ready: verified
      ? ['Ready to promote', `The merge is validated. ${untouched}`]
      : [`Ready to promote${qualifyReady(report)}`, `No check passed on this merge. ${untouched}`],
    conflicts: [`${count(conflicts.length, 'conflict needs', 'conflicts need')} you`, untouched],
    failed: ['Validation failed', untouched],
    interrupted: ['Not finished', 'It is still running, or was interrupted. Nothing is lost.'],
    promoted: [`Promoted${qualifyReady(report)}`, `${realBranch} has this update.`],
    aborted: ['Dropped', untouched],
    'rolled-back': ['Rolled back', `${realBranch} no longer has this update.`],
  };
  const [verdict, detail] = phrases[report.status];
  const sound = verified || report.source === 'plan';
  const stuck = blocked || conflicts.length > 0 || report.status === 'failed';
  return { verdict, detail, tone: stuck ? 'bad' : sound ? 'good' : 'warn' };
}

function describeRun({ ok, timedOut }: CommandRun): string {
  return ok ? 'passed' : timedOut ? 'timed out' : 'failed';
}

function describeRunAfter(check: CheckResult): string {
  const { status, compared, newFailures } = check;
  if (status === 'already-failing') return `already failing; ${compared ? 'no failure is new' : 'verified nothing'}`;
  return newFailures ? `${describeRun(check)}; ${count(newFailures.length, 'new failure')}` : describeRun(check);
}

/** A check runs on the baseline only if it fails after the merge, so `before` is often "not run". */
export function describeCheck(check: CheckResult): { before: string; after: string; time: string } {
  return {
    before: check.before ? describeRun(check.before) : 'not run',
    after: describeRunAfter(check),
    time: describeDuration(check.durationMs),
  };
}

export function explainMissingChecks({ status }: Report): string {
  return ['ready', 'promoted', 'rolled-back'].includes(status)
    ? 'The manifest has no checks, so nothing was verified beyond the merge itself.'
    : 'No check has run, so nothing was verified.';
}

/** Something wrong with the result: where, what, and the text in question. */
export interface Concern {
  blocks: boolean;
  place?: string;
  message: string;
  quote?: string;
}

const VIOLATIONS: Record<Violation['kind'] | 'forbidden-pattern', string> = {
  'forbidden-pattern': 'Holds a mustNotAppear pattern',
  'lost-pattern': 'Lost a mustPreserve pattern',
  'missing-file': 'Missing, and with it a mustPreserve pattern',
  'conflict-markers': 'Leftover conflict marker',
};

/** What stopped the attempt, or a step of it. */
export function listProblems({ problem, steps, checks }: Report): Omit<Problem, 'code'>[] {
  const setAside = steps.flatMap(({ title, setAside }) =>
    setAside ? { message: `Set aside: ${title}: ${setAside.reason}`, hints: setAside.hints } : [],
  );
  const worse = checks.flatMap(({ name, newFailures }) =>
    newFailures ? { message: `New failures in ${name}: ${listSome(newFailures)}`, hints: [] } : [],
  );
  return [...(problem ? [problem] : []), ...worse, ...setAside];
}

export function listConcerns({ violations, findings }: Report): Concern[] {
  const locate = (path: string | null, line?: number): string | undefined =>
    path === null ? undefined : `${path}${line ? `:${line}` : ''}`;
  return [
    ...violations.map(({ kind, path, line, pattern, intent }) => ({
      blocks: true,
      place: locate(path, line),
      message: `${VIOLATIONS[kind]}${intent ? ` (${intent})` : ''}`,
      quote: pattern,
    })),
    ...findings.map(({ severity, path, line, message }) => ({
      blocks: severity === 'block',
      place: locate(path, line),
      message,
    })),
  ].sort((a, b) => Number(b.blocks) - Number(a.blocks));
}

export const INSTALL_SCRIPTS = 'Install scripts';

export interface CalloutGroup {
  title: string;
  items: { name: string; detail: string }[];
}

/** The call-outs as titled lists. A dependency that several packages share is named once. */
export function listCallouts({ dependencies, installScripts, envVars, migrations }: Callouts): CalloutGroup[] {
  const listChanged = (change: DependencyChange['change']): CalloutGroup['items'] => {
    const items = dependencies
      .filter((dependency) => dependency.change === change)
      .map(({ name, from, to }) => ({ name, detail: [from, to].filter(Boolean).join(' → ') }));
    return [...new Map(items.map((item) => [`${item.name} ${item.detail}`, item])).values()];
  };
  return [
    {
      title: INSTALL_SCRIPTS,
      items: installScripts.map(({ path, name, run }) => ({ name, detail: `in ${path}: ${run}` })),
    },
    { title: 'New dependencies', items: listChanged('new') },
    { title: 'Major bumps', items: listChanged('major') },
    { title: 'Dependencies from another source', items: listChanged('other') },
    {
      title: 'New environment variables',
      items: envVars.map(({ name, paths }) => ({ name, detail: `in ${listSome(paths, 1)}` })),
    },
    { title: 'Migrations', items: migrations.map((name) => ({ name, detail: '' })) },
  ].filter(({ items }) => items.length > 0);
}
