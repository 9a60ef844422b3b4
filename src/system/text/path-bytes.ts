import { isUtf8 } from 'node:buffer';

// git paths are bytes. Those that are not UTF-8 travel as lone surrogates, so that they survive a round trip.
const ESCAPE = 0xdc00;
const ESCAPED_BYTE = /((?<![\ud800-\udbff])[\udc80-\udcff])/;

export function decodePath(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : ESCAPE + byte)).join('');
}

/** The same, for bytes that were read as one character each. */
export function decodeLatin1Path(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? decodePath(Buffer.from(bytes, 'latin1')) : bytes;
}

export function encodePath(path: string): Buffer {
  if (!ESCAPED_BYTE.test(path)) return Buffer.from(path);
  const parts = path.split(ESCAPED_BYTE);
  return Buffer.concat(parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE) : Buffer.from(part))));
}

/** The fields of git's `-z` output. */
export function splitFields(output: Buffer): string[] {
  const fields = isUtf8(output)
    ? output.toString('utf8').split('\0')
    : output.toString('latin1').split('\0').map(decodeLatin1Path);
  if (fields.at(-1) === '') fields.pop();
  return fields;
}

/** Fields as git's `-z` input. */
export function joinFields(fields: Iterable<string>): Buffer {
  return encodePath(Array.from(fields, (field) => `${field}\0`).join(''));
}

/** A path as people type it (`.\src\app.ts`), as git spells it. */
export function normalisePath(path: string): string {
  return path
    .replaceAll('\\', '/')
    .replace(/\/{2,}/g, '/')
    .replace(/^(\.?\/)+/, '');
}

/** `a/b/c` gives `a` and `a/b`. */
export function listParents(path: string): string[] {
  const parents: string[] = [];
  for (let end = path.indexOf('/'); end !== -1; end = path.indexOf('/', end + 1)) parents.push(path.slice(0, end));
  return parents;
}

/** `a/b/c` gives `a/b/`, and `c` gives nothing. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** True when the paths are the same, or one is inside the other. */
export function overlaps(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}/`) || b.startsWith(`${a}/`);
}
