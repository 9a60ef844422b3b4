import { join } from 'node:path';
import { type Project, readState } from '../project/project.js';
import { findFollowedBranch } from '../project/upstream.js';
import { readCache, writeCache } from '../system/files/store.js';
import { describeGitFailure } from '../system/git/git.js';
import { hasCommit } from '../system/git/history.js';
import { traceRenames } from '../system/git/renames.js';
import type { Repository } from '../system/git/repository.js';
import { splitFields } from '../system/text/path-bytes.js';
import { findForbiddenPatterns } from './forbid.js';
import { findLeftoverMarkers } from './markers.js';
import { findLostPatterns, keyOf, listRequirements, type PreserveOptions } from './preserve.js';
import { snapshotTree } from './snapshots.js';
import type { Snapshot, Violation } from './types.js';

export interface TreeCheck extends Pick<PreserveOptions, 'renames' | 'foundIn'> {
  snapshot: Snapshot;
  /** Files to search before the others. Default: those that `commit` changed since its base. */
  likely?: string[];
  /** The commit whose history shows where files moved. Missing in a repository without commits. */
  commit?: string;
  /** The files to search for markers. */
  markerPaths: Promise<string[]> | string[];
  /** Trees, besides upstream's, whose own markers are meant to be there. */
  trusted?: string[];
}

/** Looks for lost patterns, forbidden ones and leftover markers. `check`, pre-push and every merge use this. */
export async function checkTree(project: Project, check: TreeCheck): Promise<Violation[]> {
  const { snapshot, commit } = check;
  const findMarkers = async (): Promise<Violation[]> =>
    findLeftoverMarkers(snapshot, project.manifest, {
      paths: await check.markerPaths,
      listTrusted: async () =>
        [...(check.trusted ?? []), ...(await listUpstreamCommits(project, commit))].map((tree) =>
          snapshotTree(project.repo, tree),
        ),
    });
  return (await Promise.all([checkPatterns(project, check), findMarkers()])).flat();
}

/** Remembers the file that held each pattern, so that the next check reads only those files. */
async function checkPatterns(project: Project, check: TreeCheck): Promise<Violation[]> {
  const { repo, manifest, rules } = project;
  const { snapshot, commit, renames, likely } = check;
  const cache = join(repo.dataDir, 'witnesses.json');
  const keys = listRequirements(manifest, rules)
    .filter(({ rule }) => !rule || rule.glob)
    .map(keyOf);
  const known = readCache<Record<string, string>>(cache) ?? {};
  const foundIn = check.foundIn ?? new Map<string, string>();
  for (const [key, path] of Object.entries(known)) foundIn.set(key, path);
  const trace = commit ? (paths: string[]) => traceRenames(repo, commit, paths) : undefined;
  const listLikely = (): Promise<string[]> | string[] => likely ?? (commit ? listOwnChanges(project, commit) : []);
  const [lost, forbidden] = await Promise.all([
    findLostPatterns(snapshot, manifest, { rules, renames, listLikely, foundIn, trace }),
    findForbiddenPatterns(snapshot, manifest, { rules, renames, trace }),
  ]);
  if (keys.some((key) => foundIn.get(key) !== known[key])) {
    writeCache(cache, Object.fromEntries(keys.map((key) => [key, foundIn.get(key)])));
  }
  if (lost.length === 0 || !commit) return [...lost, ...forbidden];
  // This needs the parsers, which a check that passes should not pay to load.
  const { locateMovedPatterns } = await import('./moved-patterns.js');
  return [...(await locateMovedPatterns(project, snapshot, commit, lost)), ...forbidden];
}

/** The files that differ from upstream as the fork last took it. They only speed up a search, so any failure gives an empty list. */
async function listOwnChanges(project: Project, commit: string): Promise<string[]> {
  const [state, tip] = await Promise.all([
    readState(project.repo, commit).catch(() => undefined),
    findFollowedBranch(project),
  ]);
  const base = state?.upstream ? [state.upstream.commit] : tip && ['--merge-base', tip.commit];
  const args = ['diff-tree', '-r', '-z', '--name-only', '--no-renames', '--diff-filter=d'];
  return base ? splitFields((await project.repo.git.attempt([...args, ...base, commit, '--'])).stdout) : [];
}

/** Upstream as the fork last took it, and as it is now. */
async function listUpstreamCommits(project: Project, commit: string | undefined): Promise<string[]> {
  const { repo } = project;
  const state = commit ? await readState(repo, commit) : undefined;
  const tip = (await findFollowedBranch(project))?.commit;
  const base = tip && commit && (await repo.git.ask(['merge-base', tip, commit]));
  const skills = Object.values(state?.skills ?? {}).map((skill) => skill.commit);
  const candidates = [...new Set([state?.upstream?.commit, base, tip, ...skills])].filter((oid): oid is string =>
    Boolean(oid),
  );
  const present = await Promise.all(candidates.map((oid) => hasCommit(repo, oid)));
  return candidates.filter((_, i) => present[i]);
}

/** The files of a commit, or of the work tree, that may hold markers. git finds them without sending their contents. */
export async function listMarkerSuspects(repo: Repository, commit: string | undefined): Promise<string[]> {
  const args = [
    'grep',
    '--no-color',
    '--no-recurse-submodules',
    '--no-textconv',
    '-l',
    '-z',
    '-F',
    '-e',
    '<<<<<<<',
    '-e',
    '>>>>>>>',
  ];
  const result = await repo.git.attempt([...args, ...(commit ? [commit] : []), '--']);
  if (result.status > 1) throw describeGitFailure(args, result);
  return [...new Set(splitFields(result.stdout))].map((name) => (commit ? name.slice(commit.length + 1) : name));
}
