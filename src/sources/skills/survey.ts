import { listTakenCommits } from '../../plan/base.js';
import { readFolderContents } from '../../plan/folder-trees.js';
import type { State } from '../../project/manifest/state.js';
import { type Project, readState } from '../../project/project.js';
import { resolveTarget } from '../../project/upstream.js';
import { findMergeBases, hasCommit } from '../../system/git/history.js';
import { readStandingState } from '../template/standing-state.js';
import { findRecord, listSkillBranches } from './branches.js';
import { findHandMerges, type HandMerge } from './by-hand.js';
import { ContentMatcher, SQUASHED_SHARE } from './content.js';
import { type Graph, type Lineage, listReachable, readGraph, traceLineages } from './lineage.js';
import type { Skill, SkillBranch } from './types.js';

/** A skill counts as squashed into upstream's main line when that has this share of its lines. */
const IN_CORE_SHARE = 0.9;

/** A skill, with what merging and removing it need to know. */
export interface SurveyedSkill {
  skill: Skill;
  lineage: Lineage;
  /** The newest commit of the skill that history or the state file gives the fork, even if it was removed since. */
  taken?: string;
}

export interface Survey {
  ours: string;
  state: State;
  /** `main` is the tip of upstream's main line. `core` is the newest commits of that line that the fork has. */
  main: string;
  core: string[];
  graph: Graph;
  skills: SurveyedSkill[];
}

/** Every skill, and how much of it the fork's `commit` has. Fetches nothing; empty when there are none. */
export async function readSkills(project: Project, commit: string): Promise<Skill[]> {
  return (await surveySkills(project, commit))?.skills.map(({ skill }) => skill) ?? [];
}

/** Undefined when there are no skills. */
export async function surveySkills(project: Project, ours: string): Promise<Survey | undefined> {
  const { repo } = project;
  const branches = await listSkillBranches(project, await readState(repo, ours));
  if (branches.length === 0) return undefined;
  const main = await resolveMainLine(project);
  const state = await readStandingState(project, ours, main);
  const taken = await listTakenCommits(repo, ours, state);
  const [core, merges] = await Promise.all([
    findMergeBases(repo, main, taken),
    findHandMerges(project, branches, { ours: taken[0] ?? ours, main }),
  ]);
  const earlier = branches.flatMap(({ name }) => listVersions({ state, merges }, name));
  const present = await Promise.all(earlier.map((oid) => hasCommit(repo, oid)));
  const tips = [...branches.map(({ commit }) => commit), ...earlier.filter((_, i) => present[i])];
  const exclusions = [main, ...taken].map((oid) => `^${oid}`);
  const [graph, lacking] = await Promise.all([
    readGraph(repo, tips, main),
    repo.git.lines(['rev-list', '--stdin'], { input: `${[...tips, ...exclusions].join('\n')}\n` }),
  ]);

  const history = { state, graph, merges, lacking: new Set(lacking) };
  const lineages = traceLineages(graph, branches);
  dropInheritedCommits(history, branches, lineages);
  const skills = branches.map((branch) => findStateFromHistory(history, branch, lineages.get(branch.name) as Lineage));
  const survey = { ours, state, main, core, graph, skills };
  await updateStatesFromContent(project, survey, history.lacking);
  return { ...survey, skills: skills.filter(({ skill }) => !(skill.gone && skill.removed)) };
}

interface History extends Pick<Survey, 'state' | 'graph'> {
  merges: Map<string, HandMerge[]>;
  /** The graph's commits that the fork has not taken. */
  lacking: Set<string>;
}

/** The commits of a skill that the fork is on record as having taken. */
function listVersions({ state, merges }: Pick<History, 'state' | 'merges'>, name: string): string[] {
  const record = findRecord(state, name);
  const merged = (merges.get(name) ?? []).map(({ commit }) => commit);
  return record ? [record.commit, ...merged] : merged;
}

/**
 * After a prerequisite is force-pushed, its old commits survive only in the skills built on it. They look unique to
 * those skills, but having one does not mean that the fork has them.
 */
