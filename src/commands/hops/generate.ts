import { join } from 'node:path';
import type { CommonOptions } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';
import { listOwnReleases, type Release } from '../../project/releases.js';
import { isBefore } from '../../sources/hops/chain.js';
import { draftOperations, type Omission } from '../../sources/hops/draft-hop.js';
import { HOP_FOLDERS } from '../../sources/hops/folders.js';
import { parseHopVersion } from '../../sources/hops/parse-hop.js';
import type { Hop } from '../../sources/hops/schema.js';
import { refuse } from '../../system/errors.js';
import { statIfPresent, writeJson } from '../../system/files/store.js';
import { findBlockingParent } from '../../system/files/work-tree.js';
import { resolveCommit } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listSome } from '../../system/text/words.js';

export interface GenerateHopOptions extends CommonOptions {
  /** Version tags of this repository, with or without their `v`. */
  from: string;
  to: string;
  /** Only these paths and globs. Default: all that changed. */
  paths?: string[];
  /** Return the draft, and write no file. */
  dryRun?: boolean;
  /** Overwrite an earlier draft. */
  force?: boolean;
}

export interface GeneratedHop {
  hop: Hop;
  /** Where the hop belongs, from the top of the repository. */
  file: string;
  written: boolean;
  /** Changes that cannot be written as an operation of a hop. */
  leftOut: Omission[];
}

/** For a template's author: drafts the hop between two of its releases. */
export async function generateHop(options: GenerateHopOptions): Promise<GeneratedHop> {
  const repo = await openRepositoryFor(options);
  const releases = await listOwnReleases(repo);
  const from = await requireRelease(repo, releases, options.from);
  const to = await requireRelease(repo, releases, options.to);
  if (!isBefore(from.version, to.version)) {
    const message = `A hop leads forward, and ${to.tag} is not later than ${from.tag}.`;
    throw refuse('bad-hop-range', message, 'Name the older release first.');
  }
  const { ops, leftOut } = await draftOperations(repo, { from: from.commit, to: to.commit }, options.paths);
  const hop = { from: from.version, to: to.version, ops };
  const folder = HOP_FOLDERS.find((name) => statIfPresent(join(repo.root, name))) ?? HOP_FOLDERS[0];
  const file = `${folder}/${hop.from}-to-${hop.to}.json`;
  if (options.dryRun) return { hop, file, written: false, leftOut };

  const blocker = repo.bare
    ? 'this repository is bare'
    : findBlockingParent(repo.root, file)?.concat(' is not a folder');
  if (blocker) throw refuse('cannot-write-hop', `${file} cannot be written: ${blocker}.`, 'Print it with --dry-run.');
  if (statIfPresent(join(repo.root, file)) && !options.force) {
    const hint = 'Print the new draft with --dry-run, or overwrite the file with --force.';
    throw refuse('hop-exists', `${file} is already there, and is untouched.`, hint);
  }
  writeJson(join(repo.root, file), hop);
  return { hop, file, written: true, leftOut };
}

async function requireRelease(repo: Repository, releases: Release[], name: string): Promise<Release> {
  const version = parseHopVersion(name);
  const release = releases.find(({ tag }) => tag === name) ?? releases.find((one) => one.version === version);
  if (release) return release;
  const known = listSome(releases.map(({ tag }) => tag).reverse());
  throw refuse(
    'unknown-release',
    `"${name}" is not a version tag of this repository. ${known ? `It has ${known}.` : 'It has none.'}`,
    (await resolveCommit(repo, name))
      ? `Tag it first: git tag v<version> ${name}`
      : 'Tag a release with `git tag v1.2.0`.',
  );
}
