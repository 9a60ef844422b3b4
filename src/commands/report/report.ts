import { explainConflicts } from '../../attempt/conflicts/explain/explain.js';
import { readFromPlan } from '../../attempt/conflicts/explain/source.js';
import { listNamesOf } from '../../attempt/conflicts/open-conflict.js';
import { type Attempt, listAttempts, readLastPlan } from '../../attempt/journal/journal.js';
import { loadProjectOf } from '../../attempt/journal/select.js';
import { describeAttempt } from '../../attempt/reporting/describe-attempt.js';
import type { Plan } from '../../plan/types.js';
import { isEnvFile } from '../../project/manifest/rule-set.js';
import { openRepositoryFor, type Project } from '../../project/project.js';
import { buildReport } from '../../report/build.js';
import type { ResultSource } from '../../report/compare.js';
import type { Report } from '../../report/views.js';
import { refuse } from '../../system/errors.js';
import { readCurrentBranch } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { lookAhead, spellChoice, type ViewOptions } from '../shared/look-ahead.js';

/** Keeps a report of hundreds of conflicts small. `forkline conflicts` explains them all. */
const MOST_EXPLAINED = 100;

export interface ReportOptions extends ViewOptions {
  /** The temporary branch of an attempt, finished or not. Default: the one checked out here, else the newest. */
  branch?: string;
  /** The present plan, even when there is an attempt. `to`, `base` and `fromDir` ask for this too. */
  plan?: boolean;
  /** Add the four versions of each conflict and resolution, which `renderHtml` shows side by side. */
  comparisons?: boolean;
}

/** The report of the last attempt; of the present plan when there is none. Changes no branch, index or file. */
export async function report(options: ReportOptions = {}): Promise<Report> {
  const planned = options.plan || spellChoice(options) !== '';
  if (planned && options.branch)
    throw refuse(
      'usage',
      'A report is of an attempt or of the present plan.',
      'Leave out the branch, or --plan and --to.',
    );
  const repo = await openRepositoryFor(options);
  const attempt = planned ? undefined : await findAttempt(repo, options.branch);
  const made = attempt
    ? await describeAndExplain(await loadProjectOf(repo, attempt, options), attempt)
    : await describePlan(options);
  if (!options.comparisons) return made;
  const { compareFiles } = await import('../../report/compare.js');
  return { ...made, comparisons: await compareFiles(repo, made.files, attempt && locateResults(attempt)) };
}

/** Says where to read resolved files: in the branch's last commit, or in the worktree if the merge is not committed. */
function locateResults({ pending, tip, worktree }: Attempt): ResultSource {
  return pending ? { folder: worktree } : { commit: tip };
}

async function describePlan(options: ReportOptions): Promise<Report> {
  const { project, result, plans, insight } = await lookAhead(options);
  const made = buildReport({
    source: 'plan',
    status: result.status,
    createdAt: new Date().toISOString(),
    result,
    insight,
    plans,
    unresolved: result.conflicts,
    journal: { next: `forkline upgrade${spellChoice(options)}` },
  });
  return addExplanations(made, project, plans.at(-1));
}

async function describeAndExplain(project: Project, attempt: Attempt): Promise<Report> {
  const made = await describeAttempt(project, attempt);
  return attempt.status === 'conflicts' && attempt.pending
    ? addExplanations(made, project, readLastPlan(project.repo, attempt))
    : made;
}

async function addExplanations(made: Report, project: Project, plan: Plan | undefined): Promise<Report> {
  const open = plan?.conflicts.filter((path) => made.conflicts.includes(path)) ?? [];
  if (!plan || open.length === 0) return made;
  const source = readFromPlan(project, plan);
  const paths = open.filter((path) => !listNamesOf(source, path).some(isEnvFile));
  return { ...made, explanations: await explainConflicts(source, paths.slice(0, MOST_EXPLAINED)) };
}

async function findAttempt(repo: Repository, name: string | undefined): Promise<Attempt | undefined> {
  const attempts = listAttempts(repo);
  const wanted = name ?? (await readCurrentBranch(repo));
  const named = attempts.find(({ branch, id }) => [branch, id, `refs/heads/${branch}`].includes(wanted ?? ''));
  if (named || name === undefined) return named ?? attempts[0];
  const hints = attempts.slice(0, 5).map(({ branch }) => `forkline report ${branch}`);
  throw refuse('no-attempt', `There is no record of an upgrade called ${name}.`, ...hints, 'forkline report --plan');
}
