import { copyFileSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { isPlanApplied, markPlanApplied } from '../../plan/merge-cache.js';
import { findRecordUpdate } from '../../plan/record-update.js';
import type { Plan } from '../../plan/types.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { findFilesInTheWay, overwritePaths, type PathUpdate } from '../../system/git/checkout.js';
import { Git } from '../../system/git/git.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import { type Change, diffTrees, type Entry, listTree, pathOf } from '../../system/git/trees.js';
import { overlaps } from '../../system/text/path-bytes.js';

/** The tree that git's merge left, markers included. Strategies other than the default record none. */
export async function readAutoMerge(repo: Repository): Promise<string | undefined> {
  return repo.git.ask(['rev-parse', '--verify', '--quiet', 'AUTO_MERGE^{tree}']);
}

/**
 * Brings a merge that is not yet committed in line with the plan, wherever the user has not touched what git left.
 * Returns the paths that it changed.
 */
export async function applyPlan(repo: Repository, plan: Plan, left: string | undefined): Promise<string[]> {
  if (!left) return [];
  const unmerged = new Set(listPaths(await listUnmerged(repo)));
  const conflicts = new Set(plan.conflicts);
  const differences = new Map((await diffTrees(repo, left, plan.tree)).map((change) => [pathOf(change), change]));
  const candidates = new Set([
    ...differences.keys(),
    ...[...unmerged].filter((path) => !conflicts.has(path)),
    ...plan.conflicts.filter((path) => !unmerged.has(path)),
  ]);
  // The record waits for the commit (`stageRecord`): left behind by a dropped merge, it would claim changes never taken.
  if (!unmerged.has(STATE_FILE) && (await hasOurRecord(repo, plan, left))) candidates.delete(STATE_FILE);
  // After the first time, a staged file that differs from the plan is the user's choice, even where it equals git's.
  const applied = isPlanApplied(repo);
  const open = [...candidates].filter((path) => unmerged.has(path) || !applied);
  const touched = open.length > 0 ? await listTouched(repo, left, unmerged) : new Set<string>();
  const untouched = open.filter((path) => !touched.has(path));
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
    // `git diff AUTO_MERGE` goes on showing just the user's own work.
    await repo.git.run(['update-ref', 'AUTO_MERGE', plan.tree]);
  }
  markPlanApplied(repo);
  return paths;
}

async function hasOurRecord(repo: Repository, plan: Plan, tree: string): Promise<boolean> {
  const [ours, other] = await Promise.all(
    [plan.trees.ours, tree].map((one) => repo.objects.read(`${one}:${STATE_FILE}`)),
  );
  return ours?.oid === other?.oid;
}

/** Stages the state file, once nothing stands in the way of the commit. */
export async function stageRecord(repo: Repository, plan: Plan): Promise<void> {
  const update = await findRecordUpdate(repo, plan);
  if (update) await updateMerge(repo, update);
}

/**
 * `git commit -a` gives its hook the index's lock file, and throws that away if the commit fails. The real index must
 * change along with the files, or the next try would take our changes for the user's. git holds its lock for us.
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
async function listTouched(repo: Repository, left: string, unmerged: Set<string>): Promise<Set<string>> {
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
    repo.git.fields([...diff, left, '--'], { config }),
    repo.git.fields([...diff, '--cached', left, '--'], { config }),
    // Staging a conflict as git left it changes no content, but git remembers it.
    repo.git.fields(['ls-files', '-z', '--resolve-undo']),
  ]);
  const decided = [...staged, ...resolved.map((field) => field.slice(field.indexOf('\t') + 1))];
  return new Set([...onDisk, ...decided.filter((path) => !unmerged.has(path))]);
}