function dropInheritedCommits(history: History, branches: SkillBranch[], lineages: Map<string, Lineage>): void {
  for (const { name } of branches) {
    const { reachable, requires } = lineages.get(name) as Lineage;
    const former = listVersions(history, name).filter((oid) => !reachable.has(oid));
    const held = new Set(former.flatMap((oid) => [...listReachable(history.graph, oid)]));
    for (const [other, lineage] of lineages) {
      const uniqueCommits = lineage.uniqueCommits.filter((oid) => !held.has(oid));
      if (other !== name && !requires.includes(other) && uniqueCommits.length > 0)
        lineage.uniqueCommits = uniqueCommits;
    }
  }
}

function findStateFromHistory(history: History, branch: SkillBranch, lineage: Lineage): SurveyedSkill {
  const { graph, lacking } = history;
  const { reachable, own, uniqueCommits, requires } = lineage;
  const record = findRecord(history.state, branch.name);
  const merge = history.merges.get(branch.name)?.[0];
  const takenCommit = uniqueCommits.find((oid) => !lacking.has(oid));
  // Merges from the main line that follow the last commit taken belong to the installed version too.
  const newest =
    takenCommit &&
    [...graph.keys()].find(
      (oid) => reachable.has(oid) && !lacking.has(oid) && listReachable(graph, oid).has(takenCommit),
    );
  const former = record?.commit ?? (merge && graph.has(merge.commit) ? merge.commit : undefined);
  const missing = own.filter((oid) => lacking.has(oid)).length;
  // The branch no longer has the commit that the fork took. That matters only if it also has something that the fork
  // lacks.
  const rewritten = former !== undefined && missing > 0 && graph.has(former) && !reachable.has(former);
  const taken = rewritten ? former : (newest ?? former);

  const removed = record ? record.removed === true : taken !== undefined && merge?.reverted === true;
  const skill: Skill = { ...branch, state: 'available', newCommits: 0, requires, ...(removed && { removed }) };
  if (own.length === 0) skill.state = 'in-core';
  else if (taken && !removed) {
    skill.state = missing > 0 ? 'outdated' : 'current';
    skill.newCommits = missing;
    skill.installed = { commit: taken, evidence: taken === record?.commit ? 'record' : 'history' };
    if (rewritten) skill.rewritten = true;
  }
  return { skill, lineage, taken };
}

/**
 * Looks for each skill's lines in the fork and in upstream's main line, since a squash or a cherry-pick leaves no trace
 * in history.
 */
async function updateStatesFromContent(project: Project, survey: Survey, lacking: Set<string>): Promise<void> {
  const { main, core, graph, skills } = survey;
  const ours = await readFolderContents(project, survey.ours);
  const matcher = await ContentMatcher.open(project.repo, [...new Set(skills.flatMap(({ lineage }) => lineage.own))]);
  const held = skills.flatMap(({ skill, taken }) => (taken && graph.has(taken) && !skill.removed ? taken : []));
  const known = [...core, ...held];

  const updateState = async ({ skill, lineage, taken }: SurveyedSkill): Promise<void> => {
    const all = [...lineage.own].reverse();
    if (all.length === 0) return;
    const start = graph.get(all[0] as string)?.parents ?? [];
    const inMain = { commits: all, within: main, known: start, share: IN_CORE_SHARE };
    if ((await matcher.countPresent(inMain)) === all.length) {
      Object.assign(skill, { state: 'in-core', newCommits: 0, installed: undefined, rewritten: undefined });
      return;
    }
    if (skill.removed || skill.rewritten || skill.state === 'current') return;
    const commits = all.filter((oid) => lacking.has(oid));
    const count = await matcher.countPresent({ commits, within: ours, known, share: taken ? 1 : SQUASHED_SHARE });
    const commit = commits[count - 1];
    if (!commit) return;
    skill.newCommits = commits.length - count;
    skill.state = skill.newCommits > 0 ? 'outdated' : 'current';
    skill.installed = { commit, evidence: 'content' };
  };
  await Promise.all(skills.map(updateState));
}

/** Skills are compared with upstream's branch even in a fork that tracks tags. Refuses when there is no such branch. */
async function resolveMainLine(project: Project): Promise<string> {
  const onBranch: Project = { ...project, manifest: { ...project.manifest, track: 'branch' } };
  return (await resolveTarget(onBranch, { fetched: false })).commit;
}
