import { type Edit, findEdits } from '../engine/lines/align.js';
import type { ComparedBlock, ComparedLine, ComparedSide } from './views.js';

const CONTEXT = 3;
/** The most changes in one hunk. With the context around them, they fill all the rows that the page can line up. */
export const MOST_CHANGES = 20;
const MOST_LINES = 150;
const LONGEST_LINE = 500;

type Versions = Record<ComparedSide, string[] | undefined>;
type Edits = Record<ComparedSide, Edit[]>;

/** A range of lines in the anchor, the version that the others are lined up against, and the sides that changed it. */
interface Region {
  start: number;
  end: number;
  sides: Set<ComparedSide>;
}

/** Lines up the versions side by side wherever the merge had to choose. If it never had to, shows every change. */
export function alignVersions(versions: Versions, everyChange = false): ComparedBlock[][] {
  // A file that both sides added has no base; what matters then is where the two differ.
  const anchor = versions.base ?? versions.ours ?? versions.theirs ?? [];
  const diff = (lines: string[] | undefined): Edit[] => (lines && lines !== anchor ? findEdits(anchor, lines) : []);
  const edits: Edits = {
    base: [],
    ours: diff(versions.ours),
    theirs: diff(versions.theirs),
    result: diff(versions.result),
  };
  const clusters = clusterRegions(findRegions(edits));
  const textOf = (side: ComparedSide, { start, end }: Region): string | undefined =>
    versions[side]?.slice(mapLine(edits[side], start, false), mapLine(edits[side], end, true)).join('\n');
  // Show a region that both sides changed. Also show one that a single side changed if the result differs from that
  // side, as it does with conflict markers or a resolver's extra edit.
  const wasDecided = (region: Region): boolean => {
    const ours = region.sides.has('ours');
    const theirs = region.sides.has('theirs');
    return (ours && theirs) || textOf('result', region) !== textOf(theirs ? 'theirs' : 'ours', region);
  };
  const decided = everyChange || !versions.base ? [] : clusters.filter((cluster) => cluster.some(wasDecided));

  const toBlock = (start: number, end: number, context: boolean): ComparedBlock => {
    const read = (side: ComparedSide): ComparedLine[] => {
      const lines = versions[side];
      if (!lines) return [];
      // An insertion at the edge belongs to the change, never to the context beside it.
      const from = mapLine(edits[side], start, context);
      const marked = lines === anchor ? [...edits.ours, ...edits.theirs].map(invertEdit) : edits[side];
      return readLines(lines, from, context ? from + end - start : mapLine(edits[side], end, true), marked);
    };
    return { context, base: read('base'), ours: read('ours'), theirs: read('theirs'), result: read('result') };
  };
  const chosen = decided.length > 0 ? decided : clusters;
  return chosen.flatMap((cluster) => {
    const blocks = cluster.flatMap(({ start, end }, i) => {
      const before = cluster[i - 1]?.end ?? Math.max(0, start - CONTEXT);
      return [...(before < start ? [toBlock(before, start, true)] : []), toBlock(start, end, false)];
    });
    const end = cluster.at(-1)?.end ?? 0;
    if (end < anchor.length) blocks.push(toBlock(end, Math.min(anchor.length, end + CONTEXT), true));
    const size = 2 * MOST_CHANGES + 1;
    return Array.from({ length: Math.ceil(blocks.length / size) }, (_, i) => blocks.slice(i * size, (i + 1) * size));
  });
}

function invertEdit({ start, end, from, to }: Edit): Edit {
  return { start: from, end: to, from: start, to: end };
}

function findRegions(edits: Edits): Region[] {
  const all = Object.entries(edits).flatMap(([side, list]) =>
    list.map((edit) => ({ ...edit, side: side as ComparedSide })),
  );
  const regions: Region[] = [];
  for (const { start, end, side } of all.sort((a, b) => a.start - b.start)) {
    const last = regions.at(-1);
    if (last && start <= last.end) {
      last.end = Math.max(last.end, end);
      last.sides.add(side);
    } else regions.push({ start, end, sides: new Set([side]) });
  }
  return regions;
}

function clusterRegions(regions: Region[]): Region[][] {
  const clusters: Region[][] = [];
  for (const region of regions) {
    const last = clusters.at(-1);
    if (last && region.start - (last.at(-1)?.end ?? 0) <= 2 * CONTEXT) last.push(region);
    else clusters.push([region]);
  }
  return clusters;
}

/**
 * Converts a line number of the anchor to one in another version. `afterEdits` says whether edits that end exactly at
 * that line are counted.
 */
function mapLine(edits: Edit[], line: number, afterEdits: boolean): number {
  const last = edits.findLast(({ end }) => (afterEdits ? end <= line : end < line));
  return last ? last.to + line - last.end : line;
}

function readLines(lines: string[], from: number, to: number, edits: Edit[]): ComparedLine[] {
  const shown = lines.slice(from, Math.min(to, from + MOST_LINES)).map((text, i): ComparedLine => {
    const index = from + i;
    return {
      number: index + 1,
      text: text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text,
      changed: edits.some((edit) => edit.from <= index && index < edit.to),
    };
  });
  const hidden = to - from - shown.length;
  return hidden > 0 ? [...shown, { text: `… and ${hidden} more`, changed: false }] : shown;
}
