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
/** A comment with none of the signs by which it could be part of a string, or of markup, that holds a name. */
const PROSE = /(?<=^|[ \t])\/\/[^\n'"`{}<>$*/\\]*$/gm;
const WORD = /([\p{L}\d_]+)(?=(['"]?\??\s*[:=(])?)/gu;
/** A quoted or computed key, or a case: these may have dots in them. */
const WRITTEN_KEY = /['"`\]]\??\s*[:=(]|\bcase\b/;

interface Names {
  declared: Set<string>;
  used: Set<string>;
}

/**
 * True when a result in a language with brackets is just the two sides' edits, well apart, each complete in
 * itself, and neither declares or removes a name that matters to the other. Such a result has no fault that the sides
 * lack, so it need not be parsed.
 */
export function areEditsApart(texts: Sides<string>, result: string, isScript: boolean): boolean {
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
    const [before, after] = [hunk.base.replace(PROSE, ''), hunk[side].replace(PROSE, '')];
    if (blankValues(before) !== blankValues(after)) {
      if (measureBalance(before) !== measureBalance(after)) return false;
      added[side] += after;
      removed[side] += before;
    }
    merged += between + hunk[side];
    [done, previous] = [region.end.base, side];
  }
  if (merged + lines.base.slice(done).join('') !== result) return false;
  const [ours, theirs] = [readNames(added.ours, isScript), readNames(added.theirs, isScript)];
  const lost = {
    ours: readNames(removed.ours, isScript).declared,
    theirs: readNames(removed.theirs, isScript).declared,
  };
  const shares = (a: Set<string>, b: Set<string>): boolean => [...a].some((name) => b.has(name));
  // Each side may also have removed one of two declarations of a name.
  return ![
    shares(ours.declared, theirs.declared),
    shares(ours.used, lost.theirs),
    shares(theirs.used, lost.ours),
    shares(lost.ours, lost.theirs),
  ].includes(true);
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

/** More names than the text declares, and more than it needs declared. */
function readNames(text: string, isScript: boolean): Names {
  const names: Names = { declared: new Set(), used: new Set() };
  for (const line of text.split('\n')) {
    // In a script, neither half of `a.b` is being declared, and `b` needs no declaration but in `this.b`.
    const readsDots = isScript && !WRITTEN_KEY.test(line);
    for (const { 1: word = '', 2: sign, index } of line.matchAll(WORD)) {
      if (!sign && (KEYWORDS.has(word) || /^\d/.test(word))) continue;
      const isProperty = readsDots && line[index - 1] === '.' && line[index - 2] !== '.';
      if (!isProperty && !(readsDots && line[index + word.length] === '.')) names.declared.add(word);
      if (!isProperty || line.includes('this')) names.used.add(word);
    }
  }
  return names;
}
