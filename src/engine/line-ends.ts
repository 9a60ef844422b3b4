import { findEdits, splitLines } from './lines/align.js';
import { mapSides, pickChanged } from './sides.js';
import type { Sides } from './types.js';

/** The text as the engine works on it: every line, the last too, ends in a bare line feed. */
export function normalizeLineEnds(text: string): string {
  const unix = text.replaceAll('\r\n', '\n');
  return unix === '' || unix.endsWith('\n') ? unix : `${unix}\n`;
}

/** Gives merged text the fork's line ends, and drops the last one if a clean merge of the sides would. */
export function restoreLineEnds(merged: string, originals: Sides<string>, clean: boolean): string {
  const model = originals.ours.includes('\n') ? originals.ours : originals.theirs;
  const restored = isMixed(model)
    ? copyLineEnds(merged, model, originals.theirs)
    : merged.replaceAll('\n', model.includes('\r\n') ? '\r\n' : '\n');
  const isOpen = mapSides(originals, (text) => text !== '' && !text.endsWith('\n'));
  if (!clean || !pickChanged(isOpen)) return restored;
  const isCarriageReturnContent = merged.endsWith('\r\n') && !restored.endsWith('\r\r\n');
  return restored.replace(isCarriageReturnContent ? /\n$/ : /\r?\n$/, '');
}

function isMixed(text: string): boolean {
  return text.includes('\r\n') && /(?<!\r)\n/.test(text);
}

/** Where line ends are mixed, each line keeps the one it came with. */
function copyLineEnds(merged: string, ours: string, theirs: string): string {
  const lines = splitLines(merged);
  const isMostlyCrlf = ours.split('\r\n').length * 2 > ours.split('\n').length + 1;
  const ends = lines.map((): string => (isMostlyCrlf ? '\r\n' : '\n'));
  for (const origin of isMixed(theirs) ? [theirs, ours] : [ours]) {
    const own = splitLines(origin);
    const edits = findEdits(splitLines(normalizeLineEnds(origin)), lines);
    let [at, target] = [0, 0];
    for (const { start, end, to } of [...edits, { start: own.length, end: 0, to: 0 }]) {
      for (; at < start; at++, target++)
        ends[target] = /\r?\n$/.exec(own[at] as string)?.[0] ?? (ends[target] as string);
      [at, target] = [end, to];
    }
  }
  return lines.map((line, index) => line.slice(0, -1) + ends[index]).join('');
}
