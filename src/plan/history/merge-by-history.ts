import { mergeFile } from '../../engine/index.js';
import type { MergeInput, MergeResult, Sides } from '../../engine/types.js';
import { mapInBatches } from '../../system/batches.js';
import { isPartialClone } from '../../system/git/partial-clone.js';
import type { Repository } from '../../system/git/repository.js';
import { findNewerBases } from './newer-bases.js';
import { readRevisions, traceLineage } from './read-revisions.js';

/** A file that the engine could not settle from the merge's base. */
export interface OpenFile {
  input: MergeInput;
  blobs: { base: string | undefined; ours: string; theirs: string };
}

/**
 * After a cherry-pick in either direction, the merge's base is older than what the sides really share, and the shared
 * change conflicts with later edits to it. Gives, by path, the files that merge cleanly from a newer base.
 * Without `commits.ours` the fork's history is not read, and only a file that equals a version of upstream's has one.
 */
export async function mergeByHistory(
  repo: Repository,
  commits: Omit<Sides<string>, 'ours'> & { ours?: string },
  files: OpenFile[],
): Promise<Map<string, MergeResult>> {
  const results = new Map<string, MergeResult>();
  // A partial clone would fetch each old version with a connection of its own.
  if (files.length === 0 || (await isPartialClone(repo))) return results;
  const paths = files.map(({ input }) => input.path);
  const [ours, theirs] = await Promise.all([
    commits.ours ? readRevisions(repo, { tip: commits.ours, other: commits.theirs }, paths) : undefined,
    readRevisions(repo, { tip: commits.theirs, other: commits.ours ?? commits.base }, paths),
  ]);
  await mapInBatches(files, async ({ input, blobs }) => {
    const lineages = {
      ours: traceLineage((ours ?? theirs).get(input.path) ?? [], blobs.ours),
      theirs: traceLineage(theirs.get(input.path) ?? [], blobs.theirs),
    };
    const base = { commit: commits.base, blob: blobs.base };
    for (const { content, resolution } of await findNewerBases(repo, { input, base, lineages })) {
      const result = await mergeFile({ ...input, base: content }, { hadConflict: true });
      // Markers from another base would not match the three versions that git's index holds for the file.
      if (!result.clean || result.declined) continue;
      results.set(input.path, { ...result, resolutions: [resolution, ...result.resolutions] });
      return;
    }
  });
  return results;
}
