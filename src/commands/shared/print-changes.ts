import type { Finding, Violation } from '../../audit/types.js';
import type { UpgradeResult } from '../../report/result.js';
import { packWords } from '../../report/terminal/names.js';
import { type Foldable, SCREEN } from '../../report/terminal/page.js';
import { describePlace } from '../../report/terminal/verdict.js';
import { bold, dim, green, red, showPath, yellow } from '../../system/text/terminal.js';

/** What happened between two stops of an attempt. Each entry names a conflict, a violation, a finding or a check. */
export interface Changes {
  resolved: string[];
  fixed: string[];
  /** The user accepted these, or changed the manifest so that they no longer count. */
  accepted: string[];
  newConflicts: string[];
  newlyFailing: string[];
  stillOpen: string[];
  stillFailing: string[];
  /** These failed last time, and this run stopped before it reached them. */
  notChecked: string[];
}

/** Lines move with every edit, so a fault is known by its file and its kind. */
function nameViolation({ kind, path, pattern }: Violation): string {
  const place = describePlace({ path });
  if (kind === 'conflict-markers') return `conflict markers in ${place}`;
  return path === null ? showPath(pattern) : `${showPath(pattern)} in ${place}`;
}

function nameFinding({ kind, path }: Finding): string {
  return `${kind} in ${showPath(path)}`;
}

function listFaults({ violations, findings }: UpgradeResult): string[] {
  const blocking = findings.filter(({ severity }) => severity === 'block');
  return [...new Set([...violations.map(nameViolation), ...blocking.map(nameFinding)])];
}

function listFailedChecks({ checks }: UpgradeResult): string[] {
  return checks.flatMap(({ name, status }) => (status === 'failed' ? `the check "${name}"` : []));
}

function listMarked({ violations }: UpgradeResult): string[] {
  return violations.flatMap(({ kind, path }) => (kind === 'conflict-markers' && path) || []);
}

/** True if a step was merged between the two stops. Its conflicts are new ones, even in the same files. */
export function hasTakenStep(before: UpgradeResult, now: UpgradeResult): boolean {
  const countApplied = ({ steps }: UpgradeResult): number =>
    steps.filter(({ outcome }) => outcome === 'applied').length;
  return countApplied(now) > countApplied(before);
}

/** A validation stops at its first failure, so a fault that is not reported is fixed only if it was looked for. */
export function compareStops(before: UpgradeResult, now: UpgradeResult): Changes {
  const without = (names: string[], others: string[]): string[] => names.filter((name) => !others.includes(name));
  const stillOpen = hasTakenStep(before, now) ? [] : now.conflicts.filter((path) => before.conflicts.includes(path));
  const failedBefore = [...listFaults(before), ...listFailedChecks(before)];
  const failsNow = [...listFaults(now), ...listFailedChecks(now)];

  const reachedChecks = now.status === 'ready' || now.checks.length > 0;
  const wasAudited = reachedChecks || (now.status === 'failed' && !now.problem && listMarked(now).length === 0);
  const goneFaults = wasAudited ? without(listFaults(before), failsNow) : [];
  const rerun = before.checks.filter(({ name }) => now.checks.some((check) => check.name === name));
  const goneChecks = without(listFailedChecks({ ...before, checks: rerun }), failsNow);
  const excused = [
    ...(now.accepted ?? []).map(nameFinding),
    ...before.violations.filter((violation) => isEditedOut(violation, now)).map(nameViolation),
  ];
  return {
    resolved: without(before.conflicts, [...stillOpen, ...listMarked(now)]).map(showPath),
    fixed: [...without(goneFaults, excused), ...goneChecks],
    accepted: goneFaults.filter((name) => excused.includes(name)),
    newConflicts: without(now.conflicts, stillOpen).map(showPath),
    newlyFailing: without(failsNow, failedBefore),
    stillOpen: stillOpen.map(showPath),
    stillFailing: failsNow.filter((name) => failedBefore.includes(name)),
    notChecked: without(failedBefore, [...failsNow, ...goneFaults, ...goneChecks]),
  };
}

/** True if the user's edit to the manifest took the violation's pattern out. */
function isEditedOut({ pattern }: Violation, { manifestEdit }: UpgradeResult): boolean {
  const spellings = [pattern, JSON.stringify(pattern).slice(1, -1)];
  const removed = manifestEdit?.changes.filter((change) => change.startsWith('-')) ?? [];
  return removed.some((change) => spellings.some((spelling) => change.includes(spelling)));
}

const LABELS: [keyof Changes, string, (text: string) => string][] = [
  ['resolved', 'Resolved', green],
  ['fixed', 'Fixed', green],
  ['accepted', 'Accepted', green],
  ['newConflicts', 'New conflicts', yellow],
  ['newlyFailing', 'Newly failing', red],
  ['stillOpen', 'Still open', yellow],
  ['stillFailing', 'Still failing', red],
  ['notChecked', 'Not checked this time', yellow],
];

export function renderChanges(changes: Changes): Foldable | undefined {
  const kinds = LABELS.filter(([kind]) => changes[kind].length > 0);
  const render = (most: number, width: number): string => {
    const rows = kinds.flatMap(([kind, label, style]) => {
      const names = changes[kind];
      const shown = names.length > most + 1 ? [...names.slice(0, most), dim(`and ${names.length - most} more`)] : names;
      return packWords(`  ${style(`${label} (${names.length}):`)}`, shown, width);
    });
    return [bold('Since last time'), ...rows].join('\n');
  };
  if (kinds.length === 0) return undefined;
  const shorten = (width: number): string[] => [1, 2, 4, 8, 16, 32].map((most) => render(most, width));
  return { whole: render(Infinity, SCREEN.columns), shorten };
}
