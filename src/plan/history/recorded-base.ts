import type { MergeResult } from '../../engine/types.js';
import { toForkPath, toUpstreamPath } from '../../project/folder.js';
import type { Repository } from '../../system/git/repository.js';
import { mergeByHistory, type OpenFile } from './merge-by-history.js';

/** Upstream's commits in a merge whose base git would not choose by itself, as in a template copy. */
export interface UpstreamSpan {
  base: string;
  theirs: string;
  /** The paths that have an older base than the rest, each with its commit. */
  deferred: Record<string, string>;
  /** The template's folder. */
  into?: string;
}

/**
 * Settles the files that the fork copied from a later version of upstream's. The fork's own history is of no use here,
 * because nothing says which of its commits came after the base.
 */
export async function mergeLaterCopies(
  repo: Repository,
  { base, theirs, deferred, into }: UpstreamSpan,
  files: OpenFile[],
): Promise<Map<string, MergeResult>> {
  const olderBases = new Map(Object.entries(deferred));
  const findBase = ({ input }: OpenFile): string => olderBases.get(input.path) ?? base;
  const results = new Map<string, MergeResult>();
  for (const commit of new Set(files.map(findBase))) {
    const group = files
      .filter((file) => findBase(file) === commit)
      .map(({ input, blobs }) => ({ input: { ...input, path: toUpstreamPath(into, input.path) }, blobs }));
    for (const [path, result] of await mergeByHistory(repo, { base: commit, theirs }, group))
      results.set(toForkPath(into, path), result);
  }
  return results;
}
