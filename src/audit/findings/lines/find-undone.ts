import { Comparison, findExtraTokens, listKeys, pickTokens, type Replacement } from './compare-lines.js';
import { findClosest, isWord, type Line, measureLikeness, searchLines, tally } from './read-lines.js';

/** One file, seen from one side of a merge. `own` is that side's version, and `other` the other side's. */
export type Versions<T> = Record<'base' | 'own' | 'other' | 'result', T>;

/** What the result lacks of one side's changes. */
export interface Undone {
  /** Lines that the side added, and that are gone. */
  lost: Line[];
  /** The base's lines that the side removed, each with the result's line that brings it back. */
  returned: { removed: Line; line: Line }[];
}

/** A line of this many words does not turn up in another place by chance. */
const DISTINCTIVE_WORDS = 3;

export function isDistinctive(line: Line): boolean {
  return line.tokens.filter(isWord).length >= DISTINCTIVE_WORDS;
}

/** The same question is asked for the fork and for upstream, with the sides swapped. */
export function findUndone(versions: Versions<Line[]>): Undone {
  const merge = new FileMerge(versions);
  const lost = merge.listLost();
  return { lost, returned: merge.listReturned(new Set(lost)) };
}

class FileMerge {
  private readonly versions: Versions<Line[]>;
  private readonly count: Versions<(key: string) => number>;
  private readonly ownChanges: Comparison;
  private readonly otherChanges: Comparison;
  /** From this side's version to the result. */
  private readonly merging: Comparison;
  /** The result's lines that neither side has in that place: somebody wrote them, or moved them there. */
  private readonly written: Set<Line>;

  constructor(versions: Versions<Line[]>) {
    const { base, own, other, result } = versions;
    const countIn = (lines: Line[]): ((key: string) => number) => tally(listKeys(lines));
    this.versions = versions;
    this.count = { base: countIn(base), own: countIn(own), other: countIn(other), result: countIn(result) };
    this.ownChanges = new Comparison(base, own);
    this.otherChanges = new Comparison(base, other);
    this.merging = new Comparison(own, result);
    const fromOther = new Comparison(other, result);
    this.written = new Set(result.filter((line) => this.merging.find(line) && fromOther.find(line)));
  }

  listLost(): Line[] {
    const { base, other } = this.versions;
    const droppedByOther = findExtraTokens(base, other);
    const arrived = this.merging.added;
    const isInRemovedCode = searchLines(base.filter((line) => !line.isComment && this.ownChanges.find(line)));
    const isInWritten = searchLines([...this.written]);
    const isReformatted = remember((place: Replacement) => searchLines(place.added));
    const spare = new Map<string, Line[]>();
    for (const line of arrived) spare.set(line.key, [...(spare.get(line.key) ?? []), line]);

    return this.ownChanges.replacements.flatMap((change) => {
      const gained = findExtraTokens(change.added, change.removed);
      return change.added.flatMap((added) => {
        const line = this.findMissingCopy(added);
        const place = line && this.merging.find(line);
        if (!line || !place || this.isOnlyMoved(line)) return [];
        // Commenting code out is a removal, and is undone only if the code comes back.
        if (line.isComment && isInRemovedCode(line)) return [];
        // What this side put into the line. A word that the other side renamed or removed need not stay.
        const superseded = pickTokens(added, droppedByOther);
        const introduced = pickTokens(added, gained);
        if (introduced.length === 0 && isInOrder(added, change.removed)) return [];
        const isKept =
          this.takeMovedCopy(line, spare.get(line.key) ?? []) ||
          isReformatted(place)(line) ||
          (isDistinctive(line) && isInWritten(line)) ||
          this.isCombined(line, place, introduced, superseded);
        return isKept ? [] : line;
      });
    });
  }

  /** Among equal lines, the alignment may blame another copy than the one that this side added. */
  private findMissingCopy(added: Line): Line | undefined {
    if (this.merging.find(added)) return added;
    const { key } = added;
    const { base, own, other, result } = this.count;
    const isShort = other(key) >= base(key) && result(key) < own(key);
    const copies = isShort ? this.versions.own.filter((line) => line.key === key) : [];
    const blamed = copies.find((line) => this.merging.find(line) && !this.ownChanges.find(line));
    return blamed && !copies.some((line) => this.merging.find(line) && this.ownChanges.find(line)) ? blamed : undefined;
  }

  /** The side had the line before, and the result has as many as it should. */
  private isOnlyMoved({ key }: Line): boolean {
    const { base, own, other, result } = this.count;
    return own(key) <= base(key) && result(key) >= Math.min(own(key), other(key));
  }

  /** A copy that the other side added to another block is that side's line, and does not stand for this one. */
  private takeMovedCopy(line: Line, copies: Line[]): boolean {
    const index = copies.findIndex((copy) => this.written.has(copy) || copy.parent === line.parent);
    return index !== -1 && copies.splice(index, 1).length > 0;
  }

