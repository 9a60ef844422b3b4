import { rememberPlan } from '../../plan/merge-cache.js';
import { listNames } from '../../plan/pair-changes.js';
import type { Outcome, Plan, PlanFile } from '../../plan/types.js';
import { isInFolder } from '../../project/folder.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { keepsOurs } from '../../project/manifest/strategies.js';
import { mergeCommits, mergeTrees, type Stage } from '../../system/git/merge-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths } from '../../system/git/status.js';
import { type Change, diffTrees, isRegularFile, pathOf } from '../../system/git/trees.js';
import { editTree, placeAt } from '../../system/git/write-tree.js';
import { listSome } from '../../system/text/words.js';
import { listSubtreeSides } from './in-folder.js';
import type { PlainMerge } from './plan.js';

// forkline changes git's result only where a rule or the engine explains the change. The plan is made without knowing
// the user's options (`-X theirs`, `git subtree pull`, `merge.renames=false`), so their effect is found afterwards: a
// file that is neither as planned nor as git's default merge gives it is what the user asked for.

/** What the user's `git merge` produced. */
export interface GitResult {
  /** Conflicted files hold markers. */
  tree: string;
  /** The index entries of its conflicts, including any that have been resolved since. */
  stages: Stage[];
}

type ChangesByPath = Map<string, Change>;

/** Returns the merge with a plan that keeps git's result wherever the user's options made a difference. */
export async function keepGitResult(merge: PlainMerge, result: GitResult): Promise<PlainMerge> {
  const paths = await findEffectOfOptions(merge, result);
  if (paths.length === 0) return merge;
  const plan = await amendPlan(merge, result, new Set(paths));
  rememberPlan(merge.project.repo, plan);
  return { ...merge, plan };
}

async function diffByPath(repo: Repository, from: string, to: string): Promise<ChangesByPath> {
  return new Map((await diffTrees(repo, from, to)).map((change) => [pathOf(change), change]));
}

async function findEffectOfOptions({ project, plan }: PlainMerge, result: GitResult): Promise<string[]> {
  const { repo, rules } = project;
  const toPlan = await diffByPath(repo, result.tree, plan.tree);
  const conflicts = new Set(listPaths(result.stages));
  const planned = new Set(plan.conflicts);
  // No option lets a change through that a rule keeps out, or one outside the template's folder.
  const kept = new Set(plan.files.filter(({ outcome }) => outcome === 'held-back').flatMap(listNames));
  const unplanned = [...new Set([...toPlan.keys(), ...conflicts, ...planned])]
    .filter((path) => toPlan.has(path) || conflicts.has(path) !== planned.has(path))
    .filter((path) => path !== STATE_FILE && !kept.has(path) && !keepsOurs(rules.resolve(path).strategy))
    .filter((path) => isInFolder(plan.into, path));
  if (unplanned.length === 0) return [];

  const usual = await mergeCommits(repo, plan.commits.ours, plan.commits.theirs);
  const unusual = await listUnusual({ project, plan }, { result, usual }, unplanned);
  if (!plan.into || unusual.length === 0) return unusual;
  // `-X subtree` asks only for what the plan does anyway.
  const asSubtree = await mergeTrees(repo, await listSubtreeSides(project, plan));
  return listUnusual({ project, plan }, { result, usual: asSubtree }, unusual);
}

