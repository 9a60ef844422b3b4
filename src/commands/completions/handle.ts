import type { Command, Handler } from '../command.js';
import { listFlags } from '../flags.js';
import { describeMisuse } from '../misuse.js';

const RENDERERS = new Map([
  ['bash', renderBash],
  // zsh runs bash's completion functions through this layer.
  ['zsh', (commands: Command[]) => `autoload -U +X bashcompinit && bashcompinit\n${renderBash(commands)}`],
  ['fish', renderFish],
]);

export const handleCompletions: Handler = async ({ args: [shell = ''], commands }) => {
  const script = RENDERERS.get(shell)?.(commands);
  if (!script)
    throw describeMisuse(`There are completions for bash, zsh and fish; not for "${shell}".`, { name: 'completions' });
  return { json: { shell, script }, raw: script };
};

/** Each first word, with the second words that may follow it. */
function listWords(commands: Command[]): Map<string, string[]> {
  const words = new Map<string, string[]>();
  for (const [first = '', ...rest] of commands.map(({ name }) => name.split(' ')))
    words.set(first, [...(words.get(first) ?? []), ...rest]);
  return words;
}

function renderBash(commands: Command[]): string {
  const words = listWords(commands);
  const values = commands.flatMap((command) =>
    listFlags(command.flags).flatMap(({ name, choices }) =>
      choices ? `    '${command.name} '*'--${name} ') words='${choices.join(' ')}' ;;` : [],
    ),
  );
  const flags = commands.map(
    (command) =>
      `    '${command.name} '*) flags='${listFlags(command.flags)
        .map(({ name }) => `--${name}`)
        .join(' ')}' ;;`,
  );
  const groups = [...words].flatMap(([first, rest]) =>
    rest.length > 0 ? `    '${first} ') words='${rest.join(' ')}' ;;` : [],
  );
  return `_forkline() {
  local line='' word="\${COMP_WORDS[COMP_CWORD]}" words='' flags='--help --version' i
  for ((i = 1; i < COMP_CWORD; i++)); do line="$line\${COMP_WORDS[i]} "; done
  case $line in
    '') words='${[...words.keys()].join(' ')}' ;;
${[...groups, ...values].join('\n')}
  esac
  case $line in
${flags.join('\n')}
  esac
  case $word in -*) words=$flags ;; esac
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _forkline forkline
`;
}

function renderFish(commands: Command[]): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const lines = [...listWords(commands)].flatMap(([first, rest]) => [
    `-f -n __fish_use_subcommand -a ${first} -d ${quote(commands.find(({ name }) => name === first)?.summary ?? rest.join(', '))}`,
    ...(rest.length > 0
      ? [
          `-f -n '__fish_seen_subcommand_from ${first}; and not __fish_seen_subcommand_from ${rest.join(' ')}' -a '${rest.join(' ')}'`,
        ]
      : []),
  ]);
  for (const command of commands) {
    const condition = command.name
      .split(' ')
      .map((word) => `__fish_seen_subcommand_from ${word}`)
      .join('; and ');
    for (const { name, value, choices, summary } of listFlags(command.flags)) {
      lines.push(
        `-n '${condition}' -l ${name}${choices ? ` -x -a '${choices.join(' ')}'` : value ? ' -r' : ''} -d ${quote(summary)}`,
      );
    }
  }
  return lines.map((line) => `complete -c forkline ${line}\n`).join('');
}
