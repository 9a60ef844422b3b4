import type { Choice, ChoiceName, Sides } from '../types.js';
import { readWords } from './words.js';

export interface Suggestion {
  name: ChoiceName;
  why: string;
}

/** The likely answer to a hunk, if there is a reason for one. */
export function suggest(hunk: Sides<string>, _choices: Choice[]): Suggestion | undefined {
  if (hunk.ours.trim() === '' && readWords(hunk.base).length > 0)
    return { name: 'ours', why: 'You deleted these lines, and upstream only edited them.' };
  return undefined;
}
