import { mergeWords } from '../lines/merge-words.js';
import type { Sides } from '../types.js';

/** The classes of an element are separate words, so edits to different ones are separate edits. */
export function mergeClasses(classes: Sides<string>): string | undefined {
  const words = mergeWords(classes);
  if (!words) return undefined;
  // `p-2` from one side and `p-4` from the other set the same property.
  const [old, mine] = [new Set(classes.base.split(/\s+/)), new Set(classes.ours.split(/\s+/))];
  const stem = (word: string): string => word.replace(/-[^:]*$/, '');
  const added = words.filter((word) => !old.has(word));
  const stems = new Set(added.filter((word) => mine.has(word)).map(stem));
  if (new Set(added).size < added.length || added.some((word) => !mine.has(word) && stems.has(stem(word))))
    return undefined;
  return words.join(' ');
}
