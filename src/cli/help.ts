import type { Command, Flag, Output } from '../commands/command.js';
import { GLOBAL_FLAGS, listFlags, PHASE_ONE_FLAGS, VIEW_FLAGS } from '../commands/flags.js';
import { packWords } from '../report/terminal/names.js';
import { type Foldable, type Page, renderWhole } from '../report/terminal/page.js';
import { bold, dim, toTerminal } from '../system/text/terminal.js';
import { COMMANDS, GROUPS } from './commands.js';

/** The commands of a first upgrade, which even the short overview describes. */
const FIRST_STEPS = ['init', 'status', 'upgrade'];

/** Flags that many commands share and few users need. The short help only names them. */
const RARE_FLAGS = [
  ...GLOBAL_FLAGS,
  ...[...PHASE_ONE_FLAGS, ...VIEW_FLAGS].filter(({ summary }) => summary.includes('Overrides')),
];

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

function describeCommand({ name, summary, examples }: Command): string {
  return `  ${name.padEnd(15)} ${summary}\n${' '.repeat(18)}${dim(`$ ${examples[0]}`)}`;
}

function renderOptions(title: string, flags: Flag[]): Foldable {
  const common = flags.filter((flag) => !RARE_FLAGS.includes(flag));
  const rare = flags.filter((flag) => RARE_FLAGS.includes(flag)).map(spellFlag);
  const shorten = (width: number): string[] => {
    const described = common.length > 0 ? [renderFlags(common)] : [];
    return [[bold(title), ...described, ...packWords(common.length > 0 ? '  Also' : ' ', rare, width)].join('\n')];
  };
  return { whole: `${bold(title)}\n${renderFlags(flags)}`, shorten };
}

/** Each command with an example. In short, the first steps and then only names. */
function renderCommandList(prefix?: string): Foldable {
  const groups = GROUPS.flatMap(({ title, commands }) => {
    const shown = commands.filter(({ name }) => !prefix || name.startsWith(`${prefix} `));
    return shown.length > 0 ? `${bold(title)}\n${shown.map(describeCommand).join('\n')}` : [];
  });
  const shorten = (width: number): string[] => {
    const first = FIRST_STEPS.flatMap((step) => COMMANDS.filter(({ name }) => name === step).map(describeCommand));
    const names = GROUPS.flatMap(({ title, commands }) =>
      packWords(
        `  ${title}:`,
        commands.map(({ name }) => name),
        width,
      ),
    );
    const title = `${bold('Commands')} ${dim('(`forkline <command> --help` has the options and examples of each)')}`;
    return [[bold('Start here'), ...first, '', title, ...names].join('\n')];
  };
  return { whole: groups.join('\n\n'), shorten: prefix ? undefined : shorten };
}

/** All commands, or those of one group such as `skills`. */
function renderOverview(prefix?: string): Page {
  return [
    `${bold('forkline')} keeps a customised fork up to date with its upstream.\n\nUsage: forkline <command> [options]`,
    renderCommandList(prefix),
    renderOptions('Options for every command', GLOBAL_FLAGS),
    'Exit status: 0 done, 1 needs a person, 2 refused with nothing changed, 3 internal fault.',
  ];
}

function renderCommandHelp(command: Command): Page {
  return [
    `${command.summary}\n\nUsage: forkline ${spellCommand(command)} [options]`,
    renderOptions('Options', listFlags(command.flags)),
    `${bold('Examples')}\n${command.examples.map((example) => `  ${example}`).join('\n')}`,
  ];
}

export function presentHelp(command: Command | undefined, group: string | undefined): Output {
  const text = command ? renderCommandHelp(command) : renderOverview(group);
  return { text, repeatable: true, json: { help: toTerminal(renderWhole(text), false) } };
}
