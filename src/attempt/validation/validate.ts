import { checkMerge } from '../../audit/check-merge.js';
import { isBlocked, type Verdict } from '../../audit/types.js';
import type { Plan } from '../../plan/types.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import type { Project } from '../../project/project.js';
import type { Problem } from '../../report/result.js';
import { isAncestor, resolveCommit, treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths, readStatus, UNTRACKED } from '../../system/git/status.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { isDependencyFile } from '../../system/packages/dependency-files.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { listSome } from '../../system/text/words.js';
import { readPlans } from '../journal/journal.js';
import { beginValidation, failValidation, passValidation } from '../journal/transitions.js';
import type { Attempt, Validated } from '../journal/types.js';
import { listPlansWithoutCatchUps } from '../reporting/summarise.js';
import { watchOutput } from '../workspace/leftovers.js';
import { type CommandContext, runAfterCommands } from '../workspace/run-commands.js';
import { prepareDependencies } from './dependencies.js';
import { noticeStoppedEarly } from './failures/stopped-early.js';
import { regenerateFiles } from './regenerate-files.js';
import { runChecks } from './run-checks.js';

/** Decides whether the tip of the temporary branch may be promoted. */
export async function validateAttempt(
  project: Project,
  checkout: Repository,
  merged: Attempt<'merging'>,
): Promise<void> {
  const attempt = beginValidation(checkout, merged);
  const result = await runValidation(project, checkout, attempt);
  if (!result) return failValidation(checkout, attempt);
  if (result.checks.length > 0) attempt.notices.push(...(await noticeUncommitted(checkout, attempt)));
  passValidation(checkout, attempt, result);
}

/** Does the quick parts first, and notes each result on the attempt. Returns undefined as soon as one fails. */
async function runValidation(
  project: Project,
  checkout: Repository,
  attempt: Attempt<'validating'>,
): Promise<Validated | undefined> {
  const noteOutput = await watchOutput(checkout, attempt);
  const context: CommandContext = { project, attempt, root: checkout.root, name: 'check', noteOutput };
  const allPlans = readPlans(checkout, attempt);
  const plans = listPlansWithoutCatchUps(attempt, allPlans) as [Plan, ...Plan[]];
  const catchUps = allPlans.flatMap((plan) => (plan && !plans.includes(plan) ? plan : []));
  const checkTip = async (): Promise<Verdict> =>
    checkMerge(project, { plans, catchUps, tree: await treeOf(checkout, attempt.tip) });

  attempt.problem = await findUndoneWork(checkout, attempt, plans);
  project.progress('Checking mustPreserve patterns');
  if (attempt.problem) return undefined;
  attempt.verdict = await checkTip();
  // A stale generated file may be the cause, so with `regenerate` rules only the later verdict counts.
  if (isBlocked(attempt.verdict) && project.rules.listRegenerateCommands().length === 0) return undefined;

  const checkedTip = attempt.tip;
  attempt.problem = await installAndRegenerate(context, checkout, plans);
  if (attempt.problem) return undefined;
  if (attempt.tip !== checkedTip) attempt.verdict = await checkTip();
  if (isBlocked(attempt.verdict)) return undefined;

  attempt.checks = await runChecks(context, checkout, plans);
  attempt.notices.push(...noticeStoppedEarly(checkout.root, attempt.checks));
  if (attempt.checks.some((check) => check.status === 'failed')) return undefined;

  const after = await runAfterCommands({ ...context, name: 'after-upgrade' }, project.manifest.after?.upgrade);
  attempt.problem = after.problem ?? (await findLateCommits(checkout, attempt));
  if (attempt.problem) return undefined;
  return { validated: attempt.tip, verdict: attempt.verdict, checks: attempt.checks };
}

async function installAndRegenerate(
  context: CommandContext,
  checkout: Repository,
  plans: Plan[],
): Promise<Problem | undefined> {
  const { attempt } = context;
  const notInstalled = await prepareDependencies(context, checkout, plans);
  if (notInstalled) return notInstalled;
  const installedTip = attempt.tip;
  const notRegenerated = await regenerateFiles(context, checkout, plans);
  if (notRegenerated || attempt.tip === installedTip) return notRegenerated;
  // A generated file can be a `package.json`, and the frozen install must see the one that is promoted.
  const generated = (await diffTrees(checkout, installedTip, attempt.tip)).map(pathOf);
  if (!generated.some((path) => isDependencyFile(path) || isLockfile(path))) return undefined;
  return prepareDependencies(context, checkout, plans);
}

async function findLateCommits(checkout: Repository, { branch, tip }: Attempt): Promise<Problem | undefined> {
  if ((await resolveCommit(checkout, `refs/heads/${branch}`)) === tip) return undefined;
  return { code: 'branch-moved', message: `${branch} gained commits while it was being validated.`, hints: [] };
}

/** Tells the user about uncommitted files. The checks may have needed them to pass, but they will not be promoted. */
async function noticeUncommitted(checkout: Repository, attempt: Attempt): Promise<Notice[]> {
  const entries = await readStatus(checkout, { untracked: attempt.inPlace });
  const changed = listSome(listPaths(entries.filter(({ code }) => code !== UNTRACKED)));
  const untracked = listSome(listPaths(entries.filter(({ code }) => code === UNTRACKED)));
  const hints = ['To include any of them, `git add` it and run `forkline upgrade --resume`.'];
  const notice = (code: string, what: string, paths: string): Notice[] =>
    paths ? [{ code, message: `${what}, and will not be promoted: ${paths}.`, hints }] : [];
  return [
    ...notice('checks-changed-files', 'These edits were made while the checks ran', changed),
    ...notice('untracked-not-promoted', 'These untracked files were there for the checks', untracked),
  ];
}

/** A reset in the worktree can take the merge off the branch, and the checks would then pass without it. */
async function findUndoneWork(checkout: Repository, attempt: Attempt, plans: Plan[]): Promise<Problem | undefined> {
  const stateOf = async (treeish: string): Promise<string | undefined> =>
    (await checkout.objects.read(`${treeish}:${STATE_FILE}`))?.oid;
  const [first, now, ...planned] = await Promise.all(
    [attempt.start, attempt.tip, ...plans.map((plan) => plan.tree)].map(stateOf),
  );
  // If the state file is as it was at the start, or after any step but the last, then later steps are gone.
  const recorded = now === planned.at(-1) || ![first, ...planned].includes(now);
  if (recorded && attempt.tip !== attempt.start && (await isAncestor(checkout, attempt.real.commit, attempt.tip)))
    return undefined;
  return {
    code: 'merge-undone',
    message: `${attempt.branch} no longer holds the merge on top of ${attempt.real.name}: it was reset or rewritten.`,
    hints: [
      `Find the commit that held it with \`git reflog ${attempt.branch}\`, and reset to that.`,
      `Or start over: forkline upgrade --abort ${attempt.branch}`,
    ],
  };
}
