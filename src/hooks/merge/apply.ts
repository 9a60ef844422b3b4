import { copyFileSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { isPlanApplied, markPlanApplied } from '../../plan/merge-cache.js';
import { findRecordUpdate } from '../../plan/record-update.js';
import type { Plan } from '../../plan/types.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { findFilesInTheWay, overwritePaths, type PathUpdate } from '../../system/git/checkout.js';
import { Git } from '../../system/git/git.js';
import { parseStage, type Stage } from '../../system/git/merge-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { runRerere } from '../../system/git/rerere.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import { type Change, diffTrees, type Entry, listTree, pathOf } from '../../system/git/trees.js';
import { overlaps } from '../../system/text/path-bytes.js';

/** The tree that git's own merge produced, conflict markers included. Only git's default strategy records one. */
export async function readAutoMerge(repo: Repository): Promise<string | undefined> {
  return repo.git.ask(['rev-parse', '--verify', '--quiet', 'AUTO_MERGE^{tree}']);
}

/** The index entries of every conflict that git's merge had. git keeps those of a resolved one under resolve-undo. */
export async function listConflictsOfGit(repo: Repository): Promise<Stage[]> {
  return (await repo.git.fields(['ls-files', '-z', '--unmerged', '--resolve-undo'])).map(parseStage);
}

/**
 * Changes the index and files of an uncommitted merge to match the plan, except where the user has changed them since.
 * `gitTree` is what git's own merge produced. Returns the paths that it changed.
 */
export async function applyPlan(repo: Repository, plan: Plan, gitTree: string | undefined): Promise<string[]> {
  if (!gitTree) return [];
  const unmerged = new Set(listPaths(await listUnmerged(repo)));
  const conflicts = new Set(plan.conflicts);
  const differences = new Map((await diffTrees(repo, gitTree, plan.tree)).map((change) => [pathOf(change), change]));
  const candidates = new Set([
    ...differences.keys(),
    ...[...unmerged].filter((path) => !conflicts.has(path)),
    ...plan.conflicts.filter((path) => !unmerged.has(path)),
  ]);
  // The state file is staged only at commit time, by `stageRecord`. If it were written now and the user then dropped
  // the merge, it could stay behind and list changes that were never taken.
  if (!unmerged.has(STATE_FILE) && (await hasOurStateFile(repo, plan, gitTree))) candidates.delete(STATE_FILE);
  // Once the plan has been applied, a staged file that differs from it is the user's choice, even if it equals git's
  // result.
  const wasApplied = isPlanApplied(repo);
  const pending = [...candidates].filter((path) => unmerged.has(path) || !wasApplied);
  const touched = pending.length > 0 ? await listTouched(repo, gitTree, unmerged) : new Set<string>();
  const untouched = pending.filter((path) => !touched.has(path));
  const blocked = findFilesInTheWay(
    repo,
    untouched.flatMap((path): Change[] | Change => differences.get(path) ?? []),
  );
  const paths = untouched.filter((path) => !blocked.some((other) => overlaps(path, other)));

  if (paths.length > 0) {
    const entries = new Map<string, Entry>((await listTree(repo, plan.tree)).map((entry) => [entry.path, entry]));
    const chosen = new Set(paths);
    const stages = plan.stages.filter((stage) => chosen.has(stage.path));
    await updateMerge(repo, { files: paths.map((path) => ({ path, entry: entries.get(path) })), stages });
    // Move AUTO_MERGE too, so that `git diff AUTO_MERGE` still shows only the user's own edits.
    await repo.git.run(['update-ref', 'AUTO_MERGE', plan.tree]);
    // rerere has not seen the conflicts that we have just written.
    if (stages.length > 0) await runRerere(repo);
  }
  markPlanApplied(repo);
  return paths;
}

async function hasOurStateFile(repo: Repository, plan: Plan, tree: string): Promise<boolean> {
  const [ours, other] = await Promise.all([
    repo.objects.read(`${plan.trees.ours}:${STATE_FILE}`),
    repo.objects.read(`${tree}:${STATE_FILE}`),
  ]);
  return ours?.oid === other?.oid;
}

/** Stages the state file, once nothing stands in the way of the commit. */
export async function stageRecord(repo: Repository, plan: Plan): Promise<void> {
  const update = await findRecordUpdate(repo, plan);
  if (update) await updateMerge(repo, update);
}

/**
 * Writes to the index and the files. During `git commit -a`, a hook's index is really git's lock file, which git throws
 * away if the commit fails. So we update the real index as well, or the next commit would mistake our changes for the
 * user's. That is safe because git holds the lock.
 */
async function updateMerge(repo: Repository, update: PathUpdate): Promise<void> {
  await overwritePaths(repo, update);
  const { env } = repo.git;
  if (!env.GIT_INDEX_FILE?.endsWith('.lock')) return;
  const index = resolve(repo.root, env.GIT_INDEX_FILE.slice(0, -'.lock'.length));
  const draft = `${index}.${process.pid}.tmp`;
  try {
    copyFileSync(index, draft);
    await overwritePaths({ ...repo, git: new Git(repo.root, { ...env, GIT_INDEX_FILE: draft }) }, update);
    renameSync(draft, index);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Paths that were edited, staged or resolved since git merged them. */
async function listTouched(repo: Repository, gitTree: string, unmerged: Set<string>): Promise<Set<string>> {
  const diff = [
    'diff',
    '--name-only',
    '-z',
    '--no-renames',
    '--no-ext-diff',
    '--no-relative',
    '--ignore-submodules=dirty',
  ];
  const config = ['diff.autoRefreshIndex=true'];
  const [onDisk, staged, resolved] = await Promise.all([
    repo.git.fields([...diff, gitTree, '--'], { config }),
    repo.git.fields([...diff, '--cached', gitTree, '--'], { config }),
    // Staging a conflicted file without editing it shows in neither diff, but git lists it under resolve-undo.
    repo.git.fields(['ls-files', '-z', '--resolve-undo']),
  ]);
  const decided = [...staged, ...resolved.map((field) => field.slice(field.indexOf('\t') + 1))];
  return new Set([...onDisk, ...decided.filter((path) => !unmerged.has(path))]);
}
