import type { StepChange } from '../../plan/step.js';
import type { Project } from '../../project/project.js';
import { countCommits, findMergeBases, hasCommit, isAncestor, treeOf } from '../../system/git/history.js';
import { diffTrees, listTree, pathOf } from '../../system/git/trees.js';
import { editTree } from '../../system/git/write-tree.js';
import { requireSharedBase } from './bases.js';
import { findRecord } from './branches.js';
import { planEdit } from './plan-edit.js';
import type { Survey, SurveyedSkill } from './survey.js';

/**
 * Puts back a removed skill that upstream has since merged into its main line. A merge cannot do that, because every
 * base now has the skill's commits. Returns undefined for any other skill.
 */
export async function restoreFromCore(
  project: Project,
  { ours, state, main, core }: Survey,
  entry: SurveyedSkill,
): Promise<StepChange | undefined> {
  const { repo } = project;
  const { name } = entry.skill;
  const record = findRecord(state, name);
  if (!record?.bases || !(await hasCommit(repo, record.commit))) return undefined;
  const { commit, remote, bases } = record;
  const merged = await findMergeBases(repo, commit, [main]);
  const landed = await Promise.all(merged.map((oid) => countCommits(repo, oid, bases)));
  if (!landed.some((amount) => amount > 0)) return undefined;

  const without = await requireSharedBase(repo, entry, commit, bases);
  let tree = await treeOf(repo, commit);
  // While the skill was removed, upgrades skipped upstream's edits to its files. So take those files from the fork's
  // current base.
  const [base] = core;
  if (base && (await isAncestor(repo, commit, base))) {
    const entries = new Map((await listTree(repo, base)).map((file) => [file.path, file]));
    const paths = (await diffTrees(repo, without.tree, tree)).map(pathOf);
    const edits = paths.flatMap((path) => entries.get(path) ?? []);
    tree = await editTree(repo, tree, edits);
  }
  const plan = await planEdit(project, {
    ours,
    from: { ...without, label: `without ${name}` },
    to: { commit, tree, label: `with ${name}` },
    state: { ...state, skills: { ...state.skills, [name]: { commit, remote } } },
  });
  return { plan, message: `Add skill ${name}\n\nSkill-Commit: ${commit}`, parents: [] };
}
