import { findSubtree } from '../../plan/folder-trees.js';
import type { Repository } from '../../system/git/repository.js';
import { listTree } from '../../system/git/trees.js';
import { writeDrafts } from '../../system/git/write-tree.js';
import { listParents } from '../../system/text/path-bytes.js';

/** The copy may be years old, so this many of upstream's commits are compared, spread over its history. */
const SAMPLES = 5;
/** A file that is the same counts more than one that only has the same name, as any `package.json` has. */
const POINTS = { samePath: 1, sameContent: 2 };
const LEAST_POINTS = 3;
/** A folder with this share of the best one's points could be the template just as well. */
const CLOSE = 0.7;

/**
 * The folders of `ours` that could hold the template, likeliest first. Empty when the top of the repository is as much
 * like it as any folder.
 */
export async function listLikelyFolders(repo: Repository, ours: string, upstream: string): Promise<string[]> {
  const history = await repo.git.lines(['rev-list', '--first-parent', upstream, '--']);
  const samples = history.filter((_, i) => i % Math.ceil(history.length / SAMPLES) === 0);
  const versions = new Map<string, Set<string>>();
  for (const { path, oid } of (await Promise.all(samples.map((commit) => listTree(repo, commit)))).flat()) {
    versions.set(path, (versions.get(path) ?? new Set<string>()).add(oid));
  }

  const points = new Map<string, number>();
  const topFiles = new Map<string, number>();
  for (const { path, oid } of await listTree(repo, ours)) {
    for (const folder of ['', ...listParents(path)]) {
      const name = folder ? path.slice(folder.length + 1) : path;
      const known = versions.get(name);
      if (!known) continue;
      const earned = known.has(oid) ? POINTS.sameContent : POINTS.samePath;
      points.set(folder, (points.get(folder) ?? 0) + earned);
      if (!name.includes('/')) topFiles.set(folder, (topFiles.get(folder) ?? 0) + 1);
    }
  }
  // A project that only moved its code into `src` still has most of upstream's top files at its own top.
  const likely = [...points]
    .filter(([, total]) => total >= LEAST_POINTS && total > (points.get('') ?? 0))
    .filter(([folder]) => (topFiles.get(folder) ?? 0) * 2 >= (topFiles.get('') ?? 0))
    .sort(([, a], [, b]) => b - a);
  const best = likely[0]?.[1] ?? 0;
  return likely.filter(([, total]) => total >= best * CLOSE).map(([folder]) => folder);
}

/** What `git subtree` wrote into its commit messages, newest first: each folder, and the upstream commit it took. */
export async function listSubtrees(repo: Repository, head: string): Promise<{ folder: string; commit: string }[]> {
  const messages = await repo.git.text([
    'rev-list',
    '--topo-order',
    '--format=%B%x00',
    '--grep=^git-subtree-dir:',
    head,
    '--',
  ]);
  return messages.split('\0').flatMap((message) => {
    const folder = /^git-subtree-dir: (.+?)\/*$/m.exec(message)?.[1];
    const commit = /^git-subtree-split: ([0-9a-f]{40,64})$/m.exec(message)?.[1];
    return folder && commit ? [{ folder, commit }] : [];
  });
}

/** A throwaway history of the folder alone. The search for the base can then treat it as a repository of its own. */
export async function extractHistory(repo: Repository, head: string, folder: string): Promise<string | undefined> {
  const commits = await repo.git.lines([
    'rev-list',
    '--first-parent',
    '--reverse',
    head,
    '--',
    `:(top,literal)${folder}`,
  ]);
  const trees = (await Promise.all(commits.map((commit) => findSubtree(repo, commit, folder)))).filter(Boolean);
  const drafts = trees.map((tree, i) => ({ tree, parents: i > 0 ? [{ draft: i - 1 }] : [] }));
  return (await writeDrafts(repo, drafts)).at(-1)?.commit;
}
