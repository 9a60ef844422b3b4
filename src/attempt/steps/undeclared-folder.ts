import type { Plan } from '../../plan/types.js';
import { findFurtherTemplate } from '../../project/folder.js';
import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { findMergeBases } from '../../system/git/history.js';
import { type Entry, listTree } from '../../system/git/trees.js';
import { quoteForShell } from '../../system/text/words.js';

/**
 * Refuses to merge upstream's root into this repository's root when upstream was added to a folder, and the manifest
 * does not say so. That merge would edit and delete the repository's own files wherever they share a name with
 * upstream's.
 */
export async function requireFolderDeclared({ repo, manifest, upstream }: Project, plan: Plan): Promise<void> {
  const { remote } = upstream;
  const isFirst = remote === (manifest.upstream?.remote ?? 'upstream');
  const declared = upstream.into ?? (isFirst ? manifest.upstream : findFurtherTemplate(manifest, remote))?.into;
  const folder = declared === undefined && findCommonestFolder(plan);
  if (!folder) return;
  const baseFiles = await listTree(repo, plan.trees.base);
  const ourPaths = new Set(plan.forkChanges.map(({ to }) => to?.path));
  const areMostInFolder = (files: Entry[]): boolean =>
    files.filter(({ path }) => ourPaths.has(`${folder}/${path}`)).length * 2 > files.length;
  if (!areMostInFolder(baseFiles)) return;

  // A fork that has only moved its files into a folder is different: its root is still upstream's root.
  const { ours, theirs } = plan.commits;
  const findCommit = (...filters: string[]): Promise<string> =>
    repo.git.text(['rev-list', '-1', ...filters, ours, `^${theirs}`, '--']);
  const addedBySubtree = await findCommit('--fixed-strings', `--grep=git-subtree-dir: ${folder}`);
  // So is a copy that moved its code into `src`, and left files such as package.json at the top.
  const addedByHand =
    (await findCommit('--max-parents=0')) &&
    ((await findMergeBases(repo, theirs, [ours])).length > 0 ||
      areMostInFolder(baseFiles.filter(({ path }) => !path.includes('/'))));
  if (!addedBySubtree && !addedByHand) return;
  throw refuse(
    'upstream-in-subtree',
    `Upstream's files are in ${folder}, and this update would change the files at the top of the repository. Nothing was changed.`,
    `Record the folder, and commit that: forkline init${isFirst ? '' : ` --upstream-remote ${remote}`} --into ${quoteForShell(folder)}`,
    'If the top of the repository is what follows upstream, use --into . instead.',
  );
}

/** The folder that the fork most often put in front of a path of upstream's, if it did so at all. */
function findCommonestFolder({ forkChanges }: Plan): string | undefined {
  const counts = new Map<string, number>();
  for (const { from, to } of forkChanges) {
    if (!from || !to?.path.endsWith(`/${from.path}`)) continue;
    const folder = to.path.slice(0, -from.path.length - 1);
    counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}
