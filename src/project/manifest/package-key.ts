import { type ParseError, parse } from 'jsonc-parser';
import { decodeText, encodeText } from '../../system/text/decode.js';
import { isRecord } from '../../system/text/is-record.js';
import { setJsonValue } from './set-json-value.js';

const KEY = 'forkline';

/** The manifest inside a `package.json`, if it has one. */
export function readPackageKey(content: Uint8Array | undefined): unknown {
  const text = content && decodeText(content)?.text;
  if (!text?.includes(`"${KEY}"`)) return undefined;
  const data: unknown = parse(text, [], { allowTrailingComma: true });
  return isRecord(data) ? data[KEY] : undefined;
}

/** `content` with its manifest set to `value`, or undefined when it already is, or cannot be edited. */
export function replacePackageKey(content: Uint8Array, value: unknown): Buffer | undefined {
  const decoded = decodeText(content);
  if (!decoded || JSON.stringify(readPackageKey(content)) === JSON.stringify(value)) return undefined;
  const errors: ParseError[] = [];
  if (!isRecord(parse(decoded.text, errors, { allowTrailingComma: true })) || errors.length > 0) return undefined;
  return encodeText({ ...decoded, text: setJsonValue(decoded.text, [KEY], value) });
}
