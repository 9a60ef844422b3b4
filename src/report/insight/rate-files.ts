import { listRequirements } from '../../audit/preserve.js';
import type { Verdict } from '../../audit/types.js';
import { listNames } from '../../plan/pair-changes.js';
import type { Plan, PlanFile } from '../../plan/types.js';
import { describePattern, findPattern } from '../../project/manifest/patterns.js';
import type { Project } from '../../project/project.js';
import { collectCallouts, isTaken } from './callouts.js';
import { readText, toLines } from './read-text.js';
import { type RiskFacts, rateFile } from './risk.js';
import type { Insight } from './types.js';

/** The files of some plans, and what was found in their result. */
export interface PlannedWork extends Verdict {
  plans: Plan[];
  files: PlanFile[];
  /** The paths that still wait for a person. */
  conflicts: string[];
}

export async function rateFiles(project: Project, work: PlannedWork): Promise<Pick<Insight, 'files' | 'callouts'>> {
  const rules = project.rules.follow(new Map(work.plans.flatMap((plan) => plan.renames)));
  const [callouts, lost, customised] = await Promise.all([
    collectCallouts(project.repo, work.plans, work.files),
    locateLostPatterns(project, work),
    Promise.all(work.files.map((file) => measureCustomisation(project, file))),
  ]);
  const files = work.files.map((file, i) => {
    const severities = work.findings.filter(({ path }) => path === file.path).map(({ severity }) => severity);
    const isForbidden = work.violations.some(({ kind, path }) => kind === 'forbidden-pattern' && path === file.path);
    return rateFile(file, {
      ruled: rules.resolve(...listNames(file), file.path).risk,
      resolved: !work.conflicts.includes(file.path),
      lostPattern: lost.get(file.path),
      finding: isForbidden || severities.includes('block') ? 'block' : severities[0],
      customised: customised[i],
      callouts,
    });
  });
  return { files, callouts };
}

/**
 * Finds the file that lost each pattern. A violation names none when its pattern belongs to a glob or to the whole
 * project.
 */
async function locateLostPatterns(project: Project, { files, violations }: PlannedWork): Promise<Map<string, string>> {
  const lost = listRequirements(project.manifest, project.rules).filter(({ pattern }) =>
    violations.some((violation) => violation.pattern === describePattern(pattern)),
  );
  const located = new Map<string, string>();
  for (const file of lost.length > 0 ? files.filter(isTaken) : []) {
    const inScope = lost.filter(({ rule }) => !rule || listNames(file).some(rule.matches));
    if (inScope.length === 0) continue;
    const texts = await Promise.all([file.ours, file.result].map((entry) => readText(project.repo, entry)));
    const [before = '', after = ''] = texts;
    const gone = inScope.find(({ pattern }) => findPattern(pattern, [after, before]) === 1);
    if (gone) located.set(file.path, describePattern(gone.pattern));
  }
  return located;
}

async function measureCustomisation({ repo }: Project, file: PlanFile): Promise<RiskFacts['customised']> {
  if (file.outcome !== 'merged' && file.outcome !== 'settled') return undefined;
  const [base, ours] = await Promise.all([readText(repo, file.base), readText(repo, file.ours)]);
  if (base === undefined || ours === undefined) return undefined;
  // Count lines rather than diff them, so that moved or reindented code does not count as customised.
  const balance = new Map<string, number>();
  const tally = (text: string, step: number): number => {
    const lines = toLines(text)
      .map((line) => line.trim())
      .filter(Boolean);
    for (const line of lines) balance.set(line, (balance.get(line) ?? 0) + step);
    return lines.length;
  };
  const before = tally(base, -1);
  const after = tally(ours, 1);
  const added = [...balance.values()].reduce((sum, amount) => sum + Math.max(amount, 0), 0);
  return { changed: Math.max(added, added + before - after), of: before };
}
