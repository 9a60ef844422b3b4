import { type DecodedText, decodeText, type Encoding } from '../system/text/decode.js';
import { hasAllSides, listSides, mapSides } from './sides.js';
import type { Sides } from './types.js';

export const NON_ASCII = /[\u0080-\uffff]/;

/** Three versions as text that can be compared, and how to write their merge. */
export interface DecodedSides {
  texts: Sides<string>;
  encoding: Encoding;
  bom: boolean;
  /** The sides use different code pages: the texts are raw bytes, and upstream's non-ASCII lines do not fit. */
  mismatched: boolean;
}

/** Undefined when a side is binary, or when no one encoding can hold both sides. */
export function decodeSides(contents: Sides<Uint8Array>): DecodedSides | undefined {
  const decoded = mapSides(contents, decodeText);
  if (!hasAllSides(decoded)) return undefined;
  const { ours, theirs } = decoded;
  const texts = mapSides(decoded, (side) => side.text);
  const asFork = { texts, encoding: ours.encoding, bom: ours.bom, mismatched: false };
  if (ours.encoding !== 'latin1' && theirs.encoding !== 'latin1') return asFork;
  if (isProvenLatin1(decoded)) return asFork;
  const isWide = (side: DecodedText): boolean => side.encoding.startsWith('utf16');
  if (isWide(ours) || (isWide(theirs) && NON_ASCII.test(theirs.text))) return undefined;
  const isUnicode = (side: DecodedText): boolean => side.encoding !== 'latin1' && NON_ASCII.test(side.text);
  const raw = mapSides(decoded, (side) =>
    side.encoding === 'latin1' ? side.text : Buffer.from(side.text).toString('latin1'),
  );
  if (ours.bom) return undefined;
  return { texts: raw, encoding: 'latin1', bom: false, mismatched: isUnicode(ours) || isUnicode(theirs) };
}

/** A legacy code page cannot be told from its bytes, unless a Unicode version has one of the same lines. */
function isProvenLatin1(decoded: Sides<DecodedText>): boolean {
  const versions = listSides(decoded);
  const readLines = (isLegacy: boolean): string[] =>
    versions
      .filter((side) => (side.encoding === 'latin1') === isLegacy)
      .flatMap((side) => side.text.split(/\r?\n/).filter((line) => NON_ASCII.test(line)));
  const [legacy, unicode] = [readLines(true), new Set(readLines(false))];
  // Windows-1252 and Latin-1 differ in this range.
  if (legacy.some((line) => /[\u0080-\u009f]/.test(line))) return false;
  if (decoded.ours.encoding === 'latin1' && [...unicode].some((line) => /[\u0100-\uffff]/.test(line))) return false;
  return legacy.some((line) => unicode.has(line));
}
