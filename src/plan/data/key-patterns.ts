import { escapeRegex } from '../../system/text/words.js';
import { type KeyPath, NAME_SEPARATOR } from './read-data.js';

// picomatch is no help here: names hold both slashes and dots, as `@scope/name` and `socket.io` do.
const TOKEN = /\\.|\*\*\.|\*\*|\{[^{}]*,[^{}]*\}|./gs;
const WILDCARDS: Record<string, string> = {
  '**.': `(?:.*${NAME_SEPARATOR})?`,
  '**': '.*',
  '*': `[^${NAME_SEPARATOR}]*`,
  '?': `[^${NAME_SEPARATOR}]`,
};

/** Matches a dotted key, or a glob over keys. A dot stands between two names or inside one. */
export function compileKeyPattern(pattern: string): RegExp {
  return new RegExp(`^${translate(pattern)}$`, 's');
}

export function isKeyGlob(pattern: string): boolean {
  return (pattern.match(TOKEN) ?? []).some((token) => token in WILDCARDS || isChoice(token));
}

/** The pattern that matches this key. */
export function spellKey(path: KeyPath): string {
  return path.replace(/[\\*?{]/g, '\\$&').replaceAll(NAME_SEPARATOR, '.');
}

function isChoice(token: string): boolean {
  return token.length > 1 && token.startsWith('{');
}

function translate(pattern: string): string {
  return pattern.replace(TOKEN, (token) => {
    if (token === '.') return `[.${NAME_SEPARATOR}]`;
    if (isChoice(token)) return `(?:${token.slice(1, -1).split(',').map(translate).join('|')})`;
    return WILDCARDS[token] ?? escapeRegex(token.slice(-1));
  });
}
