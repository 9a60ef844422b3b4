import type { Project } from '../project/project.js';
import { refuse } from '../system/errors.js';
import { treeOf } from '../system/git/history.js';
import { askOnce } from '../system/git/memo.js';
import { FOLDER_MODE } from '../system/git/read-folder.js';
import type { Repository } from '../system/git/repository.js';
import { type Written, writeDrafts } from '../system/git/write-tree.js';

// Trees for a template that lives in a folder. Without `upstream.into`, each function returns the tree it was given.

type Place = Pick<Project, 'repo' | 'upstream'>;

/** The tree at `folder`. Undefined when nothing is there, or a file, a link or a submodule is. */
export async function findSubtree(repo: Repository, treeish: string, folder: string): Promise<string | undefined> {
  const object = await repo.objects.read(`${treeish}:${folder}`);
  return object?.type === 'tree' ? object.oid : undefined;
}

/** `around` with `contents` as its folder. Without `around`, the folder is all that the result holds. */
async function writeFolder(repo: Repository, folder: string, contents?: string, around?: string): Promise<string> {
  const edit = contents ? { path: folder, mode: FOLDER_MODE, oid: contents } : { path: folder, remove: true as const };
  const write = (): Promise<Written[]> => writeDrafts(repo, [{ tree: around, edits: [edit] }]);
  const [written] = await askOnce(repo, `folder ${folder} ${around}`, contents ? [contents] : [], write);
  return (written as Written).tree;
}

/** Moves a tree of upstream's under the folder. */
export async function moveIntoFolder({ repo, upstream: { into } }: Place, tree: string): Promise<string> {
  return into ? writeFolder(repo, into, tree) : tree;
}

/** The fork's files at upstream's own paths. A missing folder is refused: every file would seem deleted. */
export async function readFolderContents({ repo, upstream }: Place, ours: string): Promise<string> {
  const { into, remote } = upstream;
  const tree = await (into ? findSubtree(repo, ours, into) : treeOf(repo, ours));
  if (tree) return tree;
  throw refuse(
    'folder-missing',
    `The files of "${remote}" should be in ${into}, but no such folder is committed. Nothing was changed.`,
    `If you moved it: forkline init${remote === 'upstream' ? '' : ` --upstream-remote ${remote}`} --into <new folder>`,
  );
}

/** The fork's tree without anything outside the folder, to compare with what `readUpstreamTree` gives. */
export async function readForkTree(place: Place, ours: string): Promise<string> {
  return moveIntoFolder(place, await readFolderContents(place, ours));
}

/** The fork's tree `ours`, with the folder as `tree` has it. */
export async function replaceFolder({ repo, upstream: { into } }: Place, ours: string, tree: string): Promise<string> {
  return into ? writeFolder(repo, into, await findSubtree(repo, tree, into), ours) : tree;
}
