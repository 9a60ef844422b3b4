import type { FsClient } from 'isomorphic-git';
import { findForbiddenPatterns } from '../audit/forbid.js';
import { findLeftoverMarkers } from '../audit/markers.js';
import { countPatterns, findLostPatterns } from '../audit/preserve.js';
import { type CheckReport, NO_MANIFEST, type Snapshot } from '../audit/types.js';
import { type LoadedManifest, loadManifest, type ReadFile } from '../project/manifest/load.js';
import { STATE_FILE } from '../project/manifest/own-files.js';
import { parseState } from '../project/manifest/state.js';
import { refuse } from '../system/errors.js';

export type GitFs = FsClient;

export interface IsomorphicCheckOptions {
  /** Any file system that isomorphic-git takes. */
  fs: GitFs;
  /** The work tree. Not needed when `gitdir` is given. */
  dir?: string;
  gitdir?: string;
  /** A branch, tag or commit id, with any `~n` or `^n` after it. Default: `HEAD`. */
  ref?: string;
  /** isomorphic-git's cache, to share with other calls. */
  cache?: object;
}

type IsomorphicGit = typeof import('isomorphic-git');

interface Reader {
  git: IsomorphicGit;
  at: { fs: GitFs; gitdir: string; cache: object };
}

/** `forkline check --ref` without a git binary. It does not follow files that were renamed since their rule was written. */
export function check(options: IsomorphicCheckOptions): Promise<CheckReport> {
  return checkUnder(loadManifest, options);
}

/** As `check`, under the manifest that `load` gives. `read` reads the files of the commit that is checked. */
export async function checkUnder(
  load: (read: ReadFile, commit: string) => Promise<LoadedManifest | undefined>,
  options: IsomorphicCheckOptions,
): Promise<CheckReport> {
  const { fs, dir = '.', gitdir = `${dir}/.git`, ref = 'HEAD', cache = {} } = options;
  const reader = { git: await import('isomorphic-git'), at: { fs, gitdir, cache } };
  const commit = await findCommit(reader, ref);
  if (!commit)
    throw refuse('unknown-ref', `"${ref}" is not a commit of ${gitdir}.`, 'Name a branch, a tag or a commit id.');
  const snapshot = await snapshotCommit(reader, commit);
  const loaded = await load(snapshot.read, commit);
  const manifest = loaded?.manifest ?? {};

  const listTrusted = async (): Promise<Snapshot[]> => {
    const { remote = 'upstream', branch = 'HEAD' } = manifest.upstream ?? {};
    const names = [parseState(await snapshot.read(STATE_FILE)).upstream?.commit, `refs/remotes/${remote}/${branch}`];
    const commits = await Promise.all(names.map((name) => name && findCommit(reader, name)));
    return Promise.all(commits.flatMap((oid) => (oid ? snapshotCommit(reader, oid) : [])));
  };
  const violations = [
    ...(await findLostPatterns(snapshot, manifest)),
    ...(await findForbiddenPatterns(snapshot, manifest)),
    ...(await findLeftoverMarkers(snapshot, manifest, { paths: await snapshot.list(), listTrusted })),
  ];
  const patterns = countPatterns(manifest);
  return { ok: violations.length === 0, commit, patterns, violations, notices: loaded ? [] : [NO_MANIFEST] };
}

async function findCommit({ git, at }: Reader, ref: string): Promise<string | undefined> {
  const [, name = '', suffix = ''] = /^(.*?)((?:[~^]\d*)*)$/s.exec(ref) ?? [];
  try {
    const oid = await git.resolveRef({ ...at, ref: name }).catch(() => git.expandOid({ ...at, oid: name }));
    let current = await git.readCommit({ ...at, oid });
    for (const [, operator, digits] of suffix.matchAll(/([~^])(\d*)/g)) {
      const number = digits ? Number(digits) : 1;
      // `~n` goes back n first parents. `^n` takes one step, to the nth parent, and `^0` stays put.
      const steps = operator === '~' ? number : Math.min(number, 1);
      const parent = operator === '~' ? 0 : number - 1;
      for (let step = 0; step < steps; step++)
        current = await git.readCommit({ ...at, oid: current.commit.parent[parent] ?? '' });
    }
    return current.oid;
  } catch {
    return undefined;
  }
}

async function snapshotCommit({ git, at }: Reader, commit: string): Promise<Snapshot> {
  const blobs = new Map<string, string>();
  const walk = async (oid: string, prefix: string): Promise<void> => {
    for (const entry of (await git.readTree({ ...at, oid })).tree) {
      if (entry.type === 'tree') await walk(entry.oid, `${prefix}${entry.path}/`);
      else if (entry.type === 'blob') blobs.set(prefix + entry.path, entry.oid);
    }
  };
  await walk(commit, '');
  return {
    list: async () => [...blobs.keys()],
    async read(path) {
      const oid = blobs.get(path);
      return oid ? (await git.readBlob({ ...at, oid })).blob : undefined;
    },
  };
}
