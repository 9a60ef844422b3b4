import { decodeText, toBuffer } from '../system/text/decode.js';

/** A file as patterns are searched in it. A binary file counts byte for byte. */
export function toSearchedText(content: Uint8Array): string {
  return decodeText(content)?.text ?? toBuffer(content).toString('latin1');
}
