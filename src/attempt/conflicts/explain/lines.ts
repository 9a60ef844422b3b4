// History and moves are followed by the text of lines, which survives merges, renames and shifted line numbers.

/** The lines that are not blank, without the spaces around them. */
export function listLines(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

/** The lines of `text` that `other` lacks. */
export function listLinesNotIn(text: string, other: string): string[] {
  const known = new Set(listLines(other));
  return listLines(text).filter((line) => !known.has(line));
}

/** False for a line such as `});`, which could be from anywhere. */
export function hasWords(line: string): boolean {
  return /[\p{L}\p{N}]/u.test(line);
}

export function countLines(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const line of listLines(text)) counts.set(line, (counts.get(line) ?? 0) + 1);
  return counts;
}
