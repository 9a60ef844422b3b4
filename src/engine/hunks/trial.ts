import type { Format } from '../formats/format.js';
import { explainLimit, LIMITS } from '../limits.js';
import { type Chunk, isConflict, joinChunks } from '../lines/chunks.js';
import { CHANGERS } from '../lines/regions.js';
import type { Sides } from '../types.js';
import { createClashFinder } from '../verify/clashes/find-clashes.js';
import { createProblemFinder, createReader } from '../verify/find-problems.js';

/** Whether a text can take the place of the conflict with this index. */
export type Trial = (index: number, text: string) => boolean;

/**
 * A text fits if the file then parses and declares nothing twice, with the other conflicts all going to one side or
 * all to the other. Once the allowance for parsing is used up, nothing fits.
 */
export function createTrial(chunks: Chunk[], texts: Sides<string>, format: Format | undefined): Trial {
  if (!format) return () => true;
  // A name may be declared by the answer to another conflict, so undeclared names do not count.
  const rules = { ...format, findUnboundNames: undefined };
  const sides = [texts.ours, texts.theirs];
  const readSide = createReader(format);
  // The tree of a trial is needed only once, so it is not kept.
  const findProblems = createProblemFinder(sides, rules, (text) =>
    (sides.includes(text) ? readSide : format.parse)(text),
  );
  const places = chunks.flatMap((chunk, at) => (isConflict(chunk) ? at : []));
  let allowance: number = LIMITS.trialLength;

  const isSound = (result: string): boolean => {
    allowance -= result.length;
    if (allowance < 0) return false;
    try {
      return findProblems(result).length === 0;
    } catch (error) {
      explainLimit(error);
      return false;
    }
  };
  return (index, text) => {
    if (allowance < 0) return false;
    const answered = chunks.with(places[index] as number, text);
    return [...new Set(CHANGERS.map((side) => joinChunks(answered, side)))].some(isSound);
  };
}

/** A text is harmless if it brings no clash that the fork's side of its conflict lacks. This too has an allowance. */
export function createClashTrial(chunks: Chunk[], texts: Sides<string>, path: string): Trial {
  const places = chunks.flatMap((chunk, at) => (isConflict(chunk) ? at : []));
  const findClashes = createClashFinder(path, texts);
  const list = (own: Chunk[]): string[] => findClashes(joinChunks(own)).map(({ message }) => message);
  let allowance: number = LIMITS.trialLength;
  let known: string[] | undefined;
  return (index, text) => {
    allowance -= texts.ours.length;
    if (allowance < 0) return false;
    try {
      return list(chunks.with(places[index] as number, text)).every((message) => {
        known ??= list(chunks);
        return known.includes(message);
      });
    } catch (error) {
      explainLimit(error);
      return false;
    }
  };
}
