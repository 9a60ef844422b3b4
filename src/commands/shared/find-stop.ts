import { type ConflictSource, listEditedSince, readFromCheckout } from '../../attempt/conflicts/explain/source.js';
import type { StoppedMerge } from '../../attempt/conflicts/open-conflict.js';
import { isUnfinished, listAttempts, readLastPlan, savePlan } from '../../attempt/journal/journal.js';
import { describeNextCommand, loadProjectOf, selectAttempt } from '../../attempt/journal/select.js';
import { findWorkspace } from '../../attempt/workspace/workspace.js';
import { readAutoMerge } from '../../hooks/merge/apply.js';
import { isPlanApplied, rememberPlan } from '../../plan/merge-cache.js';
import type { Plan } from '../../plan/types.js';
import { openRepositoryFor } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import { readCurrentBranch } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import type { AttemptOptions } from '../upgrade/finish.js';
import { readIncoming } from './read-incoming.js';
import { recallStoppedMerge } from './recall-stopped-merge.js';

/** An attempt or a plain merge that has stopped on conflicts. */
export interface Stop extends ConflictSource {
  /** The attempt's temporary branch. Null in a plain merge. */
  branch: string | null;
  /** The plan's conflicts that still wait for an answer. */
  open: string[];
  /** False in a plain merge whose files are still as git left them, without the rules. */
  applied: boolean;
  /** Saves the plan again, with its answers. */
  save(plan: Plan): void;
}

/** The plain merge that is stopped in this checkout, or else the attempt. */
export async function findStop(options: AttemptOptions): Promise<Stop> {
  const repo = await openRepositoryFor(options);
  const attempts = listAttempts(repo).filter(isUnfinished);
  const incoming = readIncoming(repo);
  const current = await readCurrentBranch(repo);
  const isPlain = incoming.length > 0 && !attempts.some(({ branch }) => branch === current);
  if (isPlain && !options.branch) return openPlainMerge(repo, options);
  if (attempts.length > 0 || options.branch) return findStoppedAttempt(options);
  throw refuse(
    'no-merge',
    'No merge or upgrade is stopped here, so there are no conflicts.',
    'Start one with `forkline upgrade` or `git merge upstream/main`. `forkline status` says what would conflict.',
  );
}

export async function findStoppedAttempt(options: AttemptOptions): Promise<Stop & { branch: string }> {
  const repo = await openRepositoryFor(options);
  const attempt = await selectAttempt(repo, options.branch);
  const { branch } = attempt;
  const checkout = attempt.pending && !attempt.move && (await findWorkspace(repo, attempt));
  if (!checkout) throw refuse('no-conflicts', `${branch} is not stopped on conflicts.`, describeNextCommand(attempt));
  const merge = { project: await loadProjectOf(repo, attempt, options), checkout, plan: readLastPlan(repo, attempt) };
  const position = attempt.steps.findLastIndex(({ outcome }) => outcome === 'applied');
  const save = (plan: Plan): void => {
    savePlan(repo, attempt, position, plan);
    rememberPlan(checkout, plan, { applied: true });
  };
  return { ...(await readOpenConflicts(merge)), branch, applied: true, save };
}

/** The files and the open conflicts as they are now, in a checkout that has the plan applied. */
export async function readOpenConflicts(merge: StoppedMerge): Promise<ConflictSource & Pick<Stop, 'open'>> {
  const [source, unmerged] = await Promise.all([readFromCheckout(merge), listUnmerged(merge.checkout)]);
  return { ...source, open: listPaths(unmerged).filter((path) => merge.plan.conflicts.includes(path)) };
}

async function openPlainMerge(repo: Repository, options: AttemptOptions): Promise<Stop> {
  const plain = await recallStoppedMerge(repo, options);
  if (!plain) {
    throw refuse(
      'not-an-upstream-merge',
      'This merge is not from upstream, or this branch has no manifest. Nothing was changed.',
      'Resolve it as usual, then run `git commit`.',
    );
  }
  const merge = { ...plain, checkout: repo };
  const common = { branch: null, save: (plan: Plan) => rememberPlan(repo, plan, { applied: true }) };
  const gitTree = isPlanApplied(repo) ? undefined : await readAutoMerge(repo);
  if (!gitTree) return { ...(await readOpenConflicts(merge)), ...common, applied: true };
  return { ...(await previewPlan(merge, gitTree)), ...common, applied: false };
}

/** The conflicts as they will be once the rules are applied. That leaves alone whatever the user has touched. */
async function previewPlan(merge: StoppedMerge, gitTree: string): Promise<ConflictSource & Pick<Stop, 'open'>> {
  const { checkout, plan } = merge;
  const [edited, unmerged, staged] = await Promise.all([
    listEditedSince(checkout, gitTree),
    listUnmerged(checkout).then(listPaths),
    // git lists a conflict that was staged under resolve-undo, even if it was not edited.
    checkout.git.fields(['ls-files', '-z', '--resolve-undo']),
  ]);
  const isDecided = (path: string): boolean => edited.has(path) || staged.some((field) => field.endsWith(`\t${path}`));
  return {
    ...merge,
    edited,
    open: plan.conflicts.filter((path) => unmerged.includes(path) || !isDecided(path)),
    read: async (path) =>
      edited.has(path) ? readWorkFile(checkout.root, path) : checkout.objects.readFile(plan.tree, path),
  };
}
