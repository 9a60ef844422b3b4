import { posix } from 'node:path';
import { listLines } from './lines.js';

// These look at words rather than at a syntax tree, so that they work in every language and on half of a function.

const CODE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro|py|php|rb|go|rs|java|kt|cs|swift|c|cc|cpp|h)$/;
const NAME = /[A-Za-z_$][\w$]*/g;
const DECLARATION =
  /\b(?:const|let|var|function|class|interface|type|enum|def|func|fn|fun|val|struct)\s+([A-Za-z_$][\w$]*)/g;
/** `import a, { b } from`, `import a.b`, `use A\B;` and `const { a, b } =`. */
const NAME_LIST =
  /^\s*import\s[^;'"]*?\sfrom\b|^\s*(?:from\s+\S+\s+)?(?:import|use)\s[^'"\n]*$|\b(?:const|let)\s*[{[][^=;]*[}\]]\s*=/gm;
const KEYWORDS = new Set(['import', 'from', 'use', 'const', 'let', 'type', 'as']);

function collectNames(text: string): Set<string> {
  return new Set(text.match(NAME));
}

/** The names that `lines` use, that the file `home` declares outside of `own`, and that `elsewhere` never mentions. */
export function listMissingNames(
  path: string,
  lines: string[],
  texts: { home: string; own: string; elsewhere: string },
): string[] {
  if (!CODE_FILE.test(path)) return [];
  const present = collectNames(texts.elsewhere);
  const code = lines.join('\n').replace(/(["']).*?\1|\/\/.*/g, '');
  const missing = [...collectNames(code)].filter((name) => !present.has(name) && !KEYWORDS.has(name));
  if (missing.length === 0) return [];
  const [declared, ownNames] = [listDeclared(texts.home), listDeclared(texts.own)];
  return missing.filter((name) => declared.has(name) && !ownNames.has(name));
}

function listDeclared(text: string): Set<string> {
  const declared = Array.from(text.matchAll(DECLARATION), (match) => match[1]);
  return collectNames([...declared, ...(text.match(NAME_LIST) ?? [])].join(' '));
}

/** The lines in which the script at `from` imports `path`, by a relative path or an alias such as `@/`. */
export function listImportsOf(path: string, from: string, text: string): string[] {
  const toModule = (name: string): string => name.replace(/\.([cm]?[jt]sx?)$/, '').replace(/\/index$/, '');
  const wanted = toModule(path);
  if (!text.includes(posix.basename(wanted))) return [];
  return listLines(text).filter((line) => {
    const specifier = /^(?!\/\/|\*).*?\b(?:from|import|require)\s*\(?\s*['"]([^'"]+)['"]/.exec(line)?.[1] ?? '';
    if (specifier.startsWith('.')) return toModule(posix.join(posix.dirname(from), specifier)) === wanted;
    const aliased = /^(?:[@~]\/|#)(.+)/.exec(specifier)?.[1];
    return aliased !== undefined && `/${wanted}`.endsWith(`/${toModule(aliased)}`);
  });
}
