/** A part of a document that can be shortened by showing fewer of its rows. */
export interface Section {
  /** Of two sections, the one with less weight is shortened sooner. */
  weight: number;
  rows: string[];
  /** Gets the rows that fit, and a line that counts the rest. */
  render(rows: string[], more: string[]): string;
}

const CUT = '_Shortened to fit. `forkline report` gives all of it._';

function sizeOf(text: string): number {
  return Buffer.byteLength(text);
}

function assemble(head: string, sections: Section[], allowance: number, foot: string[]): string {
  const parts = sections.map(({ weight, rows, render }) => {
    const shown = rows.slice(0, Math.ceil(weight * allowance));
    return render(shown, shown.length < rows.length ? [`_and ${rows.length - shown.length} more_`] : []);
  });
  return `${[head, ...parts, ...foot].join('\n\n')}\n`;
}

/**
 * Renders as much as fits in `limit` bytes. It drops rows, then whole sections, so that no markup is ever left
 * unclosed.
 */
export function fitSections(head: string, sections: Section[], limit = Number.POSITIVE_INFINITY): string {
  const whole = assemble(head, sections, Number.POSITIVE_INFINITY, []);
  if (sizeOf(whole) <= limit) return whole;
  const unit = 1 / Math.max(1, ...sections.map(({ weight }) => weight));
  const fits = (kept: Section[], steps: number): boolean => sizeOf(assemble(head, kept, steps * unit, [CUT])) <= limit;

  let kept = sections;
  for (const lightest of [...sections].reverse().sort((a, b) => a.weight - b.weight)) {
    if (!fits(kept, 1)) kept = kept.filter((section) => section !== lightest);
  }
  if (!fits(kept, 1)) return cutLines(head, limit);
  // Binary search for the most rows that fit.
  let low = 1;
  let high = Math.max(1, ...kept.map(({ rows, weight }) => Math.ceil(rows.length / weight / unit)));
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(kept, middle)) low = middle;
    else high = middle - 1;
  }
  return assemble(head, kept, low * unit, [CUT]);
}

function cutLines(text: string, limit: number): string {
  const lines = text.split('\n');
  while (lines.length > 0 && sizeOf(lines.join('\n')) > limit) lines.pop();
  return lines.join('\n');
}
