import { compileMention, compileReferences, findTestedName, isTestOf, type Source } from './references.js';

export interface HelperSearch {
  /** Upstream's new files that would arrive. */
  added: Source[];
  /** The files that upstream edited and the fork keeps. An unedited file cannot have begun to use a new one. */
  kept: Source[];
  /** The files that upstream edited or added, and that stay out. */
  removed: Source[];
  /** Every file of upstream's that stays out, edited or not. */
  removedPaths: string[];
}

/** A page that links to a file does not own it. */
const PROSE = /\.(mdx?|rst|txt)$/i;
/** A framework or a tool runs these because of where they are, so they need no file to use them. */
const ENTRY_POINT =
  /(^|\/)(\.[^/]+|routes|pages|migrations?)\/|(^|\/)(\+?(page|layout|route|server)|package|[^/]+\.config)\.\w+$/;

/** The new files that only serve removed ones, each with a file that it serves. */
export function findHelpers({ added, kept, removed, removedPaths }: HelperSearch): Map<string, string> {
  const served = new Map<string, string>();
  const users = new Set(removed);
  for (const file of added.filter(({ path }) => findTestedName(path))) {
    const subject = removedPaths.find((path) => isTestOf(file, path));
    if (subject === undefined) continue;
    served.set(file.path, subject);
    users.add(file);
  }
  // A Set's loop also visits what is added to it meanwhile, so this follows helpers of helpers.
  for (const user of users) {
    if (PROSE.test(user.path)) continue;
    const refersTo = compileReferences(user);
    for (const file of added) {
      const isTest = (): boolean => served.has(user.path) && isTestOf(file, user.path);
      if (served.has(file.path) || !((refersTo(file.path) && !ENTRY_POINT.test(file.path)) || isTest())) continue;
      served.set(file.path, user.path);
      users.add(file);
    }
  }

  // Whatever a file that arrives may use must arrive too.
  const mentions = new Map(Array.from(served.keys(), (path) => [path, compileMention(path)]));
  const arriving = new Set([...kept, ...added.filter(({ path }) => !served.has(path))]);
  for (const user of arriving) {
    for (const file of added.filter(({ path }) => served.has(path))) {
      if (served.get(file.path) !== user.path && !mentions.get(file.path)?.(user.text)) continue;
      served.delete(file.path);
      arriving.add(file);
    }
  }
  return served;
}
