import { checkMerge } from '../../audit/check-merge.js';
import { isBlocked, type Verdict } from '../../audit/types.js';
import { forgetPlan, isPlanApplied, recallVerdict } from '../../plan/merge-cache.js';
import type { Plan, PlanFile } from '../../plan/types.js';
import { isRegenerated } from '../../project/manifest/strategies.js';
import type { CommonOptions } from '../../project/options.js';
import type { MergeReport } from '../../report/merge-report.js';
import { DECIDED_BY_HAND } from '../../report/phrases.js';
import { listHopSteps } from '../../sources/hops/steps.js';
import { parentsOf, resolveCommit, treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { count, listSome } from '../../system/text/words.js';
import { applyPlan, listConflictsOfGit, readAutoMerge, stageRecord } from './apply.js';
import { finishMergeCommit } from './finish.js';
import { noticeStagedOutside } from './in-folder.js';
import type { Heads } from './incoming.js';
import { keepGitResult } from './keep-git-result.js';
import { checkPlan, type PlainMerge, recallPlainMerge } from './plan.js';

/** The incoming side of a merge, as a launcher passes it. */
export type IncomingHead = Omit<Heads, 'ours'>;

const CLEAN_VERDICT: Verdict = { violations: [], findings: [] };

/** Without AUTO_MERGE, git's result cannot be told from the user's edits, so no file may be changed. */
const OTHER_STRATEGY: Notice = {
  code: 'other-strategy',
  message:
    "With the merge strategy that you chose, git's result stands: your rules reach only files that both sides edited.",
  hints: ['Your patterns are still checked. For every rule to apply, run `git merge --abort` and merge without -s.'],
};

function buildMergeReport(
  { project, plan }: PlainMerge,
  moment: MergeReport['moment'],
  rest: Partial<MergeReport> = {},
): MergeReport {
  const notices = [...project.notices, ...plan.notices, ...(rest.notices ?? [])];
  return { moment, label: plan.labels.theirs, files: plan.files, conflicts: [], ...CLEAN_VERDICT, ...rest, notices };
}

async function readHeads(repo: Repository, incoming: IncomingHead): Promise<Heads> {
  return { ...incoming, ours: (await resolveCommit(repo, 'HEAD')) ?? '' };
}

/**
 * Runs when git found no conflict and is about to commit. Returning a report stops the commit, with the plan applied to
 * the index and files.
 */
export async function preMergeCommit(
  repo: Repository,
  incoming: IncomingHead,
  options: CommonOptions,
): Promise<MergeReport | undefined> {
  const planned = await recallPlainMerge(repo, await readHeads(repo, incoming), options);
  const gitTree = await repo.git.text(['write-tree']);
  if (!planned || (await isStrategyOurs(repo, planned.plan, gitTree))) return undefined;
  const merge = await keepGitResult(planned, { tree: gitTree, stages: [] });
  const verdict = await checkPlan(merge);
  if (merge.plan.conflicts.length === 0 && !isBlocked(verdict)) return undefined;
  await applyPlan(repo, merge.plan, gitTree);
  return buildMergeReport(merge, 'stopped', { ...verdict, conflicts: listPaths(await listUnmerged(repo)) });
}

/** `git merge -s ours` is the user's decision to take nothing. */
async function isStrategyOurs(repo: Repository, plan: Plan, tree: string): Promise<boolean> {
  return tree === plan.trees.ours && (await readAutoMerge(repo)) !== tree;
}

/** Runs after git has committed, fast-forwarded or squashed. */
export async function postMerge(
  repo: Repository,
  incoming: IncomingHead & { squash: boolean },
  options: CommonOptions,
): Promise<MergeReport | undefined> {
  if (incoming.squash) return settleStoppedMerge(repo, incoming, options);
  const head = (await resolveCommit(repo, 'HEAD')) ?? '';
  const ours = head === incoming.theirs ? await resolveCommit(repo, 'ORIG_HEAD') : (await parentsOf(repo, head))[0];
  const merge = ours ? await recallPlainMerge(repo, { ...incoming, ours }, options) : undefined;
  if (!merge) return undefined;
  if (await isStrategyOurs(repo, merge.plan, await treeOf(repo, head))) {
    forgetPlan(repo);
    return undefined;
  }
  return finishCommittedMerge(merge, head);
}

export async function finishCommittedMerge(planned: PlainMerge, head: string): Promise<MergeReport> {
  const merge = await keepGitResult(planned, { tree: await treeOf(planned.project.repo, head), stages: [] });
  const { project, plan } = merge;
  const plannedVerdict = recallVerdict<Verdict>(project.repo);
  const [{ tree, notices }, hops] = await Promise.all([finishMergeCommit(project, plan, head), noticeHops(merge)]);
  if (plan.conflicts.length > 0) {
    notices.push({
      code: 'committed-unreviewed',
      message: `These needed a person, and were committed as git merged them: ${listSome(plan.conflicts)}.`,
    });
  }
  const verdict = (tree === plan.tree && plannedVerdict) || (await checkMerge(project, { plans: [plan], tree }));
  return buildMergeReport(merge, 'committed', { ...verdict, notices: [...notices, ...hops] });
}

/** Applies the rules to a merge that is not committed yet, and checks what is staged. */
export async function settleStoppedMerge(
  repo: Repository,
  incoming: IncomingHead,
  options: CommonOptions & { committing?: boolean },
): Promise<MergeReport | undefined> {
  let merge = await recallPlainMerge(repo, await readHeads(repo, incoming), options);
  if (!merge) return undefined;
  const gitTree = await readAutoMerge(repo);
  const wasApplied = isPlanApplied(repo);
  if (gitTree && !wasApplied)
    merge = await keepGitResult(merge, { tree: gitTree, stages: await listConflictsOfGit(repo) });
  const { project, plan } = merge;
  const applied = await applyPlan(repo, plan, gitTree);
  const conflicts = listPaths(await listUnmerged(repo));
  const notices = [...(gitTree || wasApplied ? [] : [OTHER_STRATEGY]), ...(await noticeHops(merge))];
  if (conflicts.length > 0) return buildMergeReport(merge, 'stopped', { conflicts, applied, notices });
  const tree = await repo.git.text(['write-tree']);
  const verdict = await checkMerge(project, { plans: [plan], tree });
  if (options.committing && !isBlocked(verdict)) await stageRecord(repo, plan);
  const byHand = await describeOverrides(repo, plan, tree);
  return buildMergeReport(merge, 'stopped', {
    ...verdict,
    applied,
    files: byHand.files,
    notices: [...byHand.notices, ...(await noticeStagedOutside(project, plan, tree)), ...notices],
  });
}

/**
 * Finds the files where the user staged something other than what a rule gives, so that the summary says what is really
 * staged.
 */
async function describeOverrides(
  repo: Repository,
  plan: Plan,
  tree: string,
): Promise<Pick<MergeReport, 'files' | 'notices'>> {
  const edited = new Set((await diffTrees(repo, plan.tree, tree)).map(pathOf));
  const ruled = plan.files.filter(({ outcome }) => ['held-back', 'overwritten', 'deleted-by-you'].includes(outcome));
  // The user is expected to regenerate a kept lockfile or generated file, so changing one overrides nothing.
  const overridden = ruled.filter(
    ({ path, strategy, regenerate }) => edited.has(path) && !isRegenerated(strategy) && !regenerate,
  );
  const files = plan.files.map(
    (file): PlanFile => (overridden.includes(file) ? { ...file, outcome: 'conflict', reason: DECIDED_BY_HAND } : file),
  );
  const message = `What you staged differs from what the rules give, and stands: ${listSome(overridden.map(({ path }) => path))}.`;
  return { files, notices: overridden.length > 0 ? [{ code: 'rule-overridden', message }] : [] };
}

/** Tells the user about pending hops. Each hop is a commit of its own, which a plain merge cannot add. */
async function noticeHops({ project, plan }: PlainMerge): Promise<Notice[]> {
  const target = { commit: plan.commits.theirs, label: plan.labels.theirs, branch: project.upstream.branch };
  const hops = await listHopSteps({ ...project, notices: [] }, { ours: plan.commits.ours, target }, {}).catch(() => []);
  if (hops.length === 0) return [];
  const message = `Upstream ships ${count(hops.length, 'hop')}, up to version ${hops.at(-1)?.to}, that \`git merge\` does not apply.`;
  return [{ code: 'hops-pending', message, hints: ['Once this merge is committed: forkline upgrade'] }];
}
