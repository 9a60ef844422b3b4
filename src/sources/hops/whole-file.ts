import { createHash } from 'node:crypto';
import { decodeEditable } from '../../plan/transforms/transformer.js';
import { decodeText, encodeText } from '../../system/text/decode.js';
import { matchLineEnds, toLf } from './edit-text.js';

export function hashContent(content: Uint8Array | string): string {
  return `sha256:${createHash('sha256').update(content).digest('hex')}`;
}

/** The author may have hashed a Windows checkout, and the user may have saved the file another way. */
export function hasHash(content: Buffer, hash: string): boolean {
  const text = decodeText(content)?.text;
  const endings = text === undefined ? [] : [toLf(text), matchLineEnds(text, '\r\n')];
  const forms = [content, ...endings.flatMap((form) => [form, `\ufeff${form}`])];
  return forms.some((form) => hashContent(form).endsWith(hash.slice(-64).toLowerCase()));
}

/** Equal but for encoding and line ends. */
export function isSameText(a: Buffer, b: Buffer): boolean {
  const [first, second] = [a, b].map((content) => decodeText(content)?.text);
  return first === undefined || second === undefined ? a.equals(b) : toLf(first) === toLf(second);
}

/** `content` in the encoding and line ends of `model`. A legacy code page is unknown, so text is not put into one. */
export function saveLike(content: Buffer, model: Buffer): Buffer {
  const [wanted, like] = [decodeEditable(content), decodeEditable(model)];
  if (!wanted || !like) return content;
  const form = wanted.encoding === 'latin1' || like.encoding === 'latin1' ? wanted : like;
  return encodeText({ ...form, text: like.text.includes('\n') ? matchLineEnds(wanted.text, like.text) : wanted.text });
}
