import type { Work } from '../../attempt/work.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import { compileKeys } from '../../project/manifest/globs.js';
import type { Target } from '../../project/upstream.js';
import { listTree } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';

/** A misspelt `--exclude` lets in the very files that the user meant to keep out. */
export async function noticeIdleExcludes(
  { project, branch }: Work,
  target: Target,
  globs: string[],
): Promise<Notice[]> {
  if (globs.length === 0) return [];
  const trees = [branch.commit, await readUpstreamTree(project, target.commit)];
  const paths = (await Promise.all(trees.map((tree) => listTree(project.repo, tree)))).flat().map(({ path }) => path);
  return globs
    .filter((glob) => !paths.some(compileKeys([glob])))
    .map((glob) => ({
      code: 'exclude-unmatched',
      message: `--exclude "${glob}" matches none of your files or upstream's, so it left nothing out.`,
      hints: ['Paths start at the top of the repository; use **/ to match at any depth.'],
    }));
}
