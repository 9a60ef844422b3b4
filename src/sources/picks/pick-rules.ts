import { readRecordedChanges } from '../../plan/picks/read-changes.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import { takesTheirs } from '../../project/manifest/strategies.js';
import type { Project } from '../../project/project.js';
import { isAncestor } from '../../system/git/history.js';
import type { Renames } from '../../system/git/renames.js';
import { type Change, pathOf } from '../../system/git/trees.js';
import { mergingPaths } from '../skills/rules.js';
import type { Feature } from './catalogue.js';
import type { Relocated } from './relocate.js';
import type { Span } from './span.js';

/**
 * The rules for a pick. `accept-upstream` takes the whole file as the feature left it. That could undo a later change
 * that the fork has, or bring in an earlier one that it skipped, and no upgrade would repair either. So those files are
 * merged instead.
 */
export async function choosePickRules(
  project: Project,
  pick: { span: Span; feature: Feature; relocated: Relocated[]; moves: Renames },
): Promise<RuleSet> {
  const { repo, manifest } = project;
  const { span, feature, relocated, moves } = pick;
  const rules = project.rules.follow(moves);
  const accepted = relocated.flatMap(({ change, local }) =>
    local && takesTheirs(rules.resolve(pathOf(local)).strategy) ? [{ change, local }] : [],
  );
  if (accepted.length === 0) return rules;

  const { picks = [], skips = [] } = span.state;
  const pathsAtRisk = new Set<string>();
  const others = [...picks, ...skips].filter(({ to }) => to !== feature.to);
  const names = new Set(accepted.flatMap(({ change }) => listPaths(change)));
  for (const { record, changes } of await readRecordedChanges(project, others)) {
    const shared = changes.flatMap(listPaths).filter((path) => names.has(path));
    if (shared.length === 0) continue;
    const isEarlier = await isAncestor(repo, record.to, feature.to);
    const isAtRisk = skips.includes(record) ? isEarlier : !isEarlier;
    if (!isAtRisk) continue;
    for (const path of shared) pathsAtRisk.add(path);
  }
  const isInBase = await isAncestor(repo, feature.to, span.base.commit);
  const merged = accepted.filter(({ change }) => isInBase || listPaths(change).some((path) => pathsAtRisk.has(path)));
  return mergingPaths(
    manifest,
    merged.flatMap(({ local }) => listPaths(local)),
  ).follow(moves);
}

function listPaths({ from, to }: Change): string[] {
  return [from, to].flatMap((entry) => entry?.path ?? []);
}
