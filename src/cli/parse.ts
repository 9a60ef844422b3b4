import type { Command, Flag } from '../commands/command.js';
import { GLOBAL_FLAGS, listFlags } from '../commands/flags.js';
import { describeMisuse } from '../commands/misuse.js';
import { askIfMeant } from '../system/text/words.js';
import { parseWithCac, type TypedFlag } from './cac-shim.js';
import { COMMANDS } from './commands.js';

export interface ParsedLine {
  /** Missing when only a group such as `skills`, or nothing, was named. */
  command?: Command;
  group?: string;
  args: string[];
  /** Every value stays text: `1.10` and `0123456` are tags and hashes. */
  flags: Map<string, string[]>;
}

const VERSION: Flag = { name: 'version', short: 'v', summary: 'Show the version.' };

export function parseLine(argv: string[]): ParsedLine {
  // Which flags take a value depends on the command, so the line is read once to find the command, and again in full.
  const leading = parseWithCac(argv, GLOBAL_FLAGS).words;
  const asksForHelp = leading[0] === 'help';
  const [first, second] = asksForHelp ? leading.slice(1) : leading;
  const command = first === undefined ? undefined : findCommand(first, second);

  const known = listFlags(command ? command.flags : [VERSION]);
  const { words, flags } = parseWithCac(argv, known, (typed, value) => checkFlag(typed, value, known, command));
  if (asksForHelp) flags.set('help', []);
  if (!command) return { group: first, args: words, flags };

  const args = words.slice(command.name.split(' ').length);
  if (!flags.has('help')) checkArguments(command, args);
  return { command, args, flags };
}

/** cac knows only commands of one word, so we match the name. Undefined for a group such as `skills` on its own. */
function findCommand(first: string, second: string | undefined): Command | undefined {
  const command =
    COMMANDS.find(({ name }) => name === `${first} ${second}`) ?? COMMANDS.find(({ name }) => name === first);
  if (command) return command;
  const group = COMMANDS.filter(({ name }) => name.startsWith(`${first} `));
  if (group.length === 0) throw describeUnknownCommand(first, COMMANDS);
  if (second !== undefined) throw describeUnknownCommand(`${first} ${second}`, group);
  return undefined;
}

function describeUnknownCommand(typed: string, candidates: Command[]): Error {
  const names = candidates.map(({ name }) => name);
  return describeMisuse(`"${typed}" is not a forkline command.${askIfMeant(typed, names)}`, undefined);
}

function checkFlag(typed: TypedFlag, value: string | undefined, known: Flag[], command: Command | undefined): void {
  const { spelling, flag, attached } = typed;
  if (!flag) {
    const names = known.map(({ name }) => name);
    const question = askIfMeant(spelling.replace(/^--(?=.)|^-/s, ''), names, (name) => `--${name}`);
    throw describeMisuse(`Unknown option ${spelling}.${question}`, command);
  }
  if (!flag.value && value !== undefined) throw describeMisuse(`${spelling} takes no value.`, command);
  // In `--to --json` the value was forgotten. `--to=--json` is the way to mean it.
  const isNextFlag = attached === undefined && value?.startsWith('--');
  if (flag.value && (!value || isNextFlag))
    throw describeMisuse(`${spelling} needs a value: <${flag.value}>.`, command);
  if (flag.choices && !flag.choices.includes(value ?? '')) {
    throw describeMisuse(`${spelling} takes ${flag.choices.join(', ')}; not "${value}".`, command);
  }
}

function checkArguments(command: Command, args: string[]): void {
  const expected = command.args?.split(' ') ?? [];
  const missing = expected.filter((name) => name.startsWith('<')).slice(args.length);
  if (missing.length > 0) throw describeMisuse(`\`forkline ${command.name}\` needs ${missing.join(' ')}.`, command);
  if (args.length > expected.length && !command.args?.includes('...')) {
    throw describeMisuse(`\`forkline ${command.name}\` does not take "${args[expected.length]}".`, command);
  }
}
