import type { Rename, Replacement } from '../../project/manifest/sections/template.js';
import { escapeRegex } from '../../system/text/words.js';
import { findLinks, isInLink, type Link } from './links.js';
import { chooseCase, type NameCase, type Place, spellName, splitWords } from './name-forms.js';

export interface Substitution {
  from: string;
  /** What must hold around `from`, as a regular expression that matches it. */
  source: string;
  to: string | ((place: Place) => string);
  /** A spelling of the template's name, which stays as it is in a link. */
  isName?: boolean;
}

export type Substitute = (text: string, file?: string, options?: { inLinks: boolean }) => string;

/** How much of a line is read around a name. A minified file is all one line. */
const CONTEXT = 400;

export function toSubstitution({ from, to }: Replacement): Substitution {
  return { from, source: escapeRegex(from), to };
}

/** One substitution for each way that the old name is spelt. */
export function listSpellings({ from, to }: Rename): Substitution[] {
  const [old, fresh] = [spellName(from), spellName(to)];
  const cases = new Map<string, NameCase[]>();
  for (const [kind, text] of Object.entries(old)) cases.set(text, [...(cases.get(text) ?? []), kind as NameCase]);
  const plural = splitWords(from).length > 1;
  const spellings = Array.from(cases, ([text, kinds]): Substitution => {
    const ambiguous = kinds.length > 1 && new Set(kinds.map((kind) => fresh[kind])).size > 1;
    const choose = (place: Place): string => fresh[chooseCase(kinds, place)];
    return { from: text, source: matchWhole(text, plural), to: ambiguous ? choose : fresh[kinds[0] as NameCase] };
  });
  // `Acme.Starter` or `AcmeUI`, which no case spells.
  if (!cases.has(from)) spellings.push({ from, source: matchWhole(from, plural), to });
  return spellings.filter((spelling) => spelling.from !== '').map((spelling) => ({ ...spelling, isName: true }));
}

/** `kit` is not in `kitchen` or `toolkit`, but it is in `useKit`, `kitName` and `\nkit`. */
function matchWhole(text: string, plural: boolean): string {
  const literal = escapeRegex(text);
  const shouted = text === text.toUpperCase();
  const letter = shouted ? '\\p{Lu}' : '\\p{Ll}';
  const end = `(?=${plural ? '[sS]?' : ''}(?!${letter}))`;
  if (!shouted && /^\p{Lu}/u.test(text)) return literal + end;
  // The literal comes first, so that the search can skip ahead.
  return `${literal}(?<=(?:^|[^${shouted ? letter : '\\p{L}'}]|\\\\[nrt]|%[0-9A-F]{2})${literal})${end}`;
}

/** Makes all substitutions in one pass, so that none sees another's result. The longest wins, then the first. */
export function compileSubstitutions(list: Substitution[]): Substitute {
  if (list.length === 0) return (text) => text;
  const sorted = list.toSorted((a, b) => b.from.length - a.from.length);
  const regex = new RegExp(sorted.map(({ source }) => source).join('|'), 'gu');
  const results = new Map(list.toReversed().map(({ from, to }) => [from, to]));
  // A replacement of the bare name only corrects the rename's spelling, so it passes over links too.
  const names = new Set(list.filter(({ isName }) => isName).map(({ from }) => from));
  return (text, file, options) => {
    let links: Link[] | undefined;
    return text.replace(regex, (found: string, offset: number) => {
      if (names.has(found) && !options?.inLinks) {
        links ??= findLinks(text);
        if (isInLink(links, offset)) return found;
      }
      const to = results.get(found) ?? found;
      if (typeof to === 'string') return to;
      const lead = text.slice(Math.max(0, offset - CONTEXT), offset);
      const end = offset + found.length;
      return to({ before: lead.slice(lead.lastIndexOf('\n') + 1), after: text.slice(end, end + 2), file });
    });
  };
}
