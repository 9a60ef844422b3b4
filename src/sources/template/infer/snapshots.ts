import type { Repository } from '../../../system/git/repository.js';
import { type Entry, listTree } from '../../../system/git/trees.js';
import type { History } from './history.js';

/** The template often arrives after an empty first commit, or in a few steps. */
const FIRST_COMMITS = 4;

/**
 * The project's files as they were when the template arrived, which is where the copy is least changed. Undefined when
 * no commit before `head` holds most of the template.
 */
export async function findOriginal(
  repo: Repository,
  history: History,
  { head, entries }: { head: string; entries: Entry[] },
): Promise<Entry[] | undefined> {
  const commits = (await repo.git.lines(['rev-list', '--first-parent', '--reverse', head, '--'])).slice(0, -1);
  const countKnown = (files: Entry[]): number => files.filter(({ path }) => history.files.has(path)).length;
  const least = Math.max(1, 0.5 * countKnown(entries));
  const chooseFrom = async (start: number): Promise<Entry[] | undefined> => {
    const first = await Promise.all(commits.slice(start, start + FIRST_COMMITS).map((one) => listTree(repo, one)));
    const enough = Math.max(least, 0.8 * Math.max(0, ...first.map(countKnown)));
    return first.find((files) => countKnown(files) >= enough);
  };
  const atStart = await chooseFrom(0);
  if (atStart) return atStart;

  // An older project moved onto the template later. Bisect for the commit that did it.
  let [low, high] = [FIRST_COMMITS, commits.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (countKnown(await listTree(repo, commits[middle] as string)) >= least) high = middle;
    else low = middle + 1;
  }
  return chooseFrom(low);
}
