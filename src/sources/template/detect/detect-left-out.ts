import { posix } from 'node:path';
import { isWholeFeature } from '../../../plan/removed/removed-folders.js';
import type { Transformer } from '../../../plan/transforms/transformer.js';
import { isGlob } from '../../../project/manifest/globs.js';
import { isOwnFile } from '../../../project/manifest/own-files.js';
import type { Entry } from '../../../system/git/trees.js';
import { listParents } from '../../../system/text/path-bytes.js';

/**
 * Finds upstream's folders that the project left out entirely. A moved folder does not count, since merges follow
 * moves.
 */
export function detectLeftOut(theirs: Entry[], ours: Entry[], transformer: Transformer): string[] {
  const folders = new Set(ours.flatMap(({ path }) => listParents(path)));
  const upstreamPaths = new Set(theirs.flatMap(({ path }) => [path, transformer.path(path)]));
  const added = ours.filter(({ path }) => !upstreamPaths.has(path));
  const elsewhere = new Set(added.flatMap(({ path, oid }) => [oid, posix.basename(path)]));
  const isMoved = ({ path, oid }: Entry): boolean =>
    elsewhere.has(oid) || elsewhere.has(posix.basename(transformer.path(path)));

  const gone = new Map<string, Entry[]>();
  for (const entry of theirs.filter(({ path }) => !isOwnFile(path) && !transformer.excludes(path))) {
    const folder = listParents(entry.path).find((one) => !folders.has(one) && !folders.has(transformer.path(one)));
    if (folder === undefined) continue;
    const members = gone.get(folder) ?? [];
    members.push(entry);
    gone.set(folder, members);
  }
  return [...gone].flatMap(([folder, entries]) => {
    const whole = isWholeFeature(folder, entries.length);
    const moved = entries.filter(isMoved).length * 2 >= entries.length;
    return whole && !moved && !isGlob(folder) && !folder.includes('\\') ? [folder] : [];
  });
}
