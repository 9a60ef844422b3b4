import type { Command, Flag } from '../commands/command.js';
import { GLOBAL_FLAGS } from '../commands/flags.js';
import { describeMisuse } from '../commands/misuse.js';
import { askIfMeant } from '../system/text/words.js';
import { COMMANDS } from './commands.js';
import { type OptionToken, tokenise } from './tokenise.js';

export interface ParsedLine {
  /** Missing when only a group such as `skills`, or nothing, was named. */
  command?: Command;
  group?: string;
  args: string[];
  /** Every value stays text: `1.10` and `0123456` are tags and hashes. */
  flags: Map<string, string[]>;
}

const VERSION: Flag = { name: 'version', short: 'v', summary: 'Show the version.' };

/** Undefined when only a group, or nothing, is named. */
function findCommand([first, second]: string[]): Command | undefined {
  const command =
    COMMANDS.find(({ name }) => name === `${first} ${second}`) ?? COMMANDS.find(({ name }) => name === first);
  const members = COMMANDS.filter(({ name }) => name.startsWith(`${first} `));
  if (!command && first !== undefined && (members.length === 0 || second !== undefined)) {
    const typed = members.length > 0 ? `${first} ${second}` : first;
    const names = (members.length > 0 ? members : COMMANDS).map(({ name }) => name);
    throw describeMisuse(`"${typed}" is not a forkline command.${askIfMeant(typed, names)}`, undefined);
  }
  return command;
}

export function parseLine(argv: string[]): ParsedLine {
  const words = tokenise(argv, GLOBAL_FLAGS).positionals;
  const asksHelp = words[0] === 'help';
  const named = asksHelp ? words.slice(1) : words;
  const command = findCommand(named);

  const known = [...GLOBAL_FLAGS, ...(command ? (command.flags ?? []) : [VERSION])];
  const flags = new Map<string, string[]>(asksHelp ? [['help', []]] : []);
  const { options, positionals } = tokenise(argv, known);
  for (const token of options) {
    const flag = requireFlag(token, known, command);
    flags.set(flag.name, [...(flags.get(flag.name) ?? []), ...(token.value === undefined ? [] : [token.value])]);
  }
  const args = positionals.slice(command?.name.split(' ').length);
  if (command && !flags.has('help')) requireArguments(command, args);
  return { command, group: command ? undefined : named[0], args, flags };
}

function requireFlag(token: OptionToken, known: Flag[], command: Command | undefined): Flag {
  const { name, rawName, value } = token;
  const flag = known.find((candidate) => candidate.name === name);
  if (!flag) {
    const names = known.map((one) => one.name);
    throw describeMisuse(`Unknown option ${rawName}.${askIfMeant(name, names, (text) => `--${text}`)}`, command);
  }
  if (!flag.value && value !== undefined) throw describeMisuse(`${rawName} takes no value.`, command);
  if (flag.value && (!value || (!token.inlineValue && value.startsWith('--')))) {
    throw describeMisuse(`${rawName} needs a value: <${flag.value}>.`, command);
  }
  if (flag.choices && !flag.choices.includes(value ?? '')) {
    throw describeMisuse(`${rawName} takes ${flag.choices.join(', ')}; not "${value}".`, command);
  }
  return flag;
}

function requireArguments(command: Command, args: string[]): void {
  const expected = command.args?.split(' ') ?? [];
  const missing = expected.filter((name) => name.startsWith('<')).slice(args.length);
  if (missing.length > 0) throw describeMisuse(`\`forkline ${command.name}\` needs ${missing.join(' ')}.`, command);
  if (args.length > expected.length && !command.args?.includes('...')) {
    throw describeMisuse(`\`forkline ${command.name}\` does not take "${args[expected.length]}".`, command);
  }
}
