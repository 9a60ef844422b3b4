/** The names and numbers of a text, without its punctuation and spacing. */
export function readWords(text: string): string[] {
  return text.match(/[\p{L}\d_]+/gu) ?? [];
}

/** The share of their words that two texts have in common, from 0 to 1. */
export function measureLikeness(a: string, b: string): number {
  const [left, right] = [new Set(readWords(a)), new Set(readWords(b))];
  const shared = [...left].filter((word) => right.has(word)).length;
  return shared === 0 ? 0 : (2 * shared) / (left.size + right.size);
}

/** The words that `others` lacks. A repeated word must be there as often. */
export function subtract(words: string[], others: string[]): string[] {
  const spare = new Map<string, number>();
  for (const word of others) spare.set(word, (spare.get(word) ?? 0) + 1);
  return words.filter((word) => {
    const left = spare.get(word) ?? 0;
    spare.set(word, left - 1);
    return left <= 0;
  });
}

/** The share of `words` that `others` has too, from 0 to 1. */
export function shareKept(words: string[], others: string[]): number {
  return words.length === 0 ? 1 : 1 - subtract(words, others).length / words.length;
}
