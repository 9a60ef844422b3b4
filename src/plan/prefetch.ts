import type { Sides } from '../engine/types.js';
import type { Project } from '../project/project.js';
import { fetchChangedFiles, isPartialClone } from '../system/git/partial-clone.js';
import { type Written, writeDrafts } from '../system/git/write-tree.js';
import { hasTransforms } from './upstream-tree.js';

/** In a partial clone, fetches in a few batches the files that a merge of these commits will read. */
export async function prefetchSides(project: Project, { base, ours, theirs }: Sides<string>): Promise<void> {
  const { repo } = project;
  if (!(await isPartialClone(repo))) return;
  // Transforms read all of upstream's files, and not only those that changed.
  if (hasTransforms(project)) {
    const [empty] = (await writeDrafts(repo, [{}])) as [Written];
    await fetchChangedFiles(repo, empty.tree, base);
  }
  await fetchChangedFiles(repo, base, theirs);
  await fetchChangedFiles(repo, base, ours);
}
