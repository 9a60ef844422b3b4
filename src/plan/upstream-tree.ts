import type { Project } from '../project/project.js';
import { treeOf } from '../system/git/history.js';
import type { Transformer } from './transforms/transformer.js';

export function hasTransforms({ manifest }: Pick<Project, 'manifest'>): boolean {
  return Object.values(manifest.transforms ?? {}).some((setting) => Object.keys(setting ?? {}).length > 0);
}

/** The tree of an upstream commit or tree, as this project merges it. Every upstream side goes through here. */
export async function readUpstreamTree(project: Project, treeish: string): Promise<string> {
  const tree = await treeOf(project.repo, treeish);
  if (!hasTransforms(project)) return tree;
  const { transformTree } = await import('./transforms/transform-tree.js');
  return transformTree(project.repo, tree, await loadTransformer(project));
}

/** The manifest's transforms, for one of upstream's paths or texts at a time. Without any, it changes nothing. */
export async function loadTransformer({ manifest }: Pick<Project, 'manifest'>): Promise<Transformer> {
  const { compileTransforms } = await import('./transforms/transformer.js');
  return compileTransforms(manifest.transforms ?? {});
}