/** Those of `paths` where git's result differs from the `usual` one, which it gives without options. */
async function listUnusual(
  { project: { repo }, plan }: PlainMerge,
  { result, usual }: Record<'result' | 'usual', GitResult>,
  paths: string[],
): Promise<string[]> {
  const conflicts = new Set(listPaths(result.stages));
  const planned = new Set(plan.conflicts);
  const [toPlan, toUsual, toOurs] = await Promise.all([
    diffByPath(repo, result.tree, plan.tree),
    diffByPath(repo, result.tree, usual.tree),
    diffByPath(repo, result.tree, plan.trees.ours),
  ]);
  const usualConflicts = new Set(listPaths(usual.stages));
  // When a folder takes a file's name, git sets the file aside as `name~<label>`, and each merge has other labels.
  const withoutLabel = (path: string): string => path.replace(/~[^/]*$/, '~');
  const setAside = new Set([...usualConflicts].map(withoutLabel).filter((path) => path.endsWith('~')));
  const isAbsentIn = (changes: ChangesByPath, path: string): boolean => changes.has(path) && !changes.get(path)?.to;

  const isAsUsual = async (path: string): Promise<boolean> => {
    if (setAside.has(withoutLabel(path))) return true;
    // git brings this file in with or without options, and the plan keeps it out.
    if (isAbsentIn(toOurs, path) && isAbsentIn(toPlan, path) && !isAbsentIn(toUsual, path)) return true;
    if (conflicts.has(path) !== usualConflicts.has(path)) return false;
    const change = toUsual.get(path);
    if (!change) return true;
    return conflicts.has(path) && (!planned.has(path) || (await differsOnlyInLabels(repo, change)));
  };
  const affected: string[] = [];
  for (const path of paths) if (!(await isAsUsual(path))) affected.push(path);
  return affected.sort();
}

async function differsOnlyInLabels(repo: Repository, { from, to }: Change): Promise<boolean> {
  if (!from || !to || !isRegularFile(from) || from.mode !== to.mode) return false;
  const readUnlabelled = async (oid: string): Promise<string> =>
    (await repo.objects.readBlob(oid)).toString('latin1').replace(/^(<+|\|+|>+) .*/gm, '$1');
  return (await readUnlabelled(from.oid)) === (await readUnlabelled(to.oid));
}

/** Makes the plan agree with git's result for these paths. */
async function amendPlan({ project, plan }: PlainMerge, result: GitResult, paths: Set<string>): Promise<Plan> {
  const { repo, rules } = project;
  const [fromPlan, fromOurs] = await Promise.all([
    diffTrees(repo, plan.tree, result.tree),
    diffByPath(repo, plan.trees.ours, result.tree),
  ]);
  const edits = fromPlan.filter((change) => paths.has(pathOf(change))).map((one) => placeAt(pathOf(one), one.to));
  const stages = [
    ...plan.stages.filter(({ path }) => !paths.has(path)),
    ...result.stages.filter(({ path }) => paths.has(path)),
  ];
  const conflicts = listPaths(stages).sort();

  const files = plan.files.filter(({ path }) => !paths.has(path));
  const listed = new Set(files.flatMap(listNames));
  for (const path of new Set([...paths, ...fromOurs.keys()])) {
    const { from: ours, to } = fromOurs.get(path) ?? {};
    const { strategy, key: rule, intent } = rules.resolve(path);
    const add = (outcome: Outcome, reason: string, entry: PlanFile['result']): number =>
      files.push({ path, outcome, reason, strategy, rule, intent, ours, result: entry });
    if (!paths.has(path)) {
      // The options can lead git to a kept path that the plan never looked at, as under a subtree's folder.
      if (keepsOurs(strategy) && !listed.has(path)) add('held-back', `git changed it; ${strategy}`, ours);
    } else if (conflicts.includes(path)) add('conflict', 'git left a conflict with your merge options', to);
    else if (ours || to) add(to ? (ours ? 'updated' : 'new') : 'removed-upstream', 'as your merge options gave it', to);
  }

  const message = `Your merge options or git settings changed how these merge, so git's result stands: ${listSome([...paths])}.`;
  return {
    ...plan,
    tree: await editTree(repo, plan.tree, edits),
    files: files.sort((a, b) => (a.path < b.path ? -1 : 1)),
    conflicts,
    stages,
    renames: plan.renames.filter(([from]) => !paths.has(from)),
    notices: [...plan.notices, { code: 'merge-options', message, hints: ['Your patterns are still checked.'] }],
  };
}
