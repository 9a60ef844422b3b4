import { normalizeLineEnds } from '../line-ends.js';
import { splitLines } from '../lines/align.js';
import type { PlacedHunk, Sides } from '../types.js';

/** What stands between one pair of markers, as written. The `merge` style shows no base. */
export interface Block {
  place: PlacedHunk['place'];
  base: string | undefined;
  ours: string;
  theirs: string;
}

const MARKER = /^(?:(<+|\|+|>+)(?: [^\n]*)?|(=+))\r?\n?$/;
/** Shorter runs of these signs are ordinary text, unless the caller knows that the markers are that short. */
const SHORTEST_MARKER = 3;

/** The complete marked blocks of a text. `texts` tells real markers from lines that only look like them. */
export function readBlocks(marked: string, texts: Sides<string>, markerSize?: number): Block[] {
  const lines = splitLines(marked);
  const markers = lines.map((line) => MARKER.exec(line)?.slice(1).join('') ?? '');
  const offsets = [0];
  for (const line of lines) offsets.push((offsets.at(-1) as number) + line.length);
  const slice = (from: number, to: number): string => marked.slice(offsets[from], offsets[to]);
  const isIn = (text: string, from: number, to: number): boolean => text.includes(normalizeLineEnds(slice(from, to)));

  const blocks: Block[] = [];
  for (let open = 0; open < lines.length; open++) {
    const size = markers[open]?.startsWith('<') ? (markers[open] as string).length : 0;
    if (markerSize ? size !== markerSize : size < SHORTEST_MARKER) continue;
    const [opener, closer] = ['<'.repeat(size), '>'.repeat(size)];
    let close = open + 1;
    while (close < lines.length && markers[close] !== closer && markers[close] !== opener) close++;
    if (markers[close] !== closer) continue;
    // A manual may show a conflict as an example.
    if (isIn(texts.ours, open, close + 1) || isIn(texts.theirs, open, close + 1)) continue;

    const findAll = (sign: string): number[] =>
      markers.slice(open, close).flatMap((marker, index) => (marker === sign.repeat(size) ? open + index : []));
    const [bar] = findAll('|');
    const dividers = findAll('=').filter((at) => at > (bar ?? open));
    // The line under a heading can look like the divider.
    const fits = (at: number): boolean =>
      isIn(texts.theirs, at + 1, close) && isIn(bar ? texts.base : texts.ours, (bar ?? open) + 1, at);
    const divider = (dividers.length > 1 ? dividers.find(fits) : undefined) ?? dividers[0];
    if (divider === undefined) continue;
    blocks.push({
      place: { start: offsets[open] as number, end: offsets[close + 1] as number, line: open + 1 },
      base: bar === undefined ? undefined : slice(bar + 1, divider),
      ours: slice(open + 1, bar ?? divider),
      theirs: slice(divider + 1, close),
    });
    open = close;
  }
  return blocks;
}
