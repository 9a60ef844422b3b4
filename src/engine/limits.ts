/** Past these limits the engine leaves a file to git. Each is far above what a hand-written file reaches. */
export const LIMITS = {
  /** Bytes in any one side. */
  fileBytes: 16 * 1024 * 1024,
  /** Characters that a parser is given. */
  parsedLength: 2 * 1024 * 1024,
  /** Values in a JSON file that is longer than that. */
  jsonValues: 400_000,
  /** Characters that are parsed to try the extra choices of one file. */
  trialLength: 2 * 1024 * 1024,
  /** Levels of nested syntax. */
  depth: 400,
  /** Milliseconds for one file. */
  milliseconds: 20_000,
  /** Edits searched for between two anchors. A stretch that needs more counts as rewritten. */
  editDistance: 2000,
  /** Pairs of list members compared for likeness at one place. Past it, they count as unrelated. */
  comparisons: 40_000,
  /** Words in any one side of a value that is merged word by word. */
  hunkTokens: 500,
} as const;

export class LimitError extends Error {}

/** Returns a function that throws once the time for one file is used up. */
export function startClock(): () => void {
  const deadline = Date.now() + LIMITS.milliseconds;
  return () => {
    if (Date.now() > deadline) throw new LimitError(`it took over ${LIMITS.milliseconds / 1000} seconds`);
  };
}

export function checkDepth(depth: number): void {
  if (depth > LIMITS.depth) throw new LimitError(`it is nested over ${LIMITS.depth} levels deep`);
}

/** Says which limit an error stands for, and throws any other error again. */
export function explainLimit(error: unknown): string {
  if (error instanceof LimitError) return error.message;
  // A library's parser may run out of stack before the depth of its tree can be checked.
  if (error instanceof RangeError && /call stack/.test(error.message)) return 'it is nested too deeply';
  throw error;
}
