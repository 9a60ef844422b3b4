import { resolve } from 'node:path';
import type { CommonOptions } from '../../project/options.js';
import { loadProject, type Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { readCurrentBranch, resolveCommit } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { isUnfinished, listAttempts } from './journal.js';
import { openStartingCheckout } from './locate.js';
import { recallOverrides } from './overrides.js';
import type { Attempt, AttemptStatus, OpenStatus } from './types.js';

const INTERRUPTED_ACTIONS: Partial<Record<AttemptStatus, string>> = {
  promoting: 'promotion',
  aborting: 'abort',
  'rolling-back': 'rollback',
};

/** The command that takes an attempt further. */
export function describeNextCommand({
  status,
  branch,
  promotion,
}: Pick<Attempt, 'status' | 'branch' | 'promotion'>): string {
  if (status === 'rolling-back' || status === 'rolled-back') return 'forkline rollback';
  if (status === 'aborting') return `forkline upgrade --abort ${branch}`;
  if (!['ready', 'promoting', 'promoted'].includes(status)) return `forkline upgrade --resume ${branch}`;
  return `forkline upgrade --promote ${branch}${promotion?.push ? ' --push' : ''}`;
}

/** Says why an attempt still needs a command. */
export function describeState({ status, branch, afterCommandsDue }: Attempt): string {
  if (!afterCommandsDue) return `${branch} is unfinished (${status}).`;
  return `${branch} was ${status.replace('-', ' ')}, but the commands that follow were interrupted.`;
}

/**
 * Refuses after an interrupted promotion, abort or rollback. Files may be half changed, and only it can finish
 * them.
 */
export function requireNoInterruption(attempts: Attempt[], allowed?: AttemptStatus): void {
  const attempt = attempts.find(({ status }) => status !== allowed && INTERRUPTED_ACTIONS[status]);
  if (!attempt) return;
  throw refuse(
    'interrupted',
    `The ${INTERRUPTED_ACTIONS[attempt.status]} of ${attempt.branch} was interrupted. Nothing is lost.`,
    `Finish it first: ${describeNextCommand(attempt)}`,
  );
}

/** The real branch that a flag or a variable names. */
export function readTargetBranch(options: CommonOptions): string | undefined {
  return options.targetBranch || (options.env ?? process.env).TARGET_BRANCH;
}

/** If `--target-branch` names a local branch, keeps only the attempts for that branch. */
async function filterByTargetBranch(repo: Repository, attempts: Attempt[], options: CommonOptions): Promise<Attempt[]> {
  const { targetBranch } = options;
  // A name that is not a local branch only says where to push.
  if (!targetBranch || !(await resolveCommit(repo, `refs/heads/${targetBranch}`))) return attempts;
  return attempts.filter(({ real }) => real.name === targetBranch);
}

/**
 * Chooses the attempt that was named. Without a name it prefers the one checked out here, then the newest for this
 * branch, then the newest of all if they are all for one branch. An interrupted promotion or abort is refused, unless
 * `finishing` says that this is the command that finishes it.
 */
export async function selectAttempt(
  repo: Repository,
  name: string | undefined,
  finishing?: undefined,
  options?: CommonOptions,
): Promise<Attempt<OpenStatus>>;
export async function selectAttempt(
  repo: Repository,
  name: string | undefined,
  finishing: 'aborting',
  options?: CommonOptions,
): Promise<Attempt<OpenStatus | 'aborting'>>;
export async function selectAttempt(
  repo: Repository,
  name: string | undefined,
  finishing: 'promoting',
  options?: CommonOptions,
): Promise<Attempt<OpenStatus | 'promoting' | 'promoted'>>;
export async function selectAttempt(
  repo: Repository,
  name: string | undefined,
  finishing?: AttemptStatus,
  options: CommonOptions = {},
): Promise<Attempt> {
  const all = listAttempts(repo);
  const justPromoted = all.filter(({ status, afterCommandsDue }) => status === 'promoted' && afterCommandsDue);
  const attempts = [...all.filter(isUnfinished), ...(finishing === 'promoting' ? justPromoted : [])];
  requireNoInterruption(attempts, finishing);
  const current = await readCurrentBranch(repo);
  const preferences: ((attempt: Attempt) => boolean)[] = name
    ? [({ branch, id }) => [branch, id, `refs/heads/${branch}`].includes(name)]
    : [
        ({ status }) => status === finishing,
        ({ branch }) => branch === current,
        ({ real }) => real.name === readTargetBranch(options),
        ({ real }) => real.name === current,
        ({ real }) => attempts.every((other) => other.real.name === real.name),
      ];
  const candidates = name ? attempts : await filterByTargetBranch(repo, attempts, options);
  const attempt = preferences.map((fits) => candidates.find(fits)).find(Boolean);
  if (attempt) return attempt;
  const hints = attempts.length > 0 ? attempts.map(describeNextCommand) : ['Start one with `forkline upgrade`.'];
  if (!name && candidates.length > 0)
    throw refuse('ambiguous-attempt', 'Several other branches have unfinished upgrades. Name one.', ...hints);
  const which = name ? ` called ${name}` : attempts.length > 0 ? ` of ${options.targetBranch}` : '';
  throw refuse('no-attempt', `There is no unfinished upgrade${which}.`, ...hints);
}

/**
 * Loads the project from the real branch. The temporary branch's manifest is never used: upstream may have
 * changed it.
 */
export async function loadProjectOf(repo: Repository, attempt: Attempt, options: CommonOptions): Promise<Project> {
  const startingCheckout = await openStartingCheckout(repo, attempt);
  const commit = (await resolveCommit(startingCheckout, `refs/heads/${attempt.real.name}`)) ?? attempt.real.commit;
  // The remembered path starts at the top of the repository, while this command may be run from any folder.
  const remembered = attempt.overrides.config && resolve(startingCheckout.root, attempt.overrides.config);
  return loadProject(startingCheckout, commit, {
    ...recallOverrides(attempt, options),
    config: options.config ?? remembered,
  });
}
