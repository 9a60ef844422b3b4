import { join } from 'node:path';
import type { Plan } from '../../plan/types.js';
import type { Project } from '../../project/project.js';
import { buildReport } from '../../report/build.js';
import { gatherInsight } from '../../report/insight/gather-insight.js';
import type { Insight } from '../../report/insight/types.js';
import type { Report, ReportStatus } from '../../report/views.js';
import { readCache, writeCache } from '../../system/files/store.js';
import { folderOf, isUnfinished, readPlans } from '../journal/journal.js';
import { describeNextCommand } from '../journal/select.js';
import type { Attempt, AttemptStatus } from '../journal/types.js';
import { listPlansWithoutCatchUps, summariseAttempt } from './summarise.js';

/** A report shows any other status as `interrupted`. */
const REPORTED_STATUSES: (AttemptStatus & ReportStatus)[] = [
  'conflicts',
  'failed',
  'ready',
  'promoted',
  'aborted',
  'rolled-back',
];

/**
 * Builds an attempt's report. `remember` saves what was read from git, which prunes the objects of a dropped
 * attempt.
 */
export async function describeAttempt(
  project: Project,
  attempt: Attempt,
  options: { remember?: boolean } = {},
): Promise<Report> {
  const { repo } = project;
  const result = summariseAttempt(repo, attempt);
  const plans = listPlansWithoutCatchUps(attempt, readPlans(repo, attempt));
  const joined = attempt.steps.flatMap(({ step, parents = [] }) => (step.kind === 'catch-up' ? [] : parents));
  const tips = [...new Set([...(result.target ? [result.target] : []), ...joined])];
  const unresolved = listUnresolved(attempt, plans);
  const insightFile = join(folderOf(repo, attempt.id), 'insight.json');
  const insight =
    (!isUnfinished(attempt) && readCache<Insight>(insightFile)) ||
    (await gatherInsight(project, { ...result, conflicts: unresolved, plans, ours: attempt.start, tips }));
  if (options.remember) writeCache(insightFile, insight);
  const { promotion, saved, staleLockfiles, createdAt } = attempt;
  return buildReport({
    source: 'attempt',
    status: REPORTED_STATUSES.find((status) => status === attempt.status) ?? 'interrupted',
    createdAt,
    result,
    insight,
    plans,
    unresolved,
    journal: { ...promotion, saved, staleLockfiles, next: describeNextCommand(attempt) },
  });
}

function listUnresolved({ conflicts, pending, verdict, problem }: Attempt, plans: Plan[]): string[] {
  const marked = (verdict?.violations ?? []).flatMap(({ kind, path }) => (kind === 'conflict-markers' && path) || []);
  // An interrupted attempt has not yet listed the conflicts that remain, so use those of its plan.
  const unknown = pending && conflicts.length === 0 && !verdict && !problem;
  return unknown ? (plans.at(-1)?.conflicts ?? []) : [...conflicts, ...marked];
}
