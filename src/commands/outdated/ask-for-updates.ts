import { readLastCheck } from '../../project/last-check.js';
import { tryToFetch } from '../../project/offline.js';
import type { CommonOptions } from '../../project/options.js';
import type { Branch, Project } from '../../project/project.js';
import { ensureRemote } from '../../project/upstream.js';
import type { OutdatedResult } from '../../report/views.js';
import { fetchSkillRemotes } from '../../sources/skills/branches.js';
import { ForklineError, refuse } from '../../system/errors.js';
import { ImpatientGit } from '../../system/git/impatient-git.js';
import { openForViewing, requireUpstreamRemote } from '../shared/open-for-viewing.js';
import { askForGlobalFolder, askForLatest, findPackageUpdates, type PackageAnswer } from './package-updates.js';
import { findSkillUpdates, findUpstreamUpdates } from './updates.js';

/** The record of one fetch: when it ran, what failed, and the newest version of each watched package. */
export interface Inquiry {
  at: string;
  ended?: boolean;
  /** Why upstream could not be fetched. */
  failure?: string;
  /** Why other remotes that hold skills could not be fetched. */
  skillFailures?: string[];
  packages?: PackageAnswer[];
  /** Where npm keeps global packages. */
  globalFolder?: string;
}

export interface Answer extends Pick<OutdatedResult, 'status' | 'updates' | 'unknown'> {
  /** False when the answer could change although no ref does. */
  lasting: boolean;
}

/** `outdated` runs unattended, so it must end even if the network never answers. */
const TIMEOUT_MS = 60_000;

export async function openForAsking(
  options: CommonOptions,
  fetching: boolean,
): Promise<{ project: Project; branch: Branch }> {
  const { project, branch } = await openForViewing(options);
  await requireUpstreamRemote(project, branch);
  if (fetching && !(await ensureRemote(project)))
    throw refuse('no-upstream', `This clone has no remote called "${project.upstream.remote}".`, 'forkline init <url>');
  return { project, branch };
}

export async function inquire(project: Project): Promise<Inquiry> {
  const at = new Date().toISOString();
  const repo = { ...project.repo, git: new ImpatientGit(project.repo.git, TIMEOUT_MS) };
  const quiet: Project = { ...project, repo, notices: [], progress: () => {} };
  const fetchAll = async (): Promise<string | undefined> => {
    const failure = await tryToFetch(quiet);
    if (!failure) await fetchSkillRemotes(quiet);
    return failure?.message;
  };
  const [failure, packages, globalFolder] = await Promise.all([
    fetchAll(),
    askForLatest(project),
    askForGlobalFolder(project),
  ]);
  return {
    at,
    ended: true,
    failure,
    skillFailures: quiet.notices.map(({ message }) => message),
    packages,
    globalFolder,
  };
}

/** Compares the fork with what was fetched. Uses no network. */
export async function workOutAnswer(
  { project, branch }: { project: Project; branch: Branch },
  inquiry: Inquiry,
  options: { commits?: boolean },
): Promise<Answer> {
  const { remote } = project.upstream;
  const fetchedSince = (readLastCheck(project.repo, remote) ?? '') > inquiry.at;
  const lastFailure = inquiry.ended ? inquiry.failure : 'A check is under way, or was interrupted.';
  let failure = fetchedSince ? undefined : lastFailure;
  const ours = branch.commit;
  const [fetched, packages] = await Promise.all([
    Promise.all([findUpstreamUpdates(project, ours, options), findSkillUpdates(project, ours)]).catch((error) => {
      if (!(error instanceof ForklineError)) throw error;
      failure ??= [error.message, ...error.hints].join(' ');
      return [];
    }),
    findPackageUpdates(project, ours, inquiry),
  ]);
  const updates = [...fetched.flat(), ...packages.updates];
  const unknown = [
    ...(failure ? [{ name: remote, reason: failure }] : []),
    ...(inquiry.skillFailures ?? []).map((reason) => ({ name: 'skills', reason })),
    ...packages.unknown,
  ];
  let status: Answer['status'] = unknown.length > 0 ? 'unknown' : 'up-to-date';
  if (!failure && updates.length > 0) status = 'outdated';
  return {
    status,
    updates,
    unknown,
    // Updating a global package moves no ref.
    lasting:
      !failure &&
      !project.manifest.outdated?.globalPackages?.length &&
      !project.notices.some(({ code }) => code === 'manifest-uncommitted'),
  };
}
