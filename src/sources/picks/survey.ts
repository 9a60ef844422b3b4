import { readBaseTree } from '../../plan/adjust-base.js';
import { ForkLayout } from '../../plan/picks/fork-layout.js';
import { findPresence, isUndone } from '../../plan/picks/presence.js';
import { readChanges } from '../../plan/picks/read-changes.js';
import { keepsOurs } from '../../project/manifest/strategies.js';
import type { Project } from '../../project/project.js';
import { type Change, pathOf } from '../../system/git/trees.js';
import type { Feature } from './catalogue.js';
import { isMaintenance, listMarks, type Mark } from './classify.js';
import type { Span } from './span.js';

export interface SurveyedFeature extends Feature {
  state: 'available' | 'picked' | 'skipped';
  maintenance: boolean;
  marks: Mark[];
  /** The paths that it changes, after transforms. */
  files: string[];
}

/** What each feature holds, and where the fork stands with it. */
export async function surveyFeatures(project: Project, span: Span, features: Feature[]): Promise<SurveyedFeature[]> {
  const { repo } = project;
  const { state } = span;
  if (features.length === 0) return [];
  const [lists, layout] = await Promise.all([
    readChanges(project, features),
    readBaseTree(project, span.base, state).then((base) => ForkLayout.read(project, base, span.ours)),
  ]);
  const surveyed: SurveyedFeature[] = [];
  for (const [i, feature] of features.entries()) {
    const changes = lists[i] ?? [];
    const record = state.picks?.find(({ to }) => to === feature.to);
    const picked = record && !(await isUndone(repo, layout, { record, changes }));
    const marks = await listMarks(repo, changes);
    if (picked || (await isPresent(project, layout, changes))) marks.push('present');
    const skipped = state.skips?.some(({ to }) => to === feature.to);
    surveyed.push({
      ...feature,
      state: picked ? 'picked' : skipped ? 'skipped' : 'available',
      maintenance: isMaintenance(feature, changes, project.upstream.into),
      marks,
      files: changes.map(pathOf),
    });
  }
  return surveyed;
}

/** Whether the fork already has these changes. Ignores files that a rule holds back and files that the fork deleted. */
async function isPresent({ repo, rules }: Project, layout: ForkLayout, changes: Change[]): Promise<boolean> {
  let foundAny = false;
  for (const change of changes.filter((one) => !keepsOurs(rules.resolve(pathOf(one)).strategy))) {
    const { from, to } = change;
    if (from && !layout.find(from.path) && !layout.find(pathOf(change))) {
      if (to && !layout.baseFiles.has(from.path)) return false;
      if (!to && layout.baseFiles.has(from.path)) foundAny = true;
    } else if ((await findPresence(repo, layout, change)) === 'present') foundAny = true;
    else return false;
  }
  return foundAny;
}
