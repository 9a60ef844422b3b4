import { cac } from 'cac';
import type { Flag } from '../commands/command.js';

// cac guesses what a word means, and a wrong guess here would merge the wrong commit. So the line is first respelt
// in a form that leaves nothing to guess:
// - Arguments and values get a mark in front. Otherwise `1.10` and an empty word become numbers, a switch swallows
//   a following `true` or `false`, and a lone `-` disappears.
// - Flags get their long name in camelCase. Otherwise `--no-fetch` means "fetch is false", `--dry-run` swallows the
//   next word, `-Cdir` is four switches, and `-C a --directory b` loses a folder.
// - Unknown flags are left out. Otherwise `--dryRun` and `--to.x` would pass for flags of ours.

/** No real argument can hold this character. */
const TEXT_MARK = '\0';

const mark = (text: string): string => TEXT_MARK + text;
const unmark = (text: string): string => text.slice(TEXT_MARK.length);
const toCamelCase = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** One use of a flag on the command line. */
export interface TypedFlag {
  /** With its dashes: `-C`, `--to`. */
  spelling: string;
  /** Missing when there is no such flag. */
  flag?: Flag;
  /** A value in the same word, as in `--to=v2` and `-Cdir`. */
  attached?: string;
}

/** Throws to refuse a flag. It sees the flags in the order in which they were typed. */
type FlagCheck = (typed: TypedFlag, value: string | undefined) => void;

export interface CacResult {
  /** The command's name and its arguments. */
  words: string[];
  /** The flags that were given, each with its values. A switch has none. */
  flags: Map<string, string[]>;
}

export function parseWithCac(argv: string[], known: Flag[], checkFlag?: FlagCheck): CacResult {
  const cli = cac('forkline');
  for (const { name, value, summary } of known) cli.option(`--${toCamelCase(name)}${value ? ' <value>' : ''}`, summary);
  const { args, options } = cli.parse(['node', 'forkline', ...respell(argv, known, checkFlag)], { run: false });

  const flags = new Map<string, string[]>();
  for (const { name } of known) {
    // cac gives `true` for a flag without a value, and a list for one that was repeated.
    const given: string | true | (string | true)[] | undefined = options[toCamelCase(name)];
    if (given === undefined) continue;
    const values = [given].flat().filter((value) => value !== true);
    flags.set(name, values.map(unmark));
  }
  return { words: [...args.map(unmark), ...options['--']], flags };
}

function respell(argv: string[], known: Flag[], checkFlag?: FlagCheck): string[] {
  const respelt: string[] = [];
  const rest = [...argv];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') return [...respelt, '--', ...rest];
    if (word === '-' || !word.startsWith('-')) {
      respelt.push(mark(word));
      continue;
    }
    for (const typed of word.startsWith('--') ? [readLongFlag(word, known)] : readShortFlags(word, known)) {
      const { flag, attached } = typed;
      // A value may begin with a dash, as in `--exclude -draft.md`.
      const value = attached ?? (flag?.value ? rest.shift() : undefined);
      checkFlag?.(typed, value);
      if (flag) respelt.push(`--${toCamelCase(flag.name)}`);
      if (flag?.value && value !== undefined) respelt.push(mark(value));
    }
  }
  return respelt;
}

function readLongFlag(word: string, known: Flag[]): TypedFlag {
  // A name has at least one character, even if that is `=`.
  const equals = word.indexOf('=', '--x'.length);
  const spelling = equals === -1 ? word : word.slice(0, equals);
  const attached = equals === -1 ? undefined : word.slice(equals + 1);
  return { spelling, flag: known.find(({ name }) => spelling === `--${name}`), attached };
}

/** `-hCdir` is `-h` and `-C dir`: the first flag that takes a value takes the rest of the word. */
function readShortFlags(word: string, known: Flag[]): TypedFlag[] {
  const found: TypedFlag[] = [];
  for (let at = 1; at < word.length; at++) {
    const spelling = `-${word[at]}`;
    const flag = known.find(({ short }) => short === word[at]);
    if (flag?.value) return [...found, { spelling, flag, attached: word.slice(at + 1) || undefined }];
    found.push({ spelling, flag });
  }
  return found;
}
