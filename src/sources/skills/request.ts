import { listTakenCommits } from '../../plan/base.js';
import { forgetRetaken } from '../../plan/record.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import type { State } from '../../project/manifest/state.js';
import { takesTheirs } from '../../project/manifest/strategies.js';
import type { Project } from '../../project/project.js';
import type { Target } from '../../project/upstream.js';
import { findMergeBases, treeOf } from '../../system/git/history.js';
import { mergeTrees } from '../../system/git/merge-tree.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import { type Written, writeDrafts } from '../../system/git/write-tree.js';
import { shortId } from '../../system/text/words.js';
import { findSharedBase, listCommitsBuiltOn, listOtherSkillCommits, requireSharedBase } from './bases.js';
import { mergingPaths } from './rules.js';
import type { Survey, SurveyedSkill } from './survey.js';
import { labelOf } from './types.js';

/** What `planUpstream` needs to merge a skill. */
export interface SkillRequest {
  target: Target;
  record: (state: State) => State;
  /**
   * A throwaway commit to use as the base when history does not show what the fork has. Its first parent is the nearest
   * real base.
   */
  base?: string;
  rules?: RuleSet;
}

/** How to merge `commit` of a skill, for `skills add`, `skills update` and plain `git merge` alike. */
export async function requestSkill(
  project: Project,
  survey: Survey,
  entry: SurveyedSkill,
  commit: string,
): Promise<SkillRequest> {
  const { name, remote } = entry.skill;
  const label = labelOf(entry.skill) + (commit === entry.skill.commit ? '' : ` at ${shortId(commit)}`);
  const [base, rules, { rolledBack }] = await Promise.all([
    chooseBase(project, survey, entry, commit),
    protectLaterChanges(project, survey, entry, commit),
    forgetRetaken(project.repo, survey.state, commit),
  ]);
  return {
    target: { commit, label },
    record: () => ({ ...survey.state, rolledBack, skills: { ...survey.state.skills, [name]: { commit, remote } } }),
    base,
    rules,
  };
}

/**
 * Builds a base that matches the fork's files. Returns undefined when history and the state file already give the right
 * one.
 */
async function chooseBase(
  { repo }: Project,
  survey: Survey,
  entry: SurveyedSkill,
  commit: string,
): Promise<string | undefined> {
  const { skill, lineage } = entry;
  // History can be wrong in two ways. It still has the commits of a removed skill, though the files no longer do.
  const historyHasRemovedSkill = survey.skills.some(
    (other) => other.skill.removed && (other === entry || other.lineage.own.some((oid) => lineage.reachable.has(oid))),
  );
  // And it lacks the branch's commits for a skill that was squashed in or force-pushed since, though the files have it.
  const missingFromHistory = [...skill.requires, skill.name]
    .flatMap((name) => survey.skills.filter((other) => other.skill.name === name))
    .filter((other) => other.skill.rewritten || other.skill.installed?.evidence === 'content');
  if (!historyHasRemovedSkill && missingFromHistory.length === 0) return undefined;

  const recorded = survey.skills.flatMap(({ skill: { installed }, taken }) =>
    installed && taken && survey.graph.has(taken) ? taken : [],
  );
  const taken = historyHasRemovedSkill
    ? [...survey.core, ...recorded]
    : await listTakenCommits(repo, survey.ours, survey.state);
  const shared = await requireSharedBase(repo, entry, commit, taken);
  const bases = await findMergeBases(repo, commit, taken);
  let { tree } = shared;
  for (const other of missingFromHistory) {
    const installed = other.skill.installed?.commit as string;
    // From a prerequisite, add only the part that this skill also has. Otherwise the merge would remove the rest.
    const [version] = other === entry ? [installed] : await findMergeBases(repo, installed, [commit]);
    const from = version && (await findSharedBase(repo, version, [...bases, ...listCommitsBuiltOn(survey, other)]));
    if (!from) continue;
    const theirs = await treeOf(repo, version);
    tree = (await mergeTrees(repo, { base: from.tree, ours: tree, theirs })).tree;
  }
  return ((await writeDrafts(repo, [{ tree, parents: bases }])) as [Written])[0].commit;
}

/**
 * `accept-upstream` takes a file as the branch has it, which would undo what the main line or another skill has done
 * to it since. Such files are merged.
 */
async function protectLaterChanges(
  project: Project,
  survey: Survey,
  entry: SurveyedSkill,
  commit: string,
): Promise<RuleSet | undefined> {
  const { repo, rules, manifest } = project;
  if (!rules.rules.some((rule) => takesTheirs(rule.strategy))) return undefined;
  const paths = new Set<string>();
  for (const other of [...survey.core, ...listOtherSkillCommits(survey, entry)]) {
    const shared = await findSharedBase(repo, other, [commit]);
    if (!shared) continue;
    const [from, to] = await Promise.all([readUpstreamTree(project, shared.tree), readUpstreamTree(project, other)]);
    for (const change of await diffTrees(repo, from, to)) paths.add(pathOf(change));
  }
  const accepted = [...paths].filter((path) => takesTheirs(rules.resolve(path).strategy));
  return accepted.length > 0 ? mergingPaths(manifest, accepted) : undefined;
}
