import { listSides, mapSides } from '../sides.js';
import type { Resolution, Sides } from '../types.js';
import { splitLines } from './align.js';
import { type Chunk, isClean, isConflict, joinChunks, trimSharedLines } from './chunks.js';
import { findLineRegions, mergeLines } from './merge-lines.js';
import { CHANGERS, type Region, sliceRegion } from './regions.js';

export interface Settled {
  chunks: Chunk[];
  resolutions: Resolution[];
}

/** Which white space has no meaning in a file. */
type Spacing = 'none' | 'line-ends' | 'indentation' | 'between-tokens';

const SPACING_MATTERS = /\.(diff|patch|snap|tsv|csv|md|mdx|markdown|properties|golden)$/i;
const FREE_FORM = /\.(html?|xml|svg|vue|svelte|hbs|handlebars|blade\.php|scss|less|kt|swift|sql)$/i;
const C_FAMILY = /\.(go|rs|java|cs|c|h|cpp)$/i;
/** The rest of a line after `#`, or after a quote that is not closed, counts as one token. */
const TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|["'#].*|[\p{L}\d_$.]+|[()[\]{},;]|[^\s\p{L}\d_$()[\]{},;"']+/gu;
/** Text inside these is kept as written, and without a parser its extent is unknown. */
const VERBATIM =
  /<pre\b|<textarea\b|xml:space|<!\[CDATA\[|"""|'''|`|<<[-~<]?['"]?[A-Z]|\b[rR]#*"|@"|lang=["'](pug|sass|stylus)/;

const LONG_STRETCH = 10;

type Method = [name: string, merge: (hunk: Sides<string>) => string | undefined];

const CONTAINED: Method = ['contained-addition', pickContaining];

/** Settles the conflicts of a line merge that need no knowledge of syntax. */
export function settleHunks(chunks: Chunk[], path: string): Settled {
  const spacing = judgeSpacing(path, joinChunks(chunks) + joinChunks(chunks, 'theirs'));
  const methods: Method[] = [
    ['spacing', (hunk) => mergeRespaced(hunk, spacing)],
    ['touching-edits', mergeTouching],
  ];
  // Of a file that both sides added, the shorter version may well be the later one.
  return applyMethods(chunks, joinChunks(chunks, 'base') === '' ? methods : [...methods, CONTAINED]);
}

/** Settles only the conflicts in which one side's addition holds all of the other's. */
export function settleContained(chunks: Chunk[]): Settled {
  return applyMethods(chunks, [CONTAINED]);
}

function applyMethods(chunks: Chunk[], methods: Method[]): Settled {
  const resolutions: Resolution[] = [];
  let line = 1;
  const settled = chunks.map((chunk) => {
    let merged = chunk;
    if (isConflict(chunk)) {
      for (const [method, merge] of methods) {
        merged = merge(chunk) ?? chunk;
        if (merged === chunk) continue;
        resolutions.push({ method, detail: `near line ${line}` });
        break;
      }
    }
    line += splitLines(joinChunks([merged])).length;
    return merged;
  });
  return { chunks: settled, resolutions };
}

function judgeSpacing(path: string, text: string): Spacing {
  if (SPACING_MATTERS.test(path) || VERBATIM.test(text)) return 'none';
  if (C_FAMILY.test(path)) return 'between-tokens';
  return FREE_FORM.test(path) ? 'indentation' : 'line-ends';
}

function mergeRespaced(hunk: Sides<string>, spacing: Spacing): string | undefined {
  if (spacing === 'none') return undefined;
  if (spacing !== 'line-ends') {
    const reindented = mergeLines(hunk, { ignoreIndent: true });
    if (isClean(reindented)) return joinChunks(reindented);
  }
  const bare = mapSides(hunk, (text) =>
    splitLines(text)
      .map((line) => dropSpacing(line, spacing))
      .filter(Boolean)
      .join('\n'),
  );
  // A space or a blank line after a backslash decides whether the line continues.
  if (listSides(hunk).some((text) => /\\([ \t]+\n|\n[ \t]*\n)/.test(text))) return undefined;
  if (bare.theirs === bare.base || bare.theirs === bare.ours) return hunk.ours;
  return bare.ours === bare.base ? hunk.theirs : undefined;
}

function dropSpacing(line: string, spacing: Spacing): string {
  if (spacing === 'between-tokens') return line.match(TOKEN)?.join(' ') ?? '';
  return spacing === 'indentation' ? line.trim() : line.trimEnd();
}

/** Edits to neighbouring lines, unless the sides wrote the same line, which would then appear twice. */
export function mergeTouching(hunk: Sides<string>): string | undefined {
  const lines = mapSides(hunk, splitLines);
  if (touchesRewrite(lines)) return undefined;
  const written = { ours: new Set<string>(), theirs: new Set<string>() };
  for (const region of findLineRegions(lines, 'separate')) {
    if (region.changers.size > 1) continue;
    const own = sliceRegion(lines, region);
    for (const side of CHANGERS.filter((changer) => region.changers.has(changer))) {
      for (const line of own[side].filter(hasWord)) written[side].add(readSubject(line));
    }
  }
  if ([...written.ours].some((subject) => written.theirs.has(subject))) return undefined;
  const merged = mergeLines(hunk, { touching: 'separate' });
  return isClean(merged) ? joinChunks(merged) : undefined;
}

/** Lines that are added beside a long stretch which the other side took away probably belong to that stretch. */
function touchesRewrite(lines: Sides<string[]>): boolean {
  const regions = findLineRegions(lines, 'separate');
  const measure = ({ start, end }: Region): number => end.base - start.base;
  return regions.some(
    (added) =>
      measure(added) === 0 &&
      regions.some(
        (other) => measure(other) > LONG_STRETCH && [other.start.base, other.end.base].includes(added.start.base),
      ),
  );
}

/** Both sides added the same lines at one place, and one side has a run of further lines before, among or after them. */
function pickContaining(hunk: Sides<string>): string | undefined {
  const [before, rest, after] = trimSharedLines(hunk, ['ours', 'theirs']);
  if (hunk.base !== '' || (rest.ours !== '' && rest.theirs !== '')) return undefined;
  // A word or two, such as `end`, can be the same by chance.
  if (((before + after).match(/[\p{L}\d_]+/gu) ?? []).length < 3) return undefined;
  const more = rest.ours + rest.theirs;
  // One more operand, argument or item makes another value, not a longer version of the same.
  const isItem = after !== '' && [before, more].some((text) => /[,([\\]\s*$/.test(text.slice(-200)));
  if (isItem || /^\s*(\|\||&&|[.?:+] ?\w)/.test(more)) return undefined;
  const subjects = new Set(
    splitLines(before + after)
      .filter(hasWord)
      .map(readSubject),
  );
  return splitLines(more).some((line) => subjects.has(readSubject(line))) ? undefined : before + more + after;
}

function hasWord(line: string): boolean {
  return /[\p{L}\d]/u.test(line);
}

/** The name that a line sets, as in `name = value`, or else the line itself. */
function readSubject(line: string): string {
  return /^[\w.$ -]{1,80}(?==|: )/.exec(line.trim())?.[0].trim() ?? line.trim();
}
