import { decodeText, toBuffer } from '../system/text/decode.js';

export interface MarkerLine {
  text: string;
  line: number;
}

const MARKER = /^(<{7,}|>{7,})(?: .*)?$|^(={7,})$/;

/**
 * The lines that open or close a conflict. A row of `=` alone is a Markdown underline. A longer row of `<` or `>`
 * is decoration, unless the rest of a conflict of that size is there too.
 */
export function findMarkerLines(content: Uint8Array): MarkerLine[] {
  const bytes = toBuffer(content);
  // The second pair is how UTF-16 spells them.
  if (!['<<<<<<<', '>>>>>>>', '<\0<\0<\0<', '>\0>\0>\0>'].some((run) => bytes.includes(run))) return [];
  const rows = (decodeText(content)?.text ?? '').split(/\r?\n/).flatMap((text, i) => {
    const match = MARKER.exec(text);
    return match ? [{ text, line: i + 1, run: match[1] ?? match[2] ?? '' }] : [];
  });
  const runs = new Set(rows.map((row) => row.run));
  const isWhole = (size: number): boolean => [...'<=>'].every((mark) => runs.has(mark.repeat(size)));
  return rows.filter(({ run, text }) => run[0] !== '=' && (isWhole(run.length) || (run.length === 7 && text !== run)));
}
