import { type ForklineError, messageOf, refuse } from '../system/errors.js';
import { isAncestor, isShallow, listRefs, type Ref, resolveCommit } from '../system/git/history.js';
import {
  addRemote,
  askDefaultBranch,
  branchPrefix,
  deepen,
  fetchRemote,
  readRemoteUrl,
  runOnRemote,
  tagPrefix,
} from '../system/git/remote.js';
import { askIfMeant, listSome, shortId } from '../system/text/words.js';
import { recordCheck } from './last-check.js';
import type { Project } from './project.js';
import { findRelease, listReleases } from './releases.js';

/** An upstream commit to take. */
export interface Target {
  commit: string;
  /** For people: `upstream/main`, `upstream v2.1.0`. */
  label: string;
  /** The branch that the fork follows, when the commit is on it. */
  branch?: string;
  tag?: string;
}

/** Adds the remote from the manifest when this clone lacks it, as every fresh clone does. */
export async function ensureRemote({ repo, upstream }: Project): Promise<boolean> {
  if (await readRemoteUrl(repo, upstream.remote)) return true;
  if (upstream.url) await addRemote(repo, upstream.remote, upstream.url);
  return upstream.url !== undefined;
}

function describeMissingRemote(project: Project): ForklineError {
  return refuse(
    'no-upstream',
    `This clone has no remote called "${project.upstream.remote}".`,
    'forkline init <url>',
    'For a template that has no repository: forkline upgrade --from-dir <release>',
  );
}

/** `relearn` asks for the default branch even when this clone remembers one. */
export async function fetchUpstream(project: Project, { relearn = false } = {}): Promise<void> {
  const { repo, upstream } = project;
  if (!(await ensureRemote(project))) throw describeMissingRemote(project);
  project.progress(`Fetching ${upstream.remote}`);
  await fetchRemote(repo, upstream.remote).catch((error) => fetchInFull(project, error));
  recordCheck(repo, upstream.remote);
  if (isShallow(repo)) {
    project.progress('Deepening this shallow clone');
    await deepen(repo, [project.target.remote ?? 'origin', upstream.remote]);
  }
  if (!upstream.branch && (relearn || !(await findFollowedBranch(project)))) await learnDefaultBranch(project);
}

/**
 * A server assumes that a clone which has a commit also has its files, and does not send them. In a partial clone
 * that is false and the fetch fails, so we ask for everything again.
 */
async function fetchInFull({ repo, upstream }: Project, error: unknown): Promise<void> {
  if (!/missing (blob|tree) object|did not send all necessary|unresolved delta/.test(messageOf(error))) throw error;
  const flags = [
    '--quiet',
    '--refetch',
    '--no-tags',
    '--no-recurse-submodules',
    '--no-write-fetch-head',
    '--no-auto-gc',
  ];
  await runOnRemote(repo, ['fetch', ...flags, '--', upstream.remote]);
  await fetchRemote(repo, upstream.remote);
}

/** Asks the remote for its default branch, and remembers it as git does. */
export async function learnDefaultBranch({ repo, upstream }: Project): Promise<string | undefined> {
  const branch = await askDefaultBranch(repo, upstream.remote);
  const prefix = branchPrefix(upstream.remote);
  if (branch) await repo.git.run(['symbolic-ref', `${prefix}HEAD`, prefix + branch]);
  return branch;
}

/** The tip of the branch that the fork follows, as last fetched. */
export async function findFollowedBranch({
  repo,
  upstream,
}: Project): Promise<Required<Omit<Target, 'tag'>> | undefined> {
  const prefix = branchPrefix(upstream.remote);
  if (upstream.branch) {
    const commit = await resolveCommit(repo, prefix + upstream.branch);
    return commit ? { commit, label: `${upstream.remote}/${upstream.branch}`, branch: upstream.branch } : undefined;
  }
  const names = ['HEAD', 'main', 'master'].map((name) => prefix + name);
  const refs = await listRefs(repo, names);
  const ref = names.map((name) => refs.find((candidate) => candidate.name === name)).find(Boolean);
  const branch = ref && (ref.target ?? ref.name).slice(prefix.length);
  return ref && branch ? { commit: ref.commit, label: `${upstream.remote}/${branch}`, branch } : undefined;
}

