import type { Repository } from '../../system/git/repository.js';
import type { FoundPattern } from './patterns.js';

/** Subjects that say nothing about why. */
const EMPTY_SUBJECT =
  /^\W*((chore|fix|feat)\W+)?(initial commit|first commit|init|wip|fix(es|ed)?|updates?|changes?|clean ?up|lint|format|update \S+\.\w+)?\W*$|^(chore\W+)?(merge|sync|rebase)\b/i;

/**
 * The fork's own commit that put a pattern into its file, or took it out. Undefined when there is none, as when it
 * happened in a merge. The intent is missing when the commit's subject explains nothing.
 */
export async function findOrigin(
  repo: Repository,
  range: string[],
  { path, pattern }: FoundPattern,
): Promise<{ intent?: string } | undefined> {
  const log = ['log', '--no-merges', '--no-show-signature', '--no-textconv', '--no-follow', '-s', '--format=%P%x00%s'];
  const oldest = (await repo.git.lines([...log, `-S${pattern}`, ...range, '--', `:(top,literal)${path}`])).at(-1);
  if (oldest === undefined) return undefined;
  const [parents, subject = ''] = oldest.split('\0');
  // The first commit of a template copy adds everything at once.
  return parents && !EMPTY_SUBJECT.test(subject) ? { intent: subject } : {};
}