  /** The lines in its place hold what this side introduced, together with the other side's edit. */
  private isCombined(line: Line, place: Replacement, introduced: string[], superseded: string[]): boolean {
    const written = place.added.filter((one) => this.written.has(one) && (line.isComment || !one.isComment));
    const closest = findClosest(line, place.added);
    // A line that only changed its order introduced nothing, so it counts as combined wherever somebody rewrote it.
    if (introduced.length === 0) return closest !== undefined && this.written.has(closest);
    const holds = (lines: Line[], tokens: string[]): boolean =>
      tokens.every((token) => lines.some((one) => one.tokens.includes(token)));
    if (holds(written, introduced) || (closest && holds([closest], introduced))) return true;
    if (!closest || !this.written.has(closest)) return false;
    const needed = introduced.filter((token) => !superseded.includes(token));
    return (needed.some(isWord) && holds([closest], needed)) || this.isAdapted(line, closest, introduced);
  }

  /**
   * Somebody kept most of the line and put a word of their own in it, such as a new import path. A word from the other
   * side's edit of the line does not count: that is a combination which left something out.
   */
  private isAdapted(line: Line, rewritten: Line, introduced: string[]): boolean {
    const words = introduced.filter(isWord);
    if (words.filter((word) => rewritten.tokens.includes(word)).length * 3 < words.length * 2) return false;
    const rival = findClosest(rewritten, this.otherChanges.added);
    const known = [...line.tokens, ...(rival && rival.parent === line.parent ? rival.tokens : [])];
    return words.length > 0 && rewritten.tokens.some((token) => isWord(token) && !known.includes(token));
  }

  /** A removal that is part of an edit in `lost` is left out, so that one edit is reported once. */
  listReturned(lost: Set<Line>): Undone['returned'] {
    const isInOwnAdditions = searchLines(this.ownChanges.added);
    const claimed = new Set<Line>();
    return this.ownChanges.replacements.flatMap((change) => {
      const dropped = findExtraTokens(change.removed, change.added);
      const inPlace = this.merging.replacements
        .filter(({ start, end }) => start <= change.to && end >= change.from)
        .flatMap(({ added }) => added);
      return change.removed.flatMap((removed) => {
        const taken = pickTokens(removed, dropped);
        if (taken.length === 0 || this.count.own(removed.key) >= this.count.base(removed.key)) return [];
        const candidates = inPlace.filter((line) => !claimed.has(line));
        const line = this.findSameLine(removed, candidates) ?? this.findEditedLine(removed, taken, candidates);
        if (!line) return [];
        const successor = findClosest(removed, change.added);
        if (successor && lost.has(successor)) return [];
        // Both sides' edits of one line may stand side by side.
        const isEdit = successor?.tokens.some((token) => !removed.tokens.includes(token));
        // Copies count: the first `2` of `2.1.8` does not bring back the last one of `2.0.2`.
        const [had, has] = [tally(removed.tokens), tally(line.tokens)];
        if (isEdit && line.key !== removed.key && taken.some((token) => has(token) < had(token))) return [];
        // The side still has the line, wrapped differently.
        if (isDistinctive(removed) && isInOwnAdditions(removed)) return [];
        claimed.add(line);
        return { removed, line };
      });
    });
  }

  /** The result has more copies of the line than this side's and the other side's new ones explain. */
  private findSameLine(removed: Line, inPlace: Line[]): Line | undefined {
    const { key } = removed;
    const { base, own, other, result } = this.count;
    if (result(key) <= own(key) + Math.max(0, other(key) - base(key))) return undefined;
    // If the other side replaced the line too, an equal one among its additions is probably there by chance.
    const mayBeChance = this.otherChanges.find(removed) !== undefined;
    const isTelling = isDistinctive(removed) && base(key) === 1;
    const here = inPlace.find((line) => line.key === key && (!mayBeChance || isTelling || this.written.has(line)));
    return here ?? (isTelling ? this.versions.result.find((line) => line.key === key) : undefined);
  }

  /** The line is back as the other side, or a person, edited it, and still has what this side took out. */
  private findEditedLine(removed: Line, taken: string[], inPlace: Line[]): Line | undefined {
    const replacement = this.otherChanges.find(removed);
    const edited = replacement ? findClosest(removed, replacement.added) : removed;
    // A line that resembles several is the edit of the closest one only.
    if (!edited || (replacement && findClosest(edited, replacement.removed)?.key !== removed.key)) return undefined;
    const needed = taken.filter((token) => edited.tokens.includes(token));
    if (!needed.some(isWord) && needed.length < taken.length) return undefined;
    return inPlace.find((line) => {
      if (line.key === removed.key || this.count.result(line.key) <= this.count.own(line.key)) return false;
      if (line.key === edited.key) return true;
      const isRewrite = this.written.has(line) && measureLikeness(line, edited) >= 0.5;
      return isRewrite && needed.some(isWord) && needed.every((token) => line.tokens.includes(token));
    });
  }
}

/** True when the line's tokens come in the same order in `lines`: it was only rewrapped, or shortened. */
function isInOrder(line: Line, lines: Line[]): boolean {
  let found = 0;
  for (const { tokens } of lines) for (const token of tokens) if (token === line.tokens[found]) found++;
  return found === line.tokens.length;
}

function remember<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Value;
  };
}
