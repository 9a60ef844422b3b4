import { decodeSides } from '../../engine/encodings.js';
import { readBlocks } from '../../engine/hunks/read-blocks.js';
import { mergeFile } from '../../engine/index.js';
import { normalizeLineEnds, restoreLineEnds } from '../../engine/line-ends.js';
import { isConflict, joinChunks } from '../../engine/lines/chunks.js';
import { mergeLines } from '../../engine/lines/merge-lines.js';
import { mapSides } from '../../engine/sides.js';
import type { MergeInput } from '../../engine/types.js';
import { decodeText, encodeText } from '../../system/text/decode.js';

/** So long that no line of the file itself is taken for a marker. */
const MARKER_SIZE = 251;

export interface TakenSide {
  content: Uint8Array;
  /** The other side's text in each hunk. */
  dropped: string[];
}

/** Merges a file, and gives every hunk that is left to one side. Undefined for a file that is not merged as text. */
export async function takeSide(
  input: MergeInput,
  side: 'ours' | 'theirs',
  useEngine = true,
): Promise<TakenSide | undefined> {
  const sides = decodeSides(input);
  if (!sides) return undefined;
  const other = side === 'ours' ? 'theirs' : 'ours';
  const finish = (text: string): Buffer => encodeText({ ...sides, text: restoreLineEnds(text, sides.texts, true) });
  if (!useEngine) {
    const chunks = mergeLines(mapSides(sides.texts, normalizeLineEnds));
    return { content: finish(joinChunks(chunks, side)), dropped: chunks.filter(isConflict).map((hunk) => hunk[other]) };
  }
  const result = await mergeFile(input, { markerSize: MARKER_SIZE });
  if (result.clean) return { content: result.content, dropped: [] };
  // Text in a legacy code page is merged as bytes, and may happen to read as UTF-8.
  const text =
    sides.encoding === 'latin1' ? Buffer.from(result.content).toString('latin1') : decodeText(result.content)?.text;
  const marked = normalizeLineEnds(text ?? '');
  const blocks = readBlocks(marked, sides.texts, MARKER_SIZE);
  if (blocks.length === 0) return undefined;
  let taken = '';
  let done = 0;
  for (const block of blocks) {
    taken += marked.slice(done, block.place.start) + block[side];
    done = block.place.end;
  }
  return { content: finish(taken + marked.slice(done)), dropped: blocks.map((block) => block[other]) };
}
