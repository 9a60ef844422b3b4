import { lineOf } from '../tree/node.js';
import type { Problem, Sides } from '../types.js';

/** Something that a file both declares and refers to. In each pattern, the group holds the name or names. */
interface Reference {
  files: RegExp;
  what: string;
  /** `certain` if nothing outside the file can declare it, and the file fails without it. */
  breakage: 'certain' | 'likely';
  declaration: RegExp;
  use: RegExp;
  /** The part of the file that holds the declarations, if not all of it. */
  section?: RegExp;
  readNames?(text: string): string[];
}

const readWords = (text: string): string[] => text.replace(/#.*/g, '').match(/\w[\w-]*/g) ?? [];
const MARKDOWN = /\.(md|mdx|markdown)$/i;

const REFERENCES: Reference[] = [
  {
    files: /(^|\/)\.github\/workflows\/[^/]+\.ya?ml$/,
    what: 'job',
    breakage: 'certain',
    section: /^jobs:.*\n(?:[ #].*\n|\n)*/m,
    declaration: /^ +["']?([\w-]+)["']?:(?= *(?:[#&{*].*)?$)/gm,
    use: /^ {2,8}needs:( *\[[^\]]*\]| *["']?[\w-]+|(?: *\n +- .*)+)/gm,
    readNames: readWords,
  },
  {
    files: /(^|\/)package\.json$/,
    what: 'script',
    breakage: 'certain',
    declaration: /"([^"\n]+)"\s*:/g,
    // A command that changes folder first, or has options, may mean the script of another package.
    use: /(?<=": *"(?:(?!\bcd |pushd )[^"\n]){0,200}&& |": *")(?:npm|pnpm) run ([\w:.-]+)(?= *(?:&&|"))/g,
  },
  {
    files: /(^|\/)package\.json$/,
    what: 'script',
    breakage: 'likely',
    declaration: /"([^"\n]+)"\s*:/g,
    use: /\b(?:(?:npm|pnpm|yarn|bun)(?: run)?|run-[sp]|npm-run-all) ((?:[\w:.-]+ ?)+)/g,
    readNames: (text) => text.trim().split(' '),
  },
  {
    files: /(^|[/.])(Docker|Container)file(\.[\w-]+)?$/i,
    what: 'build stage',
    // The name could be that of an image.
    breakage: 'likely',
    declaration: /^FROM .* AS +(\S+)/gim,
    use: /(?:^FROM +(?:--\S+ +)?|\bfrom=)([\w.-]+)(?=[\s,])/gim,
    readNames: (text) => [text.toLowerCase()],
  },
  {
    files: /(^|\/)(GNU)?makefile$|\.mk$|(^|\/)justfile$/i,
    what: 'target',
    breakage: 'likely',
    declaration: /^(\w[\w ./-]*):(?!=)/gm,
    use: /(?:^\w[\w ./-]*:(?!=)|\$\(MAKE\)|\tmake)(.*)/gm,
    readNames: (text) => text.replace(/#.*/, '').match(/\S+/g) ?? [],
  },
  {
    files: MARKDOWN,
    what: 'link',
    breakage: 'likely',
    declaration: /^ {0,3}\[([^\]\n]+)\]:/gm,
    use: /\[([^[\]\n]+)\](?![:(]|\[[^\]])/g,
    readNames: (text) => [text.toLowerCase()],
  },
  {
    files: MARKDOWN,
    what: 'heading',
    breakage: 'likely',
    declaration: /^#{1,6} +(.+)/gm,
    use: /\]\(#([^)\s]+)\)/g,
    readNames: (text) => [
      text
        .trim()
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-'),
    ],
  },
];

/** References in the merged text to something that a side declares and the merged text does not. */
export function findBrokenReferences(
  path: string,
  { ours, theirs }: Sides<string>,
  result: string,
  breakage: Reference['breakage'],
): Problem[] {
  const references = REFERENCES.filter((own) => own.breakage === breakage && own.files.test(path));
  return references.flatMap((reference) =>
    [...findDangling(result, reference)].flatMap(([name, offset]): Problem[] => {
      if (![ours, theirs].some((text) => readDeclared(text, reference).has(name))) return [];
      if ([ours, theirs].some((text) => findDangling(text, reference).has(name))) return [];
      const message = `refers to the ${reference.what} "${name}", which is no longer there`;
      return [{ kind: 'dangling-name', name, line: lineOf(result, offset), message }];
    }),
  );
}

function findDangling(text: string, reference: Reference): Map<string, number> {
  const declared = readDeclared(text, reference);
  return new Map(readMatches(text, reference.use, reference).filter(([name]) => !declared.has(name)));
}

function readDeclared(text: string, reference: Reference): Set<string> {
  const section = reference.section ? (reference.section.exec(`${text}\n`)?.[0] ?? '') : text;
  return new Set(readMatches(section, reference.declaration, reference).map(([name]) => name));
}

function readMatches(text: string, pattern: RegExp, { readNames }: Reference): [name: string, offset: number][] {
  return [...text.matchAll(pattern)].flatMap(({ 1: found = '', index }) =>
    (readNames?.(found) ?? [found]).map((name): [string, number] => [name, index]),
  );
}
