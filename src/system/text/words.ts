/** `1 file`, `2 files`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

export function shortId(oid: string): string {
  return oid.slice(0, 10);
}

/** The first few items of a list, and how many more there are. */
export function listSome(items: readonly string[], limit = 5): string {
  const shown = items.slice(0, limit).join(', ');
  return items.length > limit ? `${shown} and ${items.length - limit} more` : shown;
}

/** One word for sh, so that a command we print can be pasted. */
export function quoteForShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The candidate that a misspelt word most likely meant. */
export function findNearest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase().slice(0, 200);
  const ranked = candidates.map((text) => ({ text, distance: measureDistance(typed, text.toLowerCase()) }));
  return ranked.sort((a, b) => a.distance - b.distance)[0]?.text;
}

/** ` Did you mean "x"?`, or nothing when no candidate is close. */
export function askIfMeant(
  word: string,
  candidates: readonly string[],
  spell: (text: string) => string = JSON.stringify,
): string {
  const nearest = findNearest(word, candidates);
  const typed = word.toLowerCase().slice(0, 200);
  const isClose =
    nearest &&
    (nearest.startsWith(typed) || measureDistance(typed, nearest.toLowerCase()) * 2 < Math.max(typed.length, 3));
  return isClose ? ` Did you mean ${spell(nearest)}?` : '';
}

function measureDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((next[j] ?? 0) + 1, (row[j + 1] ?? 0) + 1, (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

export function describeDuration(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(1)} s`;
}
