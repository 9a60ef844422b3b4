import { resolve } from 'node:path';
import type { Invocation, Output } from '../commands/command.js';
import { describeMisuse } from '../commands/misuse.js';
import {
  explainError,
  isTerminal,
  printAside,
  printJson,
  printOutput,
  renderError,
} from '../commands/terminal/output.js';
import { EXIT } from '../system/errors.js';
import { readVersion } from '../system/files/package-root.js';
import { redactUrls } from '../system/text/redact.js';
import { dim, toTerminal } from '../system/text/terminal.js';
import { COMMANDS } from './commands.js';
import { type ParsedLine, parseLine } from './parse.js';

/** Runs one command line, and returns the exit status. */
export async function main(argv: string[]): Promise<number> {
  if (argv[0] === 'hook') return (await import('./hook.js')).runHook(argv.slice(1));
  const json = argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined).includes('--json');
  try {
    const output = await dispatch(parseLine(argv), json);
    printOutput(output, json);
    return output.exitCode ?? EXIT.done;
  } catch (thrown) {
    const { code, message, hints, exitCode } = explainError(thrown);
    if (json) printJson({ error: { code, message: redactUrls(message), hints: hints.map(redactUrls) } });
    else printAside(renderError({ message, hints }));
    return exitCode;
  }
}

async function dispatch(line: ParsedLine, json: boolean): Promise<Output> {
  const { command, group, flags } = line;
  if (flags.has('version')) return { text: readVersion(), json: { version: readVersion() } };
  if (command && !flags.has('help')) return (await command.load())(describeInvocation(line, json));
  if (group && !flags.has('help')) throw describeMisuse(`\`forkline ${group}\` needs a subcommand.`, { name: group });
  const { renderCommandHelp, renderOverview } = await import('./help.js');
  const text = command ? renderCommandHelp(command) : renderOverview(group);
  return { text, json: { help: toTerminal(text, false) } };
}

function describeInvocation({ args, flags }: ParsedLine, json: boolean): Invocation {
  const value = (flag: string): string | undefined => flags.get(flag)?.at(-1);
  const folders = flags.get('directory');
  return {
    args,
    json,
    commands: COMMANDS,
    // Asking costs time, and few commands ask.
    get interactive() {
      return !json && isTerminal(1) && isTerminal(0);
    },
    has: (flag) => flags.has(flag),
    value,
    values: (flag) => flags.get(flag) ?? [],
    options: {
      cwd: folders && resolve(...folders),
      upstreamRemote: value('upstream-remote'),
      upstreamBranch: value('upstream-branch'),
      targetRemote: value('target-remote'),
      targetBranch: value('target-branch'),
      packageManager: value('package-manager'),
      progress: printProgress,
    },
  };
}

/** Work that reports progress is slow enough to be interrupted. */
function printProgress(message: string): void {
  if (process.listenerCount('SIGINT') === 0) {
    process.once('SIGINT', () => {
      printAside('\nforkline: interrupted. Nothing is lost; `forkline doctor` says how to go on.');
      // No more of our code may run: a git that the same Ctrl-C killed would be read as an answer.
      process.kill(process.pid, 'SIGINT');
    });
  }
  printAside(dim(message));
}
