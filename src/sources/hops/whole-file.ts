import { createHash } from 'node:crypto';
import { decodeEditable } from '../../plan/transforms/transformer.js';
import { decodeText, encodeText } from '../../system/text/decode.js';
import { matchLineEnds, toLf } from './edit-text.js';

export function hashContent(content: Uint8Array | string): string {
  return `sha256:${createHash('sha256').update(content).digest('hex')}`;
}

/**
 * Compares the hash with either line ending, with and without a byte order mark. The author may have hashed a Windows
 * checkout, and the user's editor may have saved the file differently.
 */
export function hasHash(content: Buffer, hash: string): boolean {
  const text = decodeText(content)?.text;
  const endings = text === undefined ? [] : [toLf(text), matchLineEnds(text, '\r\n')];
  const forms = [content, ...endings.flatMap((form) => [form, `\ufeff${form}`])];
  return forms.some((form) => hashContent(form).endsWith(hash.slice(-64).toLowerCase()));
}

/** Equal but for encoding and line ends. */
export function isSameText(a: Buffer, b: Buffer): boolean {
  const first = decodeText(a)?.text;
  const second = decodeText(b)?.text;
  return first === undefined || second === undefined ? a.equals(b) : toLf(first) === toLf(second);
}

/**
 * Converts `content` to the encoding and line endings of `model`. If either uses a legacy code page, the encoding is
 * left alone, because we cannot tell which code page it is.
 */
export function saveLike(content: Buffer, model: Buffer): Buffer {
  const wanted = decodeEditable(content);
  const like = decodeEditable(model);
  if (!wanted || !like) return content;
  const form = wanted.encoding === 'latin1' || like.encoding === 'latin1' ? wanted : like;
  return encodeText({ ...form, text: like.text.includes('\n') ? matchLineEnds(wanted.text, like.text) : wanted.text });
}
