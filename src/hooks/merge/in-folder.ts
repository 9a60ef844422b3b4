import type { Sides } from '../../engine/types.js';
import { moveIntoFolder, replaceFolder } from '../../plan/folder-trees.js';
import { mayChange } from '../../plan/plan-in-folder.js';
import type { Plan } from '../../plan/types.js';
import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { findFilesInTheWay } from '../../system/git/checkout.js';
import { findMergeBases, treeOf } from '../../system/git/history.js';
import { mergeCommits } from '../../system/git/merge-tree.js';
import { listPaths } from '../../system/git/status.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { listSome, quoteForShell } from '../../system/text/words.js';
import { hasSubtreeOption } from './merge-options.js';

// A plain merge of a template that lives in a folder. Without `-X subtree`, git merges upstream's root into the
// repository's root, and the hooks then put the plan's tree in place of that result.

/** The trees that git merges under `-X subtree`: upstream's as they are, in place of the folder. */
export async function listSubtreeSides(project: Project, plan: Plan): Promise<Sides<string>> {
  const { repo } = project;
  const { commits, trees } = plan;
  const [gitBase = commits.base] = await findMergeBases(repo, commits.theirs, [commits.ours]);
  const move = async (commit: string): Promise<string> =>
    replaceFolder(project, trees.ours, await moveIntoFolder(project, await treeOf(repo, commit)));
  return { base: await move(gitBase), ours: trees.ours, theirs: await move(commits.theirs) };
}

/**
 * Refuses a merge in which git would do something outside the folder that no hook can be sure to undo. It may overwrite
 * an ignored file. Or it may stop, and leave upstream's files at the top of the repository for a person to commit.
 */
export async function requireOutsideUndisturbed(project: Project, plan: Plan, pid: string): Promise<void> {
  const { repo } = project;
  const { into, commits, trees } = plan;
  if (!into || (await hasSubtreeOption(repo, pid, into))) return;
  const merged = await mergeCommits(repo, commits.ours, commits.theirs);
  const outside = (await diffTrees(repo, trees.ours, merged.tree)).filter(
    (change) => !mayChange(project, pathOf(change)),
  );
  const conflicts = listPaths(merged.stages);
  const reached = [...new Set([...outside.map(pathOf), ...conflicts])].filter((path) => !mayChange(project, path));
  // git calls the driver for edits that conflict, and it answers with the plan's files.
  const stops =
    plan.conflicts.length > 0 ||
    merged.messages.some(({ type }) => type.startsWith('CONFLICT') && !/\((contents|binary)\)/.test(type));
  const disturbed = stops ? reached : findFilesInTheWay(repo, outside);
  if (disturbed.length === 0) return;
  throw refuse(
    'needs-upgrade',
    `Upstream's files belong in ${into}, but git would change files outside it: ${listSome(disturbed)}. Nothing was changed.`,
    `Run \`forkline upgrade\`, or tell git the folder: git merge -X subtree=${quoteForShell(into)} <upstream's branch>`,
  );
}

/** The user may have meant these changes, as with a workspace's lockfile, so they are shown and not undone. */
export async function noticeStagedOutside(project: Project, plan: Plan, tree: string): Promise<Notice[]> {
  if (!plan.into) return [];
  const changed = (await diffTrees(project.repo, plan.trees.ours, tree)).map(pathOf);
  const outside = changed.filter((path) => !mayChange(project, path));
  if (outside.length === 0) return [];
  const message = `What is staged changes files outside ${plan.into}: ${listSome(outside)}.`;
  return [
    {
      code: 'staged-outside-folder',
      message,
      hints: ['To undo one: git restore --source=HEAD --staged --worktree <path>'],
    },
  ];
}
