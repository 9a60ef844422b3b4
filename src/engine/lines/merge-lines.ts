import { listSides, mapSides, pickChanged } from '../sides.js';
import type { Sides } from '../types.js';
import { findEdits, splitLines } from './align.js';
import type { Chunk } from './chunks.js';
import { findRegions, otherSide, type Region, sliceRegion } from './regions.js';

export interface LineRules {
  /** Whether neighbouring edits are one conflict, as they are for git. Default: `join`. */
  touching?: 'join' | 'separate';
  /** Aligns lines whatever their indentation, and re-indents one side's edits as the other side did. */
  ignoreIndent?: boolean;
  /** Makes a conflict of a change that would merge. */
  isConflict?: (hunk: Sides<string>) => boolean;
}

/** The three-way line merge. */
export function mergeLines(texts: Sides<string>, rules: LineRules = {}): Chunk[] {
  const lines = mapSides(texts, splitLines);
  const compared = rules.ignoreIndent ? mapSides(lines, (own) => own.map((line) => line.trim())) : lines;
  const chunks: Chunk[] = [];
  let done = { base: 0, ours: 0, theirs: 0 };
  const copyUntil = (end: number): void => {
    let text = '';
    for (let offset = 0; done.base + offset < end; offset++) {
      const line = mapSides(lines, (own, side) => own[done[side] + offset] as string);
      text += pickChanged(line) ?? line.ours;
    }
    chunks.push(text);
  };
  for (const region of findLineRegions(compared, rules.touching)) {
    copyUntil(region.start.base);
    const hunk = mapSides(sliceRegion(lines, region), (own) => own.join(''));
    const merged = pickChanged(hunk) ?? (rules.ignoreIndent ? pickReindented(lines, region) : undefined);
    const isContested = hunk.ours !== hunk.theirs && rules.isConflict?.(hunk);
    if (merged === undefined || isContested) chunks.push(hunk);
    else chunks.push(rules.ignoreIndent ? (pickReindented(lines, region) ?? merged) : merged);
    done = region.end;
  }
  copyUntil(lines.base.length);
  return chunks;
}

export function findLineRegions(lines: Sides<string[]>, touching: LineRules['touching'] = 'join'): Region[] {
  const edits = { ours: findEdits(lines.base, lines.ours), theirs: findEdits(lines.base, lines.theirs) };
  return findRegions(edits, touching);
}

/** One side's edit, moved sideways as far as the other side moved the lines that it replaces or follows. */
function pickReindented(lines: Sides<string[]>, region: Region): string | undefined {
  const [editor, second] = region.changers;
  if (!editor || second) return undefined;
  const back = region.start.base === region.end.base ? 1 : 0;
  const reference = mapSides(lines, (own, side) => own[region.start[side] - back] ?? '');
  const edited = sliceRegion(lines, region)[editor];
  if (listSides(reference).every((line) => line.trim() === '')) return edited.join('');
  const [from, to] = [readIndent(reference.base), readIndent(reference[otherSide(editor)])];
  // Both sides may have made the same move already.
  if (from === to || (!back && readIndent(reference[editor]) === to)) return edited.join('');
  const shift = (line: string): string => {
    if (to.startsWith(from)) return to.slice(from.length) + line;
    const cut = from.startsWith(to) ? from.slice(to.length) : undefined;
    if (cut !== undefined && line.startsWith(cut)) return line.slice(cut.length);
    return line.startsWith(from) ? to + line.slice(from.length) : line;
  };
  return edited.map((line) => (line.trim() === '' ? line : shift(line))).join('');
}

export function readIndent(line: string): string {
  return /^[ \t]*/.exec(line)?.[0] ?? '';
}
