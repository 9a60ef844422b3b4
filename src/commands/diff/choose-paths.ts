import { realpathSync } from 'node:fs';
import { isAbsolute, posix, relative } from 'node:path';
import { compileKey, type PathMatcher } from '../../project/manifest/globs.js';
import { refuse } from '../../system/errors.js';
import type { Repository } from '../../system/git/repository.js';
import { listTree } from '../../system/git/trees.js';
import { normalisePath } from '../../system/text/path-bytes.js';
import { findNearest } from '../../system/text/words.js';

/**
 * Matches a file, folder or glob as the user typed it: from `folder` as git would take it, else from the top.
 * A path that none of the trees has is refused, since "no changes" would be a false answer to a misspelling.
 */
export async function choosePaths(
  repo: Repository,
  request: { typed?: string; folder: string; trees: string[] },
): Promise<PathMatcher> {
  const { typed, folder, trees } = request;
  if (!typed) return () => true;
  const root = realpathSync(repo.root);
  const here = relative(root, realpathSync(folder));
  const inside = isAbsolute(typed) ? [relative(root, typed), relative(folder, typed)] : [];
  const keys = [...inside, `${here}/${typed}`, typed].map((key) => posix.normalize(normalisePath(key)));
  const listings = await Promise.all([...new Set(trees)].map((tree) => listTree(repo, tree)));
  const paths = [...new Set(listings.flat().map((entry) => entry.path))];
  for (const key of keys.map((one) => one.replace(/\/$/, ''))) {
    const matches = key === '.' ? () => true : compileKey(key);
    if (paths.some(matches)) return matches;
  }
  const name = posix.basename(normalisePath(typed)).toLowerCase();
  const namesakes = paths.filter((path) => posix.basename(path).toLowerCase() === name);
  const nearest = findNearest(normalisePath(typed), namesakes.length > 0 ? namesakes : paths);
  throw refuse(
    'unknown-path',
    `Neither this project nor upstream has "${typed}".`,
    ...(nearest ? [`Did you mean "${nearest}"?`] : []),
  );
}
