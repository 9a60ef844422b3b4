import picomatch from 'picomatch';
import { normalisePath } from '../../system/text/path-bytes.js';

export type PathMatcher = (path: string) => boolean;

const WILDCARD = /[*?]|\{[^}]*,[^}]*\}|[@+!]\([^)]*\)/;

/** Brackets and parentheses alone make no glob: `app/(shop)/[id]/page.tsx` is a path. */
export function isGlob(key: string): boolean {
  return WILDCARD.test(key);
}

/** The folder that a glob stays within; `''` for the whole project. */
export function findGlobRoot(key: string): string {
  const segments = key.split('/');
  const first = segments.findIndex(isGlob);
  return segments.slice(0, first === -1 ? undefined : first).join('/');
}

/** macOS may spell `é` as two characters. */
export function composeAccents(path: string): string {
  return /[\u0300-\uffff]/.test(path) ? path.normalize() : path;
}

/** A key as people type it, in the form that is matched. */
export function normaliseKey(key: string): string {
  const path = composeAccents(normalisePath(key));
  return path.endsWith('/') ? `${path}**` : path;
}

/** Matches a path, everything in a folder, or a glob. */
export function compileKey(typed: string): PathMatcher {
  const key = normaliseKey(typed);
  const matches = compileComposed(key);
  return /^[ -~]*$/.test(key) ? matches : (path) => matches(composeAccents(path));
}

function compileComposed(key: string): PathMatcher {
  if (!isGlob(key)) return (path) => path === key || path.startsWith(`${key}/`);
  const toLiteral = (segment: string): string => segment.replace(/[()[\]{}+@!|^$"]/g, '\\$&');
  const segments = key.split('/').map((segment) => (isGlob(segment) ? segment : toLiteral(segment)));
  const { source } = picomatch.makeRe(segments.join('/'), { dot: true, nonegate: true, windows: false });
  // With `s`, wildcards match newlines in names too.
  const regex = new RegExp(source, 's');
  return (path) => path === key || regex.test(path);
}

export function compileKeys(keys: readonly string[] = []): PathMatcher {
  const matchers = keys.map(compileKey);
  return (path) => matchers.some((matches) => matches(path));
}
