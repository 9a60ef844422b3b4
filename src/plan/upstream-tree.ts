import { findFurtherTemplate } from '../project/folder.js';
import type { Transforms } from '../project/manifest/sections/template.js';
import type { Project } from '../project/project.js';
import { treeOf } from '../system/git/history.js';
import { moveIntoFolder } from './folder-trees.js';
import type { Transformer } from './transforms/transformer.js';

type Template = Pick<Project, 'manifest' | 'upstream'>;

/** A template that is listed under `upstreams` has transforms of its own. */
export function transformsOf({ manifest, upstream }: Template): Transforms | undefined {
  return (findFurtherTemplate(manifest, upstream.remote) ?? manifest).transforms;
}

export function hasTransforms(project: Template): boolean {
  return Object.values(transformsOf(project) ?? {}).some((setting) => Object.keys(setting ?? {}).length > 0);
}

/**
 * The tree of an upstream commit or tree, as this project merges it: transformed, and then moved into the template's
 * folder. Every upstream side goes through here.
 */
export async function readUpstreamTree(project: Project, treeish: string): Promise<string> {
  const tree = await treeOf(project.repo, treeish);
  if (!hasTransforms(project)) return moveIntoFolder(project, tree);
  const { transformTree } = await import('./transforms/transform-tree.js');
  return moveIntoFolder(project, await transformTree(project.repo, tree, await loadTransformer(project)));
}

/** The manifest's transforms, for one of upstream's paths or texts at a time. Without any, it changes nothing. */
export async function loadTransformer(project: Template): Promise<Transformer> {
  const { compileTransforms } = await import('./transforms/transformer.js');
  return compileTransforms(transformsOf(project) ?? {});
}
