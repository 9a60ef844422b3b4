import { checkMerge } from '../../audit/check-merge.js';
import { isBlocked, type Verdict } from '../../audit/types.js';
import { forgetPlan, recallVerdict } from '../../plan/merge-cache.js';
import type { Plan, PlanFile } from '../../plan/types.js';
import type { CommonOptions } from '../../project/options.js';
import type { MergeReport } from '../../report/merge-report.js';
import { listHopSteps } from '../../sources/hops/steps.js';
import { parentsOf, resolveCommit, treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { count, listSome } from '../../system/text/words.js';
import { applyPlan, readAutoMerge, stageRecord } from './apply.js';
import { finishMergeCommit } from './finish.js';
import type { Heads } from './incoming.js';
import { checkPlan, type PlainMerge, recallPlainMerge } from './plan.js';

/** The incoming side of a merge, as a launcher passes it. */
export type Arrival = Omit<Heads, 'ours'>;

const NOTHING: Verdict = { violations: [], findings: [] };

function report(
  { project, plan }: PlainMerge,
  moment: MergeReport['moment'],
  rest: Partial<MergeReport> = {},
): MergeReport {
  const notices = [...project.notices, ...plan.notices, ...(rest.notices ?? [])];
  return { moment, label: plan.labels.theirs, files: plan.files, conflicts: [], ...NOTHING, ...rest, notices };
}

async function readHeads(repo: Repository, arrival: Arrival): Promise<Heads> {
  return { ...arrival, ours: (await resolveCommit(repo, 'HEAD')) ?? '' };
}

/** git found no conflict and is about to commit. A report stops it, and leaves the merge as the plan has it. */
export async function preMergeCommit(
  repo: Repository,
  arrival: Arrival,
  options: CommonOptions,
): Promise<MergeReport | undefined> {
  const merge = await recallPlainMerge(repo, await readHeads(repo, arrival), options);
  const left = await repo.git.text(['write-tree']);
  if (!merge || (await isStrategyOurs(repo, merge.plan, left))) return undefined;
  const verdict = await checkPlan(merge);
  if (merge.plan.conflicts.length === 0 && !isBlocked(verdict)) return undefined;
  await applyPlan(repo, merge.plan, left);
  return report(merge, 'stopped', { ...verdict, conflicts: listPaths(await listUnmerged(repo)) });
}

/** `git merge -s ours` is the user's decision to take nothing. */
async function isStrategyOurs(repo: Repository, plan: Plan, tree: string): Promise<boolean> {
  return tree === plan.trees.ours && (await readAutoMerge(repo)) === undefined;
}

/** git has committed, fast-forwarded or squashed. */
export async function postMerge(
  repo: Repository,
  arrival: Arrival & { squash: boolean },
  options: CommonOptions,
): Promise<MergeReport | undefined> {
  if (arrival.squash) return settleStoppedMerge(repo, arrival, options);
  const head = (await resolveCommit(repo, 'HEAD')) ?? '';
  const ours = head === arrival.theirs ? await resolveCommit(repo, 'ORIG_HEAD') : (await parentsOf(repo, head))[0];
  const merge = ours ? await recallPlainMerge(repo, { ...arrival, ours }, options) : undefined;
  if (!merge) return undefined;
  if (await isStrategyOurs(repo, merge.plan, await treeOf(repo, head))) return void forgetPlan(repo);
  return finishCommittedMerge(merge, head);
}

export async function finishCommittedMerge(merge: PlainMerge, head: string): Promise<MergeReport> {
  const { project, plan } = merge;
  const known = recallVerdict<Verdict>(project.repo);
  const [{ tree, notices }, hops] = await Promise.all([finishMergeCommit(project.repo, plan, head), noticeHops(merge)]);
  if (plan.conflicts.length > 0) {
    notices.push({
      code: 'committed-unreviewed',
      message: `These needed a person, and were committed as git merged them: ${listSome(plan.conflicts)}.`,
    });
  }
  const verdict = (tree === plan.tree && known) || (await checkMerge(project, { plans: [plan], tree }));
  return report(merge, 'committed', { ...verdict, notices: [...notices, ...hops] });
}

/** Applies the rules to a merge that is not committed yet, and judges what is staged. */
export async function settleStoppedMerge(
  repo: Repository,
  arrival: Arrival,
  options: CommonOptions & { committing?: boolean },
): Promise<MergeReport | undefined> {
  const merge = await recallPlainMerge(repo, await readHeads(repo, arrival), options);
  if (!merge) return undefined;
  const { project, plan } = merge;
  const applied = await applyPlan(repo, plan, await readAutoMerge(repo));
  const conflicts = listPaths(await listUnmerged(repo));
  const notices = await noticeHops(merge);
  if (conflicts.length > 0) return report(merge, 'stopped', { conflicts, applied, notices });
  const tree = await repo.git.text(['write-tree']);
  const verdict = await checkMerge(project, { plans: [plan], tree });
  if (options.committing && !isBlocked(verdict)) await stageRecord(repo, plan);
  const byHand = await describeOverrides(repo, plan, tree);
  return report(merge, 'stopped', {
    ...verdict,
    applied,
    files: byHand.files,
    notices: [...byHand.notices, ...notices],
  });
}

/** The summary must say what is really staged: a person may have decided against a rule. */
async function describeOverrides(
  repo: Repository,
  plan: Plan,
  tree: string,
): Promise<Pick<MergeReport, 'files' | 'notices'>> {
  const edited = new Set((await diffTrees(repo, plan.tree, tree)).map(pathOf));
  const ruled = plan.files.filter(({ outcome }) => ['held-back', 'overwritten', 'deleted-by-you'].includes(outcome));
  // A kept lockfile is meant to be regenerated.
  const overridden = ruled.filter(({ path, strategy }) => edited.has(path) && strategy !== 'lockfile-never');
  const files = plan.files.map(
    (file): PlanFile =>
      overridden.includes(file) ? { ...file, outcome: 'conflict', reason: 'you decided it by hand' } : file,
  );
  const message = `What you staged differs from what the rules give, and stands: ${listSome(overridden.map(({ path }) => path))}.`;
  return { files, notices: overridden.length > 0 ? [{ code: 'rule-overridden', message }] : [] };
}

/** Hops are commits of their own, which a plain merge cannot add. */
async function noticeHops({ project, plan }: PlainMerge): Promise<Notice[]> {
  const target = { commit: plan.commits.theirs, label: plan.labels.theirs, branch: project.upstream.branch };
  const hops = await listHopSteps({ ...project, notices: [] }, { ours: plan.commits.ours, target }, {}).catch(() => []);
  if (hops.length === 0) return [];
  const message = `Upstream ships ${count(hops.length, 'hop')}, up to version ${hops.at(-1)?.to}, that \`git merge\` does not apply.`;
  return [{ code: 'hops-pending', message, hints: ['Once this merge is committed: forkline upgrade'] }];
}
