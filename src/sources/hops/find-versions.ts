import { findBase } from '../../plan/base.js';
import { readFolderContents } from '../../plan/folder-trees.js';
import { type BlakeRecord, findBlakeRecord } from '../../project/blake-record.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { type Project, readState } from '../../project/project.js';
import { listReleases, type Release } from '../../project/releases.js';
import { focusOnUpstream, readRemoteState } from '../../project/remote-state.js';
import { compareVersions } from '../../project/versions.js';
import { hasCommit, listRefs } from '../../system/git/history.js';
import { tagPrefix } from '../../system/git/remote.js';
import { findNewest, type Span } from './chain.js';
import { readHops } from './hop-files.js';
import { parseHopVersion } from './parse-hop.js';
import type { HopRequest } from './types.js';

export interface Versions {
  /** The version that hops have brought the fork up to. */
  reached?: string;
  /** The version that the fork has merged. */
  merged?: string;
  target?: string;
  /** The upstream commit that the fork has. */
  base?: string;
  /** True when the base is known only from the template record in a `.csproj`. */
  baseFromRecord: boolean;
  releases: Release[];
}

function readVersion(record: BlakeRecord | undefined): string | undefined {
  return record?.version ? parseHopVersion(record.version) : undefined;
}

export async function findVersions(project: Project, request: HopRequest, hops: Span[]): Promise<Versions> {
  const { repo } = project;
  const { ours, target } = request;
  const [state, releases, record, upstreamRecord] = await Promise.all([
    readRemoteState(project, ours),
    listReleases(project),
    readFolderContents(project, ours).then((tree) => findBlakeRecord(repo, tree)),
    findBlakeRecord(repo, target.commit),
  ]);
  const [tagged, base] = await Promise.all([
    (target.tag && parseHopVersion(target.tag)) || findTaggedVersion(project, target.commit, releases),
    request.base ?? findBase(repo, ours, target.commit, state).then((found) => found?.commit),
  ]);
  // A template without tags is at the version that its hops lead to.
  const versionOf = async (commit: string): Promise<string | undefined> => {
    const own = tagged
      ? [await findTaggedVersion(project, commit, releases)]
      : (await readHops(repo, [commit])).hops.map((hop) => hop.to);
    const oldest = tagged ? '0.0.0' : hops.map((hop) => hop.from).sort(compareVersions)[0];
    return findNewest([...own, readVersion(await findBlakeRecord(repo, commit))]) ?? oldest;
  };
  const merged = base && (await versionOf(base));

  // If upstream's own `.csproj` has the record, a merge updates it too, so it does not show which hops were applied.
  const isRecordFromUpstream = base !== undefined && upstreamRecord?.version !== undefined;
  let reached = findNewest([
    state.hops && parseHopVersion(state.hops.version),
    isRecordFromUpstream ? undefined : readVersion(record),
  ]);
  if (!reached && base) {
    const first = request.base ?? (await findFirstBase(project, request)) ?? base;
    reached = first === base ? merged : await versionOf(first);
  }
  const recorded = base ? undefined : await findRecordedCommit(project, record, releases);
  return {
    reached,
    merged,
    target: findNewest([readVersion(upstreamRecord), ...(tagged ? [tagged] : hops.map((hop) => hop.to))]),
    base: base ?? recorded,
    baseFromRecord: recorded !== undefined,
    releases,
  };
}

/** The newest release that an upstream commit holds. */
async function findTaggedVersion(
  { repo, upstream }: Project,
  commit: string,
  releases: Release[],
): Promise<string | undefined> {
  if (releases.length === 0) return undefined;
  const refs = await listRefs(repo, [tagPrefix(upstream.remote)], `--merged=${commit}`);
  const held = new Set(refs.map((ref) => ref.commit));
  return releases.findLast((release) => held.has(release.commit))?.version;
}

async function findRecordedCommit(
  { repo }: Project,
  record: BlakeRecord | undefined,
  releases: Release[],
): Promise<string | undefined> {
  const named =
    /^[0-9a-f]{7,64}$/i.test(record?.commit ?? '') && (await repo.objects.read(`${record?.commit}^{commit}`));
  return named ? named.oid : releases.find((release) => release.version === readVersion(record))?.commit;
}

/**
 * The base that the fork had when it started using forkline. Hops are counted from there, because a plain `git merge`
 * moves the base without applying them, and may have run without our hooks.
 */
async function findFirstBase(project: Project, { ours, target }: HopRequest): Promise<string | undefined> {
  const { repo, manifestFile } = project;
  // Where there are several templates, the manifest may be older than this one's record.
  if (project.manifest.upstreams) return findFirstRecordedBase(project, ours);
  const own = ['--first-parent', ours, `^${target.commit}`, '--'];
  const findFirstWith = async (path: string): Promise<string | undefined> => {
    if (!(await repo.objects.read(`${ours}:${path}`))) return undefined;
    const log = ['log', '--no-renames', '--no-follow', '--no-show-signature', '--no-textconv', '-s', '--format=%H'];
    const change = path === 'package.json' ? '-S"forkline"' : '--diff-filter=A';
    const added = (await repo.git.lines([...log, change, ...own, `:(top,literal)${path}`])).at(-1);
    // A file that came with the template has been there since the fork's first commit.
    return added ?? (await repo.git.lines(['rev-list', ...own])).at(-1);
  };
  for (const path of manifestFile ? [manifestFile, STATE_FILE] : [STATE_FILE]) {
    const commit = await findFirstWith(path);
    const base = commit && (await findBase(repo, commit, target.commit, await readState(repo, commit)));
    if (base) return base.commit;
  }
  return undefined;
}

async function findFirstRecordedBase(project: Project, ours: string): Promise<string | undefined> {
  const { repo } = project;
  for (const commit of await repo.git.lines(['rev-list', '--first-parent', '--reverse', ours, '--', STATE_FILE])) {
    const state = await readState(repo, commit).catch(() => undefined);
    const base = state && (await focusOnUpstream(project, state)).upstream?.commit;
    if (base && (await hasCommit(repo, base))) return base;
  }
  return undefined;
}
