import { readResolverSettings } from '../../attempt/conflicts/resolver/settings.js';
import { recallPlan, rememberPlan } from '../../plan/merge-cache.js';
import type { CommonOptions } from '../../project/options.js';
import { loadProject } from '../../project/project.js';
import type { MergeReport } from '../../report/merge-report.js';
import type { Repository } from '../../system/git/repository.js';
import { settleStoppedMerge } from './hooks.js';

/**
 * Hands the conflicts that `resolve` could not settle to the user's resolver, if there is one, and returns a new
 * report.
 */
export async function offerToResolver(
  checkout: Repository,
  report: MergeReport,
  options: CommonOptions,
): Promise<MergeReport> {
  const plan = report.conflicts.length > 0 && recallPlan(checkout);
  if (!plan) return report;
  const project = await loadProject(checkout, plan.commits.ours, options);
  const settings = readResolverSettings(project.manifest, project.env);
  if (!settings) return report;
  const { offerConflicts } = await import('../../attempt/conflicts/offer-conflicts.js');
  const save = (): void => rememberPlan(checkout, plan, { applied: true });
  const notices = await offerConflicts({ project, checkout, plan }, { settings, save });
  const after = (await settleStoppedMerge(checkout, { theirs: plan.commits.theirs }, options)) ?? report;
  const resolved = report.conflicts.filter((path) => !after.conflicts.includes(path));
  const applied = [...new Set([...(report.applied ?? []), ...resolved])];
  return { ...after, applied, notices: [...after.notices, ...notices] };
}
