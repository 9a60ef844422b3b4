import type { Command, Flag } from '../commands/command.js';
import { GLOBAL_FLAGS } from '../commands/flags.js';
import { bold, dim } from '../system/text/terminal.js';
import { GROUPS } from './commands.js';

export function spellFlag({ name, short, value, choices }: Flag): string {
  return `${short ? `-${short}, ` : ''}--${name}${value ? ` <${choices?.join('|') ?? value}>` : ''}`;
}

export function spellCommand({ name, args }: Command): string {
  return args ? `${name} ${args}` : name;
}

function renderFlags(flags: Flag[]): string {
  const width = Math.min(28, Math.max(...flags.map((flag) => spellFlag(flag).length)));
  return flags.map((flag) => `  ${spellFlag(flag).padEnd(width)}  ${flag.summary}`).join('\n');
}

/** All commands, or those of one group such as `skills`, each with an example. */
export function renderOverview(prefix?: string): string {
  const describe = ({ name, summary, examples }: Command): string =>
    `  ${name.padEnd(15)} ${summary}\n${' '.repeat(18)}${dim(`$ ${examples[0]}`)}`;
  const groups = GROUPS.flatMap(({ title, commands }) => {
    const shown = commands.filter(({ name }) => !prefix || name.startsWith(`${prefix} `));
    return shown.length > 0 ? `${bold(title)}\n${shown.map(describe).join('\n')}` : [];
  });
  return [
    `${bold('forkline')} keeps a customised fork up to date with its upstream.\n\nUsage: forkline <command> [options]`,
    ...groups,
    `${bold('Options for every command')}\n${renderFlags(GLOBAL_FLAGS)}`,
    'Exit status: 0 done, 1 needs a person, 2 refused with nothing changed, 3 internal fault.',
  ].join('\n\n');
}

export function renderCommandHelp(command: Command): string {
  return [
    `${command.summary}\n\nUsage: forkline ${spellCommand(command)} [options]`,
    `${bold('Options')}\n${renderFlags([...(command.flags ?? []), ...GLOBAL_FLAGS])}`,
    `${bold('Examples')}\n${command.examples.map((example) => `  ${example}`).join('\n')}`,
  ].join('\n\n');
}
