import { listTakenCommits } from '../../plan/base.js';
import { forgetRetaken } from '../../plan/record.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import type { State } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import type { Target } from '../../project/upstream.js';
import { findMergeBases, treeOf } from '../../system/git/history.js';
import { mergeTrees } from '../../system/git/merge-tree.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import { type Written, writeDrafts } from '../../system/git/write-tree.js';
import { shortId } from '../../system/text/words.js';
import { findShared, listNeighbours, listSurroundings, requireShared } from './bases.js';
import { mergingPaths } from './rules.js';
import type { Survey, SurveyedSkill } from './survey.js';
import { labelOf } from './types.js';

/** What `planUpstream` needs to merge a skill. */
export interface SkillRequest {
  target: Target;
  record: (state: State) => State;
  /** A throwaway commit, where history does not tell what the fork has. Its first parent is the nearest real base. */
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

/** Undefined when history and the state file give the right base. */
async function chooseBase(
  { repo }: Project,
  survey: Survey,
  entry: SurveyedSkill,
  commit: string,
): Promise<string | undefined> {
  const { skill, lineage } = entry;
  // History claims a removed skill's commits, but the files lack them.
  const claimsTooMuch = survey.skills.some(
    (other) => other.skill.removed && (other === entry || other.lineage.own.some((oid) => lineage.reach.has(oid))),
  );
  // And the files have a squashed or force-pushed version, which is no ancestor of the branch's in the fork's history.
  const unclaimed = [...skill.requires, skill.name]
    .flatMap((name) => survey.skills.filter((other) => other.skill.name === name))
    .filter((other) => other.skill.rewritten || other.skill.installed?.evidence === 'content');
  if (!claimsTooMuch && unclaimed.length === 0) return undefined;

  const recorded = survey.skills.flatMap(({ skill: { installed }, taken }) =>
    installed && taken && survey.graph.has(taken) ? taken : [],
  );
  const taken = claimsTooMuch ? [...survey.core, ...recorded] : await listTakenCommits(repo, survey.ours, survey.state);
  const shared = await requireShared(repo, entry, commit, taken);
  const bases = await findMergeBases(repo, commit, taken);
  let { tree } = shared;
  for (const other of unclaimed) {
    const installed = other.skill.installed?.commit as string;
    // Of a prerequisite, only what this skill holds too: the merge must not take the rest out.
    const [version] = other === entry ? [installed] : await findMergeBases(repo, installed, [commit]);
    const from = version && (await findShared(repo, version, [...bases, ...listSurroundings(survey, other)]));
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
  if (!rules.rules.some((rule) => rule.strategy === 'accept-upstream')) return undefined;
  const paths = new Set<string>();
  for (const other of [...survey.core, ...listNeighbours(survey, entry)]) {
    const shared = await findShared(repo, other, [commit]);
    if (!shared) continue;
    const [from, to] = await Promise.all([readUpstreamTree(project, shared.tree), readUpstreamTree(project, other)]);
    for (const change of await diffTrees(repo, from, to)) paths.add(pathOf(change));
  }
  const accepted = [...paths].filter((path) => rules.resolve(path).strategy === 'accept-upstream');
  return accepted.length > 0 ? mergingPaths(manifest, accepted) : undefined;
}
