import { isUnfinished, listAttempts } from '../../attempt/journal/journal.js';
import { findNextCommand } from '../../attempt/promotion/merged-by-hand.js';
import { dropRepeats } from '../../attempt/reporting/summarise.js';
import { findBase } from '../../plan/base.js';
import type { Project } from '../../project/project.js';
import { findFollowedBranch } from '../../project/upstream.js';
import type { StatusResult } from '../../report/views.js';
import { fetchSkillRemotes } from '../../sources/skills/branches.js';
import { readSkills } from '../../sources/skills/survey.js';
import type { Skill } from '../../sources/skills/types.js';
import { readStandingState } from '../../sources/template/standing-state.js';
import { ForklineError } from '../../system/errors.js';
import { isAncestor } from '../../system/git/history.js';
import { lookAhead, type ViewOptions } from '../shared/look-ahead.js';
import { findLastChecked, findLastTaken } from './last-seen.js';

export type StatusOptions = ViewOptions;

/** What the next upgrade would do to the fork. Changes no branch, index or file. */
export async function status(options: StatusOptions = {}): Promise<StatusResult> {
  const { project, branch, target, fetched, result, insight } = await lookAhead(options);
  const { repo } = project;
  const state = await readStandingState(project, branch.commit, target.commit);
  const base = result.base ?? (await findBase(repo, branch.commit, target.commit, state))?.commit ?? null;
  // The fork may be ahead of its target, such as the newest release. Then it last took a later commit than `base`.
  const followed = result.base ? undefined : await findFollowedBranch(project);
  const further = followed && followed.commit !== base && (await findBase(repo, branch.commit, followed.commit, state));
  const taken = further && base && (await isAncestor(repo, base, further.commit)) ? further.commit : base;
  const { conflicts, violations, findings } = result;
  const skills = await surveyQuietly(project, branch.commit, fetched);
  const unfinished = listAttempts(repo).filter(isUnfinished);
  return {
    status: result.status === 'up-to-date' ? 'up-to-date' : 'behind',
    realBranch: branch.name,
    label: target.label,
    base,
    target: target.commit,
    fetched,
    lastChecked: findLastChecked(project, target.branch),
    lastTaken: taken ? await findLastTaken(project, { ours: branch.commit, base: taken, state }) : null,
    ...insight,
    conflicts,
    violations,
    findings,
    deferred: Object.keys(state.deferred ?? {}).sort(),
    skills,
    unfinished: await Promise.all(
      unfinished.map(async (attempt) => {
        const { branch, status, createdAt, worktree, conflicts } = attempt;
        return { branch, status, createdAt, worktree, conflicts, next: await findNextCommand(repo, attempt) };
      }),
    ),
    notices: dropRepeats([...result.notices, ...project.notices]),
  };
}

/** Trouble with skills becomes a notice: it must not hide the rest. */
async function surveyQuietly(project: Project, commit: string, fetch: boolean): Promise<Skill[]> {
  try {
    if (fetch) await fetchSkillRemotes(project);
    return await readSkills(project, commit);
  } catch (error) {
    if (!(error instanceof ForklineError)) throw error;
    project.notices.push({ code: error.code, message: `Skills are not shown. ${error.message}`, hints: error.hints });
    return [];
  }
}
