import { isAbsolute, join } from 'node:path';
import { readPlans, saveAttempt, savePlan } from '../../attempt/journal/journal.js';
import { describeNextCommand, loadProjectOf } from '../../attempt/journal/select.js';
import type { Attempt } from '../../attempt/journal/types.js';
import { listPlansWithoutCatchUps } from '../../attempt/reporting/summarise.js';
import { listWithoutMarkers } from '../../attempt/steps/replay-resolutions.js';
import { listUserChanges } from '../../attempt/workspace/leftovers.js';
import { openWorkspace } from '../../attempt/workspace/workspace.js';
import { setAcceptedApart } from '../../audit/accepted.js';
import { checkMerge, type MergeOutcome } from '../../audit/check-merge.js';
import { findGoverning, type Governing } from '../../audit/manifest-edit.js';
import { snapshotTree } from '../../audit/snapshots.js';
import type { Verdict } from '../../audit/types.js';
import { applyPlan, readAutoMerge } from '../../hooks/merge/apply.js';
import { isPlanApplied, rememberPlan } from '../../plan/merge-cache.js';
import type { Plan } from '../../plan/types.js';
import type { RuleChange } from '../../project/manifest/change-rules.js';
import type { CommonOptions } from '../../project/options.js';
import { loadWorkTreeProject, type Project } from '../../project/project.js';
import { type WrittenManifest, writeRules, writeRulesInMerge } from '../../project/write-rules.js';
import { refuse } from '../../system/errors.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { snapshotPaths } from '../../system/git/snapshot-paths.js';
import { listPaths, listUnmerged, readStatus } from '../../system/git/status.js';
import { quoteForShell } from '../../system/text/words.js';
import { check } from '../check/check.js';
import { recallStoppedMerge } from '../shared/recall-stopped-merge.js';

/** A place where the user can be blocked: an attempt, a stopped merge, or the work tree after a refused push. */
export interface Scene {
  place: 'attempt' | 'merge' | 'work-tree';
  /** The attempt's temporary branch. */
  branch?: string;
  /** The fork's commit. */
  ours: string;
  /** Checks the files as they are on disk, since the user may have mended some already. */
  judge(): Promise<Governing & { verdict: Verdict }>;
  write(changes: RuleChange[]): Promise<WrittenManifest>;
  /** Keeps the names of accepted findings for as long as the merge lasts. */
  acknowledge(names: string[]): void;
  listNextCommands(written: WrittenManifest | undefined): string[];
}

export async function openWorkTree(repo: Repository, options: CommonOptions): Promise<Scene> {
  const project = await loadWorkTreeProject(repo, options);
  return {
    place: 'work-tree',
    ours: 'HEAD',
    async judge() {
      const { violations } = project.manifestFile ? await check(options) : { violations: [] };
      return { project, verdict: { violations, findings: [] } };
    },
    write: (changes) => writeRules(project, changes),
    acknowledge() {},
    listNextCommands: (written) =>
      written && !isAbsolute(written.file)
        ? [`git commit -m "Update the forkline patterns" -- ${quoteForShell(`:/${written.file}`)}`]
        : [],
  };
}

/** Undefined unless a merge from upstream has stopped in this checkout. */
export async function openStoppedMerge(repo: Repository, options: CommonOptions): Promise<Scene | undefined> {
  const merge = await recallStoppedMerge(repo, options);
  if (!merge) return undefined;
  const { project, plan } = merge;
  // No hook runs when git stops on a conflict, so the files may still be as git alone merged them.
  await applyPlan(repo, plan, await readAutoMerge(repo));
  const listChanged = async (): Promise<string[]> => listPaths(await readStatus(repo, { untracked: false }));
  return {
    place: 'merge',
    ...describeMerge(project, repo, { plans: [plan] }, listChanged, () =>
      rememberPlan(repo, plan, { applied: isPlanApplied(repo) }),
    ),
    listNextCommands: () => ['git commit'],
  };
}

export async function openAttempt(repo: Repository, attempt: Attempt, options: CommonOptions): Promise<Scene> {
  const { branch } = attempt;
  const allPlans = readPlans(repo, attempt);
  const [first, ...later] = listPlansWithoutCatchUps(attempt, allPlans);
  if (!first || attempt.move)
    throw refuse('interrupted', `${branch} was interrupted. Nothing was changed.`, describeNextCommand(attempt));
  const project = await loadProjectOf(repo, attempt, options);
  const checkout = await openWorkspace(project.repo, attempt);
  const plans: [Plan, ...Plan[]] = [first, ...later];
  const listChanged = async (): Promise<string[]> => listPaths(await listUserChanges(checkout, attempt));
  const catchUps = allPlans.flatMap((plan) => (plan && !plans.includes(plan) ? plan : []));
  const save = (plan: Plan): void => {
    savePlan(repo, attempt, allPlans.indexOf(plan), plan);
    // The hooks check a `git commit` in the worktree against their own copy of the plan.
    if (attempt.pending && plan === allPlans.findLast(Boolean)) rememberPlan(checkout, plan, { applied: true });
    // `--promote` repeats the findings of the stored verdict.
    if (attempt.verdict)
      saveAttempt(repo, Object.assign(attempt, { verdict: setAcceptedApart(attempt.verdict, plans) }));
  };
  return {
    place: 'attempt',
    branch,
    ...describeMerge(project, checkout, { plans, catchUps }, listChanged, save),
    listNextCommands: (written) => [written ? `forkline upgrade --resume ${branch}` : describeNextCommand(attempt)],
  };
}

/** What an attempt and a stopped merge have in common. `save` stores a plan that has changed. */
function describeMerge(
  project: Project,
  checkout: Repository,
  { plans, catchUps }: Pick<MergeOutcome, 'plans' | 'catchUps'>,
  listChanged: () => Promise<string[]>,
  save: (plan: Plan) => void,
): Pick<Scene, 'ours' | 'judge' | 'write' | 'acknowledge'> {
  const last = plans.at(-1) as Plan;
  const acknowledge = (names: string[]): void => {
    last.accepted = [...new Set([...(last.accepted ?? []), ...names])];
    save(last);
  };
  const findDoubted = async (): Promise<string[]> =>
    (await findGoverning(project, plans, async (path) => readWorkFile(checkout.root, path))).doubt?.changes ?? [];
  return {
    ours: plans[0].commits.ours,
    acknowledge,
    async judge() {
      const scratchIndex = join(checkout.gitDir, `forkline-index-${process.pid}`);
      const tree = await snapshotPaths(checkout, await listChanged(), scratchIndex);
      const unresolved = await listOpenConflicts(checkout, last);
      const governing = await findGoverning(project, plans, snapshotTree(checkout, tree).read);
      return { ...governing, verdict: await checkMerge(project, { plans, catchUps, tree, unresolved }) };
    },
    async write(changes) {
      const doubted = await findDoubted();
      const written = await writeRulesInMerge(project, checkout, changes);
      // Upstream may have dropped the same pattern from a manifest of its own. This change is still the user's.
      acknowledge((await findDoubted()).filter((change) => !doubted.includes(change)));
      return written;
    },
  };
}

/** The unmerged files that are not resolved on disk either. */
async function listOpenConflicts(checkout: Repository, plan: Plan): Promise<string[]> {
  const unmerged = listPaths(await listUnmerged(checkout));
  const resolved = await listWithoutMarkers(checkout, plan, unmerged);
  return unmerged.filter((path) => !resolved.includes(path));
}
