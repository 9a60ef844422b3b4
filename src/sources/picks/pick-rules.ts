import { readRecordedChanges } from '../../plan/picks/read-changes.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import type { Project } from '../../project/project.js';
import { isAncestor } from '../../system/git/history.js';
import type { Renames } from '../../system/git/renames.js';
import { type Change, pathOf } from '../../system/git/trees.js';
import { mergingPaths } from '../skills/rules.js';
import type { Feature } from './catalogue.js';
import type { Relocated } from './relocate.js';
import type { Span } from './span.js';

/**
 * `accept-upstream` takes a file as the feature left it. That would undo a later change that the fork has, or bring an
 * earlier one that it skipped, and no upgrade would mend either. Such files are merged.
 */
export async function choosePickRules(
  project: Project,
  pick: { span: Span; feature: Feature; relocated: Relocated[]; moves: Renames },
): Promise<RuleSet> {
  const { repo, manifest } = project;
  const { span, feature, relocated, moves } = pick;
  const rules = project.rules.follow(moves);
  const accepted = relocated.flatMap(({ change, local }) =>
    local && rules.resolve(pathOf(local)).strategy === 'accept-upstream' ? [{ change, local }] : [],
  );
  if (accepted.length === 0) return rules;

  const { picks = [], skips = [] } = span.state;
  const atStake = new Set<string>();
  const others = [...picks, ...skips].filter(({ to }) => to !== feature.to);
  const names = new Set(accepted.flatMap(({ change }) => listPaths(change)));
  for (const { record, changes } of await readRecordedChanges(project, others)) {
    const shared = changes.flatMap(listPaths).filter((path) => names.has(path));
    if (shared.length === 0) continue;
    const isEarlier = await isAncestor(repo, record.to, feature.to);
    if (skips.includes(record) ? isEarlier : !isEarlier) for (const path of shared) atStake.add(path);
  }
  const isPassed = await isAncestor(repo, feature.to, span.base.commit);
  const merged = accepted.filter(({ change }) => isPassed || listPaths(change).some((path) => atStake.has(path)));
  return mergingPaths(
    manifest,
    merged.flatMap(({ local }) => listPaths(local)),
  ).follow(moves);
}

function listPaths({ from, to }: Change): string[] {
  return [from, to].flatMap((entry) => entry?.path ?? []);
}
