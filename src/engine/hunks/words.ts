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
