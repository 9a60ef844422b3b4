import { treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';
import { count, listSome, quoteForShell, shortId } from '../../system/text/words.js';
import type { Plan } from '../types.js';
import type { Withheld } from './find-withheld.js';

/** The most paths in one printed command. */
const MOST_PATHS = 5;

export async function noticeWithheld(repo: Repository, plan: Plan, withheld: Withheld | undefined): Promise<Notice[]> {
  const paths = plan.files
    .filter(({ path, outcome }) => outcome === 'held-back' && withheld?.has(path))
    .map(({ path }) => path);
  if (paths.length === 0) return [];
  // Upstream's commit lacks the transforms, so with any the files come from the tree that was merged.
  const { commits, trees } = plan;
  const source = trees.theirs === (await treeOf(repo, commits.theirs)) ? commits.theirs : trees.theirs;
  const named = paths.length > MOST_PATHS ? paths.slice(0, 1) : paths;
  // git would read `[id]` in a path as a glob, and could overwrite other files.
  const git = named.some((path) => /[[*?]/.test(path)) ? 'git --literal-pathspecs' : 'git';
  const command = `${git} checkout ${shortId(source)} -- ${named.map(quoteForShell).join(' ')}`;
  const which = paths.length === 1 ? 'it' : named === paths ? 'them' : 'one';
  return [
    {
      code: 'removed-feature-held-back',
      message: `Held back ${count(paths.length, 'new file')} of features that you removed: ${listSome(paths)}.`,
      hints: [`To take ${which}, run this at the top of the project: ${command}`],
    },
  ];
}

/** A file at an older base looks new if the fork lacks it, although the user may have deleted it on purpose. */
export function noticeOlderBase({ files }: Plan, deferred: Record<string, string>): Notice[] {
  const paths = files
    .filter(({ path, outcome }) => outcome === 'new' && Object.hasOwn(deferred, path))
    .map(({ path }) => path);
  if (paths.length === 0) return [];
  return [
    {
      code: 'older-files-arrive',
      message: `This adds ${count(paths.length, 'file')} that upstream already had at your base, and that you left out or never took: ${listSome(paths, 20)}.`,
      hints: ['Delete any that you do not want. It then stays deleted.'],
    },
  ];
}
