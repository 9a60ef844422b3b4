import { classifyChange } from '../plan/pair-changes.js';
import type { Plan } from '../plan/types.js';
import { pathOf } from '../system/git/trees.js';
import { type JournalFacts, listFollowUps, listUndoSteps } from './follow-ups.js';
import { isResolverFile } from './insight/risk.js';
import type { Insight, RatedFile } from './insight/types.js';
import type { UpgradeResult } from './result.js';
import type { Report, ReportFile } from './views.js';

export interface ReportParts extends Pick<Report, 'source' | 'status' | 'createdAt'> {
  result: UpgradeResult;
  insight: Insight;
  plans: Plan[];
  /** Paths that still wait for a person. */
  unresolved: string[];
  journal?: JournalFacts;
}

export function buildReport({ result, insight, plans, unresolved, journal, ...heading }: ReportParts): Report {
  const waiting = new Set(unresolved);
  const facts = {
    ...result,
    ...heading,
    ...insight,
    title: result.steps[0]?.title ?? 'Upgrade',
    files: insight.files.map((file) => ({ ...file, resolvedBy: findResolvedBy(file, waiting) })),
    forkChanges: (plans[0]?.forkChanges ?? []).map((change) => ({
      path: pathOf(change),
      change: classifyChange(change.from, change.to) ?? 'edited',
    })),
  };
  return { ...facts, followUps: listFollowUps(facts, journal), undo: listUndoSteps(facts, journal) };
}

function findResolvedBy(file: RatedFile, waiting: Set<string>): ReportFile['resolvedBy'] {
  if (waiting.has(file.path)) return undefined;
  if (isResolverFile(file)) return 'resolver';
  if (file.outcome === 'conflict') return 'person';
  return file.outcome === 'settled' ? 'engine' : undefined;
}
