import { toBuffer } from '../system/text/decode.js';
import { findFormatName, loadFormat } from './formats/load-format.js';
import { isClean, joinChunks } from './lines/chunks.js';
import { mergeLines } from './lines/merge-lines.js';
import { listSides, mapSides } from './sides.js';
import type { MergeInput } from './types.js';
import { isPlainlySound } from './verify/quick-look.js';

/** A larger file could keep the caller waiting for longer than this saves. */
const LARGEST_BYTES = 100_000;
/** Enough of a file to have the parser's code compiled. */
const SAMPLE_LENGTH = 400;

const loaded = new Set<string>(['json']);

/** Loads the parser that merging this file will need, if it needs one: work for a caller who is waiting anyway. */
export async function loadParserFor(input: MergeInput): Promise<void> {
  const format = findFormatName(input.path);
  if (!format || loaded.has(format) || listSides(input).some(({ length }) => length > LARGEST_BYTES)) return;
  const texts = mapSides(input, (content) => toBuffer(content).toString('latin1'));
  const chunks = mergeLines(texts);
  if (isClean(chunks) && isPlainlySound(input.path, texts, joinChunks(chunks))) return;
  loaded.add(format);
  const sample = texts.ours.slice(0, texts.ours.lastIndexOf('\n', SAMPLE_LENGTH) + 1);
  (await loadFormat(input.path))?.parse(sample);
}
