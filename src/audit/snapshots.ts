import { readWorkFile } from '../system/files/work-tree.js';
import type { Repository } from '../system/git/repository.js';
import { diffTrees, listTree } from '../system/git/trees.js';
import type { Snapshot } from './types.js';

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

export function snapshotTree(repo: Repository, treeish: string): Snapshot {
  const entries = once(async () => new Map((await listTree(repo, treeish)).map((entry) => [entry.path, entry.oid])));
  let listed: Map<string, string> | undefined;
  return {
    async list() {
      listed = await entries();
      return [...listed.keys()];
    },
    async read(path) {
      // By id, git need not walk the trees again for every file.
      const object = await repo.objects.read(listed?.get(path) ?? `${treeish}:${path}`);
      return object?.type === 'blob' ? object.content : undefined;
    },
    listChanged: async (commit) => (await diffTrees(repo, commit, treeish)).flatMap(({ to }) => to?.path ?? []),
  };
}

/** Tracked files as they are on disk. Those that a sparse checkout leaves out are read from the index. */
export function snapshotWorkTree(repo: Repository): Snapshot {
  const index = once(async () => {
    const fields = await repo.git.fields(['ls-files', '-z', '--stage', '-t']);
    return new Map(fields.map((field) => [field.slice(field.indexOf('\t') + 1), field.split(' ', 3)]));
  });
  return {
    list: async () => [...(await index()).keys()],
    async read(path) {
      const [tag, , oid = ''] = (await index()).get(path) ?? [];
      return readWorkFile(repo.root, path) ?? (tag === 'S' ? (await repo.objects.read(oid))?.content : undefined);
    },
    listChanged: (commit) =>
      repo.git.fields(['diff-index', '-r', '-z', '--name-only', '--no-renames', '--diff-filter=d', commit, '--']),
  };
}
