import { nameOtherSide } from '../../plan/reword.js';
import type { StepHandler } from '../../plan/step.js';
import { hasTransforms } from '../../plan/upstream-tree.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { type Project, readState } from '../../project/project.js';
import { findMergeBases, isAncestor, parentsOf, treeOf } from '../../system/git/history.js';
import { mergeTrees } from '../../system/git/merge-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { listTree } from '../../system/git/trees.js';
import { editTree, placeAt } from '../../system/git/write-tree.js';
import { findSharedBase, listCommitsBuiltOn, listOtherSkillCommits, requireSharedBase } from './bases.js';
import { findRecord } from './branches.js';
import { ContentMatcher, SQUASHED_SHARE } from './content.js';
import { planEdit } from './plan-edit.js';
import { type Survey, type SurveyedSkill, surveySkills } from './survey.js';
import type { SkillStep } from './types.js';

/** Two trees that differ by a skill's changes alone. */
type TreePair = [withSkill: string, withoutSkill: string];

/** Merges from the installed version of a skill to the same code without it. */
export const removeSkill: StepHandler<SkillStep> = async ({ project, head }, { skill: name }) => {
  const { repo } = project;
  const survey = await surveySkills(project, head);
  const entry = survey?.skills.find(({ skill }) => skill.name === name);
  const commit = entry?.skill.installed?.commit;
  if (!survey || !entry || !commit) return {};

  const builtOn = listCommitsBuiltOn(survey, entry);
  const without = await requireSharedBase(repo, entry, commit, builtOn);
  let pair: TreePair = [await treeOf(repo, commit), without.tree];
  const seen = [commit];
  const earlier = await findCommitBeforeInstall(project, survey, entry);
  for (const other of [...survey.core, ...listOtherSkillCommits(survey, entry), ...(earlier ? [earlier] : [])]) {
    pair = await mergeIntoBoth(repo, pair, other, seen);
    seen.push(other);
  }

  // A skill that was squashed in by hand left no commit in the history, so its removal needs no record.
  const { taken } = entry;
  const bases = taken && (await findMergeBases(repo, survey.graph.has(taken) ? taken : commit, builtOn));
  const record = bases && { [name]: { commit: taken, remote: entry.skill.remote, removed: true, bases } };
  const plan = await planEdit(project, {
    ours: head,
    from: { commit, tree: pair[0], label: `with ${name}` },
    to: { commit: without.commit, tree: pair[1], label: `without ${name}` },
    state: { ...survey.state, skills: { ...survey.state.skills, ...record } },
  });
  nameOtherSide(plan, 'the removal');
  return { change: { plan, message: `Remove skill ${name}`, parents: [] } };
};

/**
 * Merges `other` into both trees. A change that it made too is then on both sides, and so is not taken out.
 * Files that conflict stay as they were.
 */
async function mergeIntoBoth(repo: Repository, pair: TreePair, other: string, seen: string[]): Promise<TreePair> {
  const shared = await findSharedBase(repo, other, seen);
  if (!shared || shared.commit === other) return pair;
  const theirs = await treeOf(repo, other);
  const merges = await Promise.all(pair.map((ours) => mergeTrees(repo, { base: shared.tree, ours, theirs })));
  const conflicts = [...new Set(merges.flatMap(({ stages }) => stages.map(({ path }) => path)))];
  if (conflicts.length === 0) return merges.map(({ tree }) => tree) as TreePair;

  const listings = await Promise.all(pair.map((tree) => listTree(repo, tree)));
  const entries = listings.map((listing) => new Map(listing.map((file) => [file.path, file])));
  // A conflict at a path that neither tree has, as after a rename, has no earlier version to restore.
  if (conflicts.some((path) => !entries.some((files) => files.has(path)))) return pair;
  const restored = merges.map(({ tree }, side) =>
    editTree(
      repo,
      tree,
      conflicts.map((path) => placeAt(path, entries[side]?.get(path))),
    ),
  );
  return (await Promise.all(restored)) as TreePair;
}

/**
 * The fork's commit from before it had the skill. A line that was already there is the user's, and must not be removed.
 */
async function findCommitBeforeInstall(
  project: Project,
  { ours, core }: Survey,
  { skill, lineage }: SurveyedSkill,
): Promise<string | undefined> {
  const { repo } = project;
  const first = lineage.uniqueCommits.at(-1);
  // The fork's own trees cannot be merged with upstream's until those are transformed and moved.
  if (!first || hasTransforms(project) || project.upstream.into) return undefined;
  const before = (await isAncestor(repo, first, ours))
    ? await findBeforeMerge(repo, ours, first)
    : await findBeforeRecord(repo, ours, skill.name);
  if (!before) return undefined;
  // It may have been squashed in by hand before that.
  const commits = [...lineage.own].reverse();
  const query = { commits, within: before, known: core, share: SQUASHED_SHARE };
  return (await (await ContentMatcher.open(repo, commits)).countPresent(query)) === 0 ? before : undefined;
}

async function findBeforeMerge(repo: Repository, ours: string, merged: string): Promise<string | undefined> {
  const lines = await repo.git.lines(['rev-list', '--parents', '--ancestry-path', ours, `^${merged}`, '--']);
  const firstParents = new Map(lines.map((line) => line.split(' ', 2) as [string, string]));
  let commit = ours;
  while (firstParents.has(commit)) commit = firstParents.get(commit) as string;
  return commit === merged ? undefined : commit;
}

async function findBeforeRecord(repo: Repository, ours: string, name: string): Promise<string | undefined> {
  let oldest: string | undefined;
  for (const commit of await repo.git.lines(['rev-list', '--first-parent', ours, '--', STATE_FILE])) {
    const state = await readState(repo, commit).catch(() => undefined);
    const record = state && findRecord(state, name);
    if (!record || record.removed) break;
    oldest = commit;
  }
  return oldest && (await parentsOf(repo, oldest))[0];
}
