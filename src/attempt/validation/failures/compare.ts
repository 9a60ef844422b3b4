import type { CheckResult, CommandRun } from '../../../report/result.js';

/** The names of a run's failures. A name is there once for each time that it failed. */
export interface Failures {
  /** From the output of the tools that forkline knows. */
  printed: string[];
  /** From JUnit XML. These are often the same tests as `printed`, under other names. */
  reported: string[];
}

/** A check's run, and its failures if it failed. */
export interface Outcome {
  run: CommandRun;
  failures?: Failures;
}

/**
 * Judges a check by its run on the merge and, if that failed, its run on the fork as it was. `renames` has the old and
 * new path of each file that the merge moved.
 */
export function judgeCheck(now: Outcome, earlier: Outcome | undefined, renames: [string, string][] = []): CheckResult {
  const result = { ...now.run, before: earlier?.run };
  if (now.run.ok) return { ...result, status: 'passed' };
  if (!earlier) return { ...result, status: 'failed' };
  // A run that was stopped did not get to all its failures.
  if (earlier.run.timedOut) return { ...result, status: 'already-failing', compared: false };

  const newFailures = findNewFailures(now.failures, earlier.failures, renames);
  if (newFailures.length > 0) return { ...result, status: 'failed', newFailures };
  if (earlier.run.ok || now.run.timedOut) return { ...result, status: 'failed' };
  if (hasAny(now.failures)) return { ...result, status: 'already-failing', compared: true };
  // It used to get as far as naming its failures. Now something else stops it, such as a build error or a crash.
  if (hasAny(earlier.failures)) return { ...result, status: 'failed' };
  return { ...result, status: 'already-failing', compared: false };
}

function hasAny(failures: Failures | undefined): boolean {
  return failures !== undefined && failures.printed.length + failures.reported.length > 0;
}

function findNewFailures(
  now: Failures | undefined,
  earlier: Failures | undefined,
  renames: [string, string][],
): string[] {
  const printed = subtract(now?.printed, earlier?.printed, renames);
  return printed.length > 0 ? printed : subtract(now?.reported, earlier?.reported, renames);
}

/** An old failure excuses one new one, so a second error with the same words is still new. */
function subtract(now: string[] = [], earlier: string[] = [], renames: [string, string][]): string[] {
  const oldPaths = new Map(renames.map(([from, to]) => [to, from]));
  const excuses = new Map<string, number>();
  for (const name of earlier) excuses.set(name, (excuses.get(name) ?? 0) + 1);
  const fresh = new Set<string>();
  for (const name of now) {
    const oldName = name.replace(/[^\s:]+/g, (word) => oldPaths.get(word) ?? word);
    const excused = [name, oldName].find((each) => excuses.get(each));
    if (excused === undefined) fresh.add(name);
    else excuses.set(excused, (excuses.get(excused) ?? 0) - 1);
  }
  return [...fresh];
}
