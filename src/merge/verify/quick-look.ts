import { parseStrictJson } from '../../text/strict-json.js';
import { findFormatName } from '../formats/load-format.js';
import { splitLines } from '../lines/align.js';
import { findLineRegions } from '../lines/merge-lines.js';
import { sliceRegion } from '../lines/regions.js';
import { mapSides } from '../sides.js';
import type { Sides } from '../types.js';

/** Words that are never the name of a declaration. They may still be keys, which `readNames` sees by the colon. */
const KEYWORDS = new Set(
  `import export from const let var function return if else for while new await async type interface class extends
  true false null undefined this string number boolean void public private protected static use as of in`.split(/\s+/),
);
/** Signs that open something, which an edit must leave as balanced as it found them. */
const PAIRS: [RegExp, RegExp][] = [
  [/\(/g, /\)/g],
  [/\[/g, /\]/g],
  [/\{/g, /\}/g],
  [/\/\*/g, /\*\//g],
  [/<[A-Za-z>]/g, /<\/|\/>/g],
];

/** A number or a plain string. Names can hide in other strings, as in `"$name"` or a Vue attribute. */
const LITERAL = /(?<![\w$.])\d[\d.]*(?![\w$])|(["'])(?:(?!\1)[^\\\n])*\1/g;

/** True when a merged text can be seen to have no new problem without loading a parser. */
export function isPlainlySound(path: string, texts: Sides<string>, result: string): boolean {
  switch (findFormatName(path)) {
    case 'json':
      return parseStrictJson(result) !== undefined;
    case 'markdown':
      return !hasRepeats(result.match(/^#.*|^.+(?=\n[=-]+[ \t]*$)/gm)?.map((heading) => heading.trim()));
    case 'env':
      return !hasRepeats(result.match(/[\w.-]+(?=[ \t]*=)/g) ?? undefined);
    case 'yaml':
    case 'toml':
    case 'python':
    case 'requirements':
      return false;
    case 'ignore':
    case undefined:
      return true;
    default:
      return areEditsApart(texts, result);
  }
}

function hasRepeats(names: string[] = []): boolean {
  return new Set(names).size < names.length;
}

/**
 * True when a result in a language with brackets is just the two sides' edits, well apart, each complete in
 * itself and with no name in common. Such a result has no fault that the sides lack, so it need not be parsed.
 */
function areEditsApart(texts: Sides<string>, result: string): boolean {
  const lines = mapSides(texts, splitLines);
  const added = { ours: '', theirs: '' };
  const removed = { ours: '', theirs: '' };
  let merged = '';
  let done = 0;
  let previous: string | undefined;
  for (const region of findLineRegions(lines)) {
    const [side, second] = region.changers;
    const between = lines.base.slice(done, region.start.base).join('');
    if (!side || second || (previous && previous !== side && !/\w/.test(between))) return false;
    const hunk = mapSides(sliceRegion(lines, region), (own) => own.join(''));
    if (blankValues(hunk.base) !== blankValues(hunk[side])) {
      if (measureBalance(hunk.base) !== measureBalance(hunk[side])) return false;
      added[side] += hunk[side];
      removed[side] += hunk.base;
    }
    merged += between + hunk[side];
    [done, previous] = [region.end.base, side];
  }
  if (merged + lines.base.slice(done).join('') !== result) return false;
  const shares = (a: string, b: string): boolean => {
    const names = new Set(readNames(a));
    return readNames(b).some((name) => names.has(name));
  };
  return !shares(added.ours, added.theirs + removed.theirs) && !shares(added.theirs, removed.ours);
}

/** An edit that changes only values declares and uses the same names as before. */
function blankValues(text: string): string {
  return text.replace(LITERAL, (literal: string, _, at: number) => {
    const isKey = /^\s*[:=(?\]]/.test(text.slice(at + literal.length, at + literal.length + 40));
    return isKey || text[at - 1] === '=' || /[{}<>$`*]/.test(literal) ? literal : '0';
  });
}

function measureBalance(text: string): string {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return [...PAIRS.map(([open, close]) => count(open) - count(close)), count(/`/g) % 2].join();
}

function readNames(text: string): string[] {
  return [...text.matchAll(/([\p{L}\d_]+)(?=(['"]?\??\s*[:=(])?)/gu)].flatMap(([, word = '', sign]) =>
    sign || !(KEYWORDS.has(word) || /^\d/.test(word)) ? word : [],
  );
}
