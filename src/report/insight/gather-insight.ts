import { listTakenCommits } from '../../plan/base.js';
import { listSkippedCommits } from '../../plan/picks/skipped-commits.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { readStandingState } from '../../sources/template/standing-state.js';
import { countCommits } from '../../system/git/history.js';
import { readChangelog } from './changelog.js';
import { groupCommits, listCommits } from './commits.js';
import { type PlannedWork, rateFiles } from './rate-files.js';
import { rateUpdate } from './risk.js';
import type { Insight } from './types.js';

export interface InsightRequest extends PlannedWork {
  /** The fork's commit before the work. */
  ours: string;
  /** The upstream commits being taken. */
  tips: string[];
}

/** Works out what an update means for the fork: its risk, its commits, and what it brings. It changes nothing. */
export async function gatherInsight(project: Project, request: InsightRequest): Promise<Insight> {
  const { repo } = project;
  const { ours, tips, plans } = request;
  // With a plan, read the committed state. The state file on disk may have changed since, if the plan was promoted.
  const state = await (plans.length === 0 && tips[0]
    ? readStandingState(project, ours, tips[0])
    : readRemoteState(project, ours));
  const taken = await listTakenCommits(repo, ours, state);
  const known = [...taken, ...plans.slice(0, 1).map((plan) => plan.commits.base)];
  const [rated, incoming, ahead, changelog, skipped] = await Promise.all([
    rateFiles(project, request),
    tips.length > 0 ? listCommits(repo, tips, known) : { total: 0, commits: [] },
    countCommits(repo, ours, tips),
    readChangelog(repo, request.files),
    listSkippedCommits(repo, state.skips),
  ]);
  const commits = groupCommits(
    incoming.commits.map((commit) => (skipped.has(commit.id) ? { ...commit, skipped: true } : commit)),
  );
  const breaking = commits.breaking.filter((commit) => !commit.skipped);
  const risk = rateUpdate({ files: rated.files, commits: { ...commits, breaking } }, request);
  return { ahead, behind: incoming.total, risk, commits, changelog, ...rated };
}
