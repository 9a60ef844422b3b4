import { forgetPlan, isPlanApplied, recallPlan } from '../../plan/merge-cache.js';
import type { Plan } from '../../plan/types.js';
import { wordCommit } from '../../project/commit-message.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import type { Project } from '../../project/project.js';
import { findFilesInTheWay, overwritePaths, stageOnly, toPathUpdate } from '../../system/git/checkout.js';
import { createCommit, replaceTree } from '../../system/git/commit.js';
import { parentsOf, resolveCommit, treeOf, updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths, readStatus } from '../../system/git/status.js';
import { type Change, diffTrees, pathOf } from '../../system/git/trees.js';
import { editTree, placeAt } from '../../system/git/write-tree.js';
import type { Notice } from '../../system/notice.js';
import { overlaps } from '../../system/text/path-bytes.js';
import { listSome } from '../../system/text/words.js';

const MOST_PATHSPECS = 50;

/**
 * Finds a merge that git committed without the rules, because post-merge did not run or was killed. Returns its plan.
 */
export async function findUnfinishedMerge(repo: Repository): Promise<Plan | undefined> {
  const plan = isPlanApplied(repo) ? undefined : recallPlan(repo);
  const head = plan && (await resolveCommit(repo, 'HEAD'));
  if (!plan || !head || plan.conflicts.length > 0) return undefined;
  const isThisMerge = (await parentsOf(repo, head)).join() === [plan.commits.ours, plan.commits.theirs].join();
  // The reflog says "Merge made by" only when git committed by itself. A merge that a person committed may hold their
  // edits, so it is left alone.
  const logged = (await repo.git.attempt(['reflog', '-1', '--format=%gs', 'HEAD'])).stdout.toString('utf8');
  return isThisMerge && logged.includes('Merge made by') && (await treeOf(repo, head)) !== plan.tree ? plan : undefined;
}

/**
 * Replaces the commit that git has just made with one that has the plan's tree. No hook can change the tree before the
 * commit.
 */
export async function finishMergeCommit(
  project: Project,
  plan: Plan,
  head: string,
): Promise<{ tree: string; notices: Notice[] }> {
  const { repo } = project;
  const conflicts = new Set(plan.conflicts);
  const differences = await diffTrees(repo, head, plan.tree);
  // There can be conflicts here only after a fast-forward or --no-verify. Those files keep git's result.
  const changes = differences.filter((change) => !conflicts.has(pathOf(change)));
  const fastForward = head === plan.commits.theirs;
  if (changes.every((change) => fastForward && pathOf(change) === STATE_FILE)) {
    forgetPlan(repo);
    return { tree: await treeOf(repo, head), notices: [] };
  }

  const edits = changes.map((change) => placeAt(pathOf(change), change.to));
  const tree =
    changes.length === differences.length ? plan.tree : await editTree(repo, await treeOf(repo, head), edits);
  const [commit, kept] = await Promise.all([
    fastForward
      ? createCommit(repo, {
          tree,
          parents: [plan.commits.ours, head],
          message: await wordCommit(project, `Merge ${plan.labels.theirs}`),
        })
      : replaceTree(repo, head, tree),
    findUncommittedWork(repo, changes),
  ]);
  const notices = await updateFiles(repo, changes, kept);
  await updateRef(repo, { ref: 'HEAD', to: commit, expected: head, reason: 'apply the rules' });
  forgetPlan(repo);
  return { tree, notices };
}

/** The files with uncommitted work that these changes would overwrite. */
async function findUncommittedWork(repo: Repository, changes: Change[]): Promise<string[]> {
  const paths = new Set(changes.map(pathOf));
  // Scanning the whole work tree is slow, so name the paths when we can. A name that is not plain ASCII may be garbled
  // on the command line.
  const canUsePathspecs = paths.size <= MOST_PATHSPECS && [...paths].every((path) => /^[ -~]+$/.test(path));
  const pathspecs = canUsePathspecs ? Array.from(paths, (path) => `:(top,literal)${path}`) : [];
  // diff-files is quick, but also lists files whose timestamp alone changed, so `git status` confirms it.
  const args = ['diff-files', '--name-only', '-z', '--ignore-submodules', '--', ...pathspecs];
  const mayBeEdited = (await repo.git.fields(args)).some((path) => paths.has(path));
  const edited = mayBeEdited
    ? listPaths((await readStatus(repo, { untracked: false })).filter(({ code }) => code[1] !== ' '))
    : [];
  return [
    ...edited.filter((path) => paths.has(path)),
    ...findFilesInTheWay(repo, changes).filter((path) => path !== STATE_FILE),
  ];
}

/** Writes the changes to the index and to disk. The `kept` files are only staged, and stay as they are on disk. */
async function updateFiles(repo: Repository, changes: Change[], kept: string[]): Promise<Notice[]> {
  const isKept = (path: string): boolean => kept.some((other) => overlaps(path, other));
  await overwritePaths(repo, toPathUpdate(changes.filter((change) => !isKept(pathOf(change)))));
  if (kept.length === 0) return [];
  await stageOnly(repo, toPathUpdate(changes.filter((change) => isKept(pathOf(change)))));
  const message = `The merge commit changes files in which you have uncommitted work, which was left as it is: ${listSome(kept)}.`;
  return [{ code: 'uncommitted-work-kept', message, hints: ['See `git diff` before you commit them.'] }];
}
