import { spellName } from '../../../plan/transforms/name-forms.js';
import type { Rename } from '../../../project/manifest/sections/template.js';
import type { Entry } from '../../../system/git/trees.js';

/** What the template and the project call themselves. */
export interface Names {
  from: string[];
  to: string[];
  /** Only the names in their package files: a URL or a checkout's folder may be called anything. */
  declared: { from: string[]; to: string[] };
}

const kebab = (name: string): string => spellName(name).kebab;
const withoutSeparators = (name: string): string => kebab(name).replaceAll('-', '');
const isAmong = (names: string[], name: string): boolean =>
  names.some((one) => withoutSeparators(one) === withoutSeparators(name));

/**
 * Returns a test of whether a guess is really the project's new name. A moved folder or a changed colour also swaps one
 * word for another.
 */
export function recogniseNames({ from, to, declared }: Names, theirs: Entry[]): (guess: Rename) => boolean {
  const folders = new Set(theirs.flatMap(({ path }) => path.toLowerCase().split('/').slice(0, -1)));
  const unchanged = declared.from.length > 0 && declared.from.every((name) => isAmong(declared.to, name));
  return (guess) => {
    const isOld = isAmong(from, guess.from);
    const isNew = isAmong(to, guess.to);
    if (isOld && isNew) return true;
    const isFolder = !guess.from.includes('-') && folders.has(withoutSeparators(guess.from));
    if (unchanged) return isOld && !isFolder;
    const beginsOld = from.some((name) => kebab(name).startsWith(`${kebab(guess.from)}-`));
    return isFolder ? isNew && (beginsOld || declared.from.length === 0) : isOld || beginsOld || isNew;
  };
}
