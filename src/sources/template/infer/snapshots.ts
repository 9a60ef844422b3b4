import type { Repository } from '../../../system/git/repository.js';
import { type Entry, listTree } from '../../../system/git/trees.js';
import type { History } from './history.js';

/** The template often arrives after an empty first commit, or in a few steps. */
const FIRST_COMMITS = 4;

/** The files of the project's first commits, other than `head`. */
export async function listFirstFiles(repo: Repository, head: string): Promise<Entry[][]> {
  const commits = await repo.git.lines(['rev-list', '--first-parent', '--reverse', head, '--']);
  const first = commits.slice(0, FIRST_COMMITS).filter((commit) => commit !== head);
  return Promise.all(first.map((commit) => listTree(repo, commit)));
}

/** The earliest of the first commits that holds most of the template. Undefined when the template was added later. */
export function chooseOriginal(history: History, first: Entry[][], present: Entry[]): Entry[] | undefined {
  const countKnown = (entries: Entry[]): number => entries.filter(({ path }) => history.files.has(path)).length;
  const enough = Math.max(1, 0.8 * Math.max(0, ...first.map(countKnown)), 0.5 * countKnown(present));
  return first.find((entries) => countKnown(entries) >= enough);
}
