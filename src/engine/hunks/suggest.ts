import { splitLines } from '../lines/align.js';
import { trimSharedLines } from '../lines/chunks.js';
import { mapSides } from '../sides.js';
import type { ChoiceName, Sides } from '../types.js';
import { readWords, shareKept, subtract } from './words.js';

export interface Suggestion {
  name: ChoiceName;
  why: string;
}

export interface Setting {
  offered: ChoiceName[];
  /** The engine knows the file's syntax. */
  isParsed: boolean;
  /** Both sides added the file. */
  isNewFile: boolean;
}

type Reason = (hunk: Sides<string>, setting: Setting) => Suggestion | undefined;

/** The strongest reason comes first. */
const REASONS: Reason[] = [
  onlyLayout,
  onlyBadgeFigures,
  sameAddition,
  sameEdit,
  onlySigns,
  ownAddress,
  removedByFork,
  separateAdditions,
];

/** A program wrote any longer line, such as a source map, and nobody could judge a reason by reading it. */
const LONGEST_LINE = 1000;

/** The likely answer to a hunk, among the choices on offer, if there is a reason for one. */
export function suggest(hunk: Sides<string>, setting: Setting): Suggestion | undefined {
  if (splitLines(hunk.ours).some((line) => line.length > LONGEST_LINE)) return undefined;
  return REASONS.map((reason) => reason(hunk, setting)).find((found) => found && setting.offered.includes(found.name));
}

/** Words and operators count. Spacing, quotes, brackets, separators and order do not. */
function onlyLayout(hunk: Sides<string>): Suggestion | undefined {
  const bare = mapSides(hunk, (text) => (text.match(/[\p{L}\d_]+|[^\s"'`,;(){}]/gu) ?? []).sort().join(' '));
  if (bare.ours === bare.theirs) return { name: 'theirs', why: 'The two sides differ only in layout or order.' };
  if (bare.base === '') return undefined;
  if (bare.ours === bare.base) return { name: 'theirs', why: 'You changed only the layout or order of these lines.' };
  if (bare.theirs === bare.base)
    return { name: 'ours', why: 'Upstream changed only the layout or order of these lines.' };
  return undefined;
}

const NUMBER = /\b[\da-f]{7,}\b|\d+(?:\.\d+)*/g;

/** A badge follows upstream's releases. Any other number, such as a port, a limit or the fork's version, is a decision. */
function onlyBadgeFigures({ ours, theirs }: Sides<string>): Suggestion | undefined {
  const blank = (text: string): string => text.replace(NUMBER, '0').replace(/\s+/g, '');
  if (blank(ours) !== blank(theirs) || !/badge|shields\.io|<svg|<text|<title/.test(ours)) return undefined;
  return { name: 'theirs', why: "Only the figures of a badge differ, and upstream's are the newer count." };
}

function sameAddition(hunk: Sides<string>): Suggestion | undefined {
  const { base, ours, theirs } = mapSides(hunk, readWords);
  if (base.length > 0 || ours.length === 0) return undefined;
  if (shareKept(ours, theirs) < 0.9 || theirs.length < ours.length) return undefined;
  return { name: 'theirs', why: "Both sides added nearly the same lines, and upstream's say more." };
}

/** One side has every word that the other added, and none that the other removed. */
function sameEdit(hunk: Sides<string>): Suggestion | undefined {
  const words = mapSides(hunk, readWords);
  const includes = (outer: string[], inner: string[]): boolean => {
    const [added, removed] = [subtract(inner, words.base), subtract(words.base, inner)];
    const isAdded = subtract(added, subtract(outer, words.base)).length === 0;
    return added.length > 0 && isAdded && subtract(removed, subtract(words.base, outer)).length === 0;
  };
  if (words.base.length === 0) return undefined;
  if (includes(words.theirs, words.ours))
    return { name: 'theirs', why: 'Upstream made your edit too, and went further.' };
  if (includes(words.ours, words.theirs))
    return { name: 'ours', why: "You made upstream's edit too, and went further." };
  return undefined;
}

const COMMENT = /^\s*(\/\/|#|\{?\/\*|<!--)/gm;

function onlySigns(hunk: Sides<string>, { offered }: Setting): Suggestion | undefined {
  const { base, ours, theirs } = mapSides(hunk, (text) => readWords(text).join(' '));
  if (base === '' || ours !== base || theirs === base) return undefined;
  // Taking upstream's version of lines that the fork commented out would switch them on again, unless most are gone.
  const isSwitched = hunk.ours.match(COMMENT)?.length !== hunk.base.match(COMMENT)?.length;
  if (isSwitched && shareKept(readWords(hunk.base), readWords(hunk.theirs)) >= 0.5) return undefined;
  if (isSwitched) return { name: 'theirs', why: 'You only commented lines in or out, and upstream has replaced them.' };
  if (offered.includes('reapplied'))
    return {
      name: 'reapplied',
      why: "You changed only punctuation or operators, which still fits upstream's version.",
    };
  return {
    name: 'theirs',
    why: 'You changed only punctuation or operators, in lines that upstream rewrote or removed.',
  };
}

const HOST = /(?<=https?:\/\/)[\w.-]+/g;

/** A fork that points a link at its own site has no use for upstream's new address. */
function ownAddress(hunk: Sides<string>): Suggestion | undefined {
  const hosts = mapSides(hunk, (text): string[] => text.match(HOST) ?? []);
  const [own] = subtract(hosts.ours, [...hosts.base, ...hosts.theirs]);
  const isOneLine = splitLines(hunk.ours).length === 1 && splitLines(hunk.theirs).length === 1;
  if (!own || !isOneLine || hosts.base.length === 0 || hosts.theirs.length === 0) return undefined;
  return { name: 'ours', why: `You pointed this address at ${own}.` };
}

/** A small edit to lines that the fork no longer has is of no use to it. */
function removedByFork(hunk: Sides<string>): Suggestion | undefined {
  const { base, ours, theirs } = mapSides(hunk, readWords);
  if (base.length === 0 || shareKept(theirs, base) < 0.7) return undefined;
  if (ours.length === 0) return { name: 'ours', why: 'You deleted these lines, and upstream added little to them.' };
  // In a line or two, even an edit of one word is not a small one.
  if (base.length < 20 || shareKept(base, ours) >= 0.4 || shareKept(base, theirs) < 0.7) return undefined;
  return {
    name: 'ours',
    why: 'You replaced most of these lines, and upstream made only a small edit to the old ones.',
  };
}

const IMPORT = /^\s*((import|use|using|from|#include)\b|$)/;

/** Where it knows the syntax, the engine has merged the additions that are independent, so those left are in doubt. */
function separateAdditions(hunk: Sides<string>, { isParsed, isNewFile }: Setting): Suggestion | undefined {
  const [, rest] = trimSharedLines(hunk, ['ours', 'theirs']);
  const { base, ours, theirs } = mapSides(rest, readWords);
  if (base.length > 0 || isNewFile) return undefined;
  if (splitLines(rest.ours + rest.theirs).every((line) => IMPORT.test(line)))
    return { name: 'both', why: 'Each side added imports of its own.' };
  if (isParsed || Math.max(shareKept(ours, theirs), shareKept(theirs, ours)) > 0.6) return undefined;
  return { name: 'both', why: 'Each side added different lines here, and neither changed an old one.' };
}
