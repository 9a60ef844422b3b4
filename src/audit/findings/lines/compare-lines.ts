import { type Edit, findEdits } from '../../../engine/lines/align.js';
import { type Line, tally } from './read-lines.js';

/** Lines that were taken out, and those that took their place. Either may be empty. */
export interface Replacement extends Edit {
  removed: Line[];
  added: Line[];
}

/** How one version of a file became another. */
export class Comparison {
  readonly replacements: Replacement[];
  readonly added: Line[];
  private readonly byLine = new Map<Line, Replacement>();

  constructor(before: Line[], after: Line[]) {
    this.replacements = findEdits(listKeys(before), listKeys(after)).map((edit) => ({
      ...edit,
      removed: before.slice(edit.start, edit.end),
      added: after.slice(edit.from, edit.to),
    }));
    this.added = this.replacements.flatMap(({ added }) => added);
    for (const replacement of this.replacements)
      for (const line of [...replacement.removed, ...replacement.added]) this.byLine.set(line, replacement);
  }

  /** The replacement that removed or added this line. Undefined for a line that both versions have in that place. */
  find(line: Line): Replacement | undefined {
    return this.byLine.get(line);
  }
}

export function listKeys(lines: Line[]): string[] {
  return lines.map((line) => line.key);
}

/** The tokens that occur more often in `lines` than in `others`. */
export function findExtraTokens(lines: Line[], others: Line[]): Set<string> {
  // A word that moves into a comment is gone from the code, so a comment never makes up for code.
  const listTokens = (from: Line[]): string[] => from.flatMap((line) => line.tokens.map((token) => mark(line, token)));
  const tokens = listTokens(lines);
  const [here, there] = [tally(tokens), tally(listTokens(others))];
  return new Set(tokens.filter((token) => here(token) > there(token)));
}

/** Those of a line's tokens that `findExtraTokens` found. */
export function pickTokens(line: Line, extra: Set<string>): string[] {
  return line.tokens.filter((token) => extra.has(mark(line, token)));
}

function mark({ isComment }: Line, token: string): string {
  return isComment ? `// ${token}` : token;
}