/** What `upgrade` takes: `to`, else the newest release when the fork tracks tags, else the followed branch. */
export async function resolveTarget(project: Project, request: { to?: string; fetched: boolean }): Promise<Target> {
  const followed = await findFollowedBranch(project);
  const to = request.to ?? (project.manifest.track === 'tags' ? await findNewestRelease(project) : undefined);
  if (to === undefined) {
    if (followed) return followed;
    throw await describeMissingBranch(project, request.fetched);
  }
  const target = await resolveName(project, to);
  const onBranch = followed && (await isAncestor(project.repo, target.commit, followed.commit));
  return onBranch ? { ...target, branch: followed.branch } : target;
}

async function findNewestRelease(project: Project): Promise<string> {
  const newest = (await listReleases(project)).filter((release) => release.stable).at(-1);
  if (newest) return newest.tag;
  throw refuse(
    'no-releases',
    `The manifest tracks tags, but "${project.upstream.remote}" has no stable release tag such as v1.2.3.`,
    'Remove "track" from the manifest, or name a commit with --to.',
  );
}

/** Upstream's names win: `v2` is upstream's tag even when the fork has one of its own. */
async function resolveName(project: Project, name: string): Promise<Target> {
  const { repo, upstream } = project;
  const [tags, branches] = [tagPrefix(upstream.remote), branchPrefix(upstream.remote)];
  const refs = await listRefs(repo, [tags, branches]);
  const short = name.replace(/^refs\/(tags|heads|remotes)\//, '');
  const find = (...names: string[]): Ref | undefined => refs.find((ref) => names.includes(ref.name));
  const tag = find(tags + short);
  if (tag) return { commit: tag.commit, label: `${upstream.remote} ${short}`, tag: short };
  const branch = find(branches + short, `refs/remotes/${short}`);
  if (branch) return { commit: branch.commit, label: branch.name.slice('refs/remotes/'.length) };

  const release = await findRelease(project, short);
  if (release) return { commit: release.commit, label: `${upstream.remote} ${release.tag}`, tag: release.tag };

  const [, stem = '', suffix = ''] = /^([^~^]*)(.*)$/.exec(short) ?? [];
  const commit = await resolveCommit(repo, (find(tags + stem, branches + stem)?.name ?? stem) + suffix);
  if (commit && (await listRefs(repo, [tags, branches], `--contains=${commit}`, '--count=1')).length > 0) {
    return { commit, label: `${upstream.remote} ${shortId(commit)}` };
  }
  const known = refs.map((ref) => ref.name.slice(ref.name.startsWith(tags) ? tags.length : branches.length));
  const nearest = askIfMeant(short, known).trim();
  throw refuse(
    'unknown-target',
    `"${name}" is not a branch, tag or commit of "${upstream.remote}". Nothing was changed.`,
    ...(nearest ? [nearest] : []),
    `git ls-remote ${upstream.remote}`,
  );
}

async function describeMissingBranch(project: Project, fetched: boolean): Promise<ForklineError> {
  const { repo, upstream } = project;
  const prefix = branchPrefix(upstream.remote);
  const branches = (await listRefs(repo, [prefix])).map((ref) => ref.name.slice(prefix.length));
  if (!fetched) {
    if (!upstream.url && !(await readRemoteUrl(repo, upstream.remote))) return describeMissingRemote(project);
    const name = `${upstream.remote}/${upstream.branch ?? 'HEAD'}`;
    return refuse('not-fetched', `${name} has not been fetched.`, 'Run this again without --no-fetch.');
  }
  const now = await askDefaultBranch(repo, upstream.remote);
  const state = now ? `its default branch is now "${now}"` : `it has ${listSome(branches) || 'no branches'}`;
  return refuse(
    'upstream-branch-missing',
    `"${upstream.remote}" has no branch "${upstream.branch ?? 'HEAD'}". It was renamed or deleted; ${state}.`,
    `Set upstream.branch to "${now ?? '<branch>'}" in ${project.manifestFile ?? 'forkline.json'}, and commit it.`,
  );
}
