// Which files use which, read from their text alone so that it works in any language. A file is held back on this
// evidence, so the two questions err in opposite ways: a reference must be a path, while a mention is any bare name.
import { posix } from 'node:path';
import { escapeRegex } from '../../system/text/words.js';

export interface Source {
  path: string;
  text: string;
}

const QUOTED_PATH = /['"`(]([^\s'"`]{0,200}\/[^\s'"`?#]{1,200}?)(?:[?#][^\s'"`]{0,200})?['"`)](?![\w/])/g;
/** `use App\Mail\Welcome` and `from app.mail.welcome`. */
const MODULE_NAME = /^[ \t]*(?:use|from|import)[ \t]+\\?(\w+(?:[.\\]\w+)+)/gm;
/** The start of `@/lib/mail`, `~/lib/mail`, `#app/lib/mail` or `/logo.png`, which stands for some folder. */
const ALIAS = /^(?:[@~]?\/|[#$])/;

/** A path as an import spells it: `lib/mail` for `lib/mail.ts` and for `lib/mail/index.ts`. */
function toModule(path: string): string {
  return path.replace(/\.\w+$/, '').replace(/\/(index|__init__|mod)$/, '');
}

/** Makes a test for whether `source` names a file by its path. */
export function compileReferences({ path, text }: Source): (target: string) => boolean {
  const written = [
    ...Array.from(text.matchAll(QUOTED_PATH), ([, name = '']) => name),
    ...Array.from(text.matchAll(MODULE_NAME), ([, name = '']) => name.replace(/[.\\]/g, '/')),
  ];
  // The leading slash makes a name match whole segments only. Case is ignored because PHP maps `App\` to `app/`.
  const spell = (name: string): string => `/${name.toLowerCase()}`;
  const isRelative = (name: string): boolean => /^\.\.?\//.test(name);
  const whole = new Set(
    written.filter(isRelative).flatMap((name) => {
      const joined = posix.join(posix.dirname(path), name);
      return [spell(joined), spell(toModule(joined))];
    }),
  );
  const ends = written.filter((name) => !isRelative(name)).map((name) => spell(name.replace(ALIAS, '')));
  return (target) =>
    [spell(target), spell(toModule(target))].some((name) => whole.has(name) || ends.some((end) => name.endsWith(end)));
}

/** Makes a test for whether a text holds the name of the file at `path`, and so may use it. */
export function compileMention(path: string): (text: string) => boolean {
  const name = escapeRegex(posix.basename(toModule(path)).replace(/\.(blade|d)$/, ''));
  const pattern = new RegExp(`(?<![\\w-])${name}(?![\\w-])|<x-${name}\\b`);
  return (text) => pattern.test(text);
}

/** For `mail.test.ts`, `mail.stories.tsx`, `mail_test.go` or `test_mail.py`: the name `mail`. */
export function findTestedName(path: string): string | undefined {
  const [, before, after] =
    /^(?:test_(.+)|(.+?)(?:[._-](?:test|spec|stories)|Test))\.\w+$/.exec(posix.basename(path)) ?? [];
  return before ?? after;
}

/** Whether `test` is a test or a story of the file at `path`: it has that file's name, and imports it or lies by it. */
export function isTestOf(test: Source, path: string): boolean {
  if (findTestedName(test.path) !== posix.basename(toModule(path))) return false;
  return posix.dirname(test.path) === posix.dirname(path) || compileReferences(test)(path);
}
