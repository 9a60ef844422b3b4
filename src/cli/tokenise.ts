import type { Flag } from '../commands/command.js';

export interface OptionToken {
  name: string;
  /** As it was typed. */
  rawName: string;
  value?: string;
  /** The value came in the same word. */
  inlineValue?: boolean;
}

/** Splits a command line just as Node's lenient `parseArgs` does, which takes longer to load than the rest of the parsing. */
export function tokenise(argv: string[], flags: Flag[]): { options: OptionToken[]; positionals: string[] } {
  const [options, positionals, rest]: [OptionToken[], string[], string[]] = [[], [], [...argv]];
  const takesValue = (name: string): boolean => flags.some((flag) => flag.name === name && flag.value);
  const add = (name: string, rawName: string, inline: string | undefined): void => {
    const value = inline ?? (takesValue(name) ? rest.shift() : undefined);
    options.push({ name, rawName, value, inlineValue: value === undefined ? undefined : inline !== undefined });
  };
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') positionals.push(...rest.splice(0));
    else if (word.startsWith('--')) {
      const end = word.indexOf('=', 3);
      const rawName = end === -1 ? word : word.slice(0, end);
      add(rawName.slice(2), rawName, end === -1 ? undefined : word.slice(end + 1));
    } else if (word.startsWith('-') && word !== '-') {
      for (let at = 1; at < word.length; at++) {
        const letter = word.charAt(at);
        const name = flags.find((flag) => flag.short === letter)?.name ?? letter;
        add(name, `-${letter}`, (takesValue(name) && word.slice(at + 1)) || undefined);
        if (takesValue(name)) break;
      }
    } else positionals.push(word);
  }
  return { options, positionals };
}
