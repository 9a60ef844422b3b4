import { join } from 'node:path';
import type { UpstreamRequest } from '../../plan/plan-upstream.js';
import type { Project } from '../../project/project.js';
import { listSkillSources, readFetchedUrl } from '../../project/remotes.js';
import { findFollowedBranch } from '../../project/upstream.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { isAncestor, listRefs, type Ref, resolveCommit } from '../../system/git/history.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import { shortId } from '../../system/text/words.js';

/** A `git merge`, as its hooks see it. */
export interface Heads {
  ours: string;
  theirs: string;
  /** What the user called the incoming side. */
  name?: string;
}

export type Incoming = Pick<UpstreamRequest, 'target' | 'record' | 'base' | 'rules'>;

/**
 * Says how to plan the merge, or returns undefined if the incoming commit is not upstream's. A branch of the fork's
 * that merely contains upstream commits does not count.
 */
export async function identifyIncoming(project: Project, heads: Heads): Promise<Incoming | undefined> {
  const { repo, upstream } = project;
  const { theirs: commit, name } = heads;
  const followed = await findFollowedBranch(project);
  const unnamedTarget = { commit, label: `${upstream.remote} ${shortId(commit)}` };
  if (followed && (await isAncestor(repo, commit, followed.commit))) {
    return { target: commit === followed.commit ? followed : { ...unnamedTarget, branch: followed.branch } };
  }

  // On a remote other than upstream, only skill branches count. It may be the fork's own remote, with teammates'
  // branches on it.
  const skills = listSkillSources(project).map(({ remote, prefix }) => branchPrefix(remote) + prefix);
  const prefixes = [tagPrefix(upstream.remote), branchPrefix(upstream.remote), ...skills];
  const folders = prefixes.map((prefix) => prefix.replace(/[^/]*$/, ''));
  const isUnder = (starts: string[]) => (ref: Ref) => starts.some((start) => ref.name.startsWith(start));
  const refs = (await listRefs(repo, folders, `--contains=${commit}`)).filter(isUnder(prefixes));
  const isFromUpstream =
    refs.length > 0 ? !(await isForkBranch(project, name, prefixes)) : await wasJustFetched(project, commit);
  if (!isFromUpstream) return undefined;
  if (followed && refs.some(isUnder(skills))) {
    const skill = await (await import('../../sources/skills/incoming.js')).requestIncomingSkill(project, heads);
    if (skill) return skill;
  }
  const label = refs
    .find((ref) => ref.commit === commit && ref.name.startsWith('refs/remotes/'))
    ?.name.slice('refs/remotes/'.length);
  const target = { ...unnamedTarget, ...(label && { label }) };
  // A side branch of upstream's obeys the rules, but does not move the base.
  return label ? { target, record: (state) => state } : { target };
}

/**
 * Whether the user named one of the fork's own branches. A teammate's commit may also be on upstream, for a pull
 * request, so only the name tells which was meant.
 */
async function isForkBranch({ repo }: Project, name: string | undefined, upstreamPrefixes: string[]): Promise<boolean> {
  if (!name) return false;
  const ref = (
    await repo.git.attempt(['rev-parse', '--symbolic-full-name', '--verify', '--quiet', '--end-of-options', name])
  ).stdout.toString('utf8');
  return /^refs\/(heads|remotes)\//.test(ref) && !upstreamPrefixes.some((prefix) => ref.startsWith(prefix));
}

/** Looks in FETCH_HEAD, because `git pull <url>` and `git pull upstream <tag>` update none of upstream's refs. */
async function wasJustFetched(project: Project, commit: string): Promise<boolean> {
  const [line = ''] = (readTextIfPresent(join(project.repo.gitDir, 'FETCH_HEAD')) ?? '').split('\n');
  const url = await readFetchedUrl(project);
  if (!url || !(line.endsWith(` of ${url}`) || line.endsWith(`\t${url}`))) return false;
  return (await resolveCommit(project.repo, line.split('\t')[0] ?? '')) === commit;
}
