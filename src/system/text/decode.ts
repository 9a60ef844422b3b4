import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'latin1';

/** Text, with what is needed to write it back as the same bytes. */
export interface DecodedText {
  text: string;
  /** `latin1` stands for any single-byte code page: each byte maps to one character and back. */
  encoding: Encoding;
  bom: boolean;
}

export function toBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Decodes a file as people save them. Undefined means binary. `encodeText` restores the bytes exactly. */
export function decodeText(bytes: Uint8Array): DecodedText | undefined {
  const buffer = toBuffer(bytes);
  const wide = detectUtf16(buffer);
  if (wide) {
    const units = buffer.subarray(wide.bom ? 2 : 0);
    const text = (wide.encoding === 'utf16be' ? Buffer.from(units).swap16() : units).toString('utf16le');
    return text.includes('\0') ? undefined : { text, ...wide };
  }
  // git's own test for binary: a NUL among the first 8000 bytes.
  if (buffer.subarray(0, 8000).includes(0)) return undefined;
  if (!isUtf8(buffer)) return { text: buffer.toString('latin1'), encoding: 'latin1', bom: false };
  const bom = buffer[0] === 0xef && buffer[1] === 0xbb && buffer[2] === 0xbf;
  return { text: buffer.toString('utf8', bom ? 3 : 0), encoding: 'utf8', bom };
}

/** Characters above U+00FF do not fit `latin1`; the caller checks for them first. */
export function encodeText({ text, encoding, bom }: DecodedText): Buffer {
  const marked = bom ? `\ufeff${text}` : text;
  return encoding === 'utf16be' ? Buffer.from(marked, 'utf16le').swap16() : Buffer.from(marked, encoding);
}

function detectUtf16(buffer: Buffer): { encoding: Encoding; bom: boolean } | undefined {
  if (buffer.length < 2 || buffer.length % 2 !== 0) return undefined;
  if (buffer[0] === 0xff && buffer[1] === 0xfe) return { encoding: 'utf16le', bom: true };
  if (buffer[0] === 0xfe && buffer[1] === 0xff) return { encoding: 'utf16be', bom: true };
  return undefined;
}
