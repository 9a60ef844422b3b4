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
import { COMMANDS } from './commands.js';
import { type ParsedLine, parseLine } from './parse.js';
import { printProgress } from './progress.js';

/** Runs one command line, and returns the exit status. */
export async function main(argv: string[]): Promise<number> {
  if (argv[0] === 'hook') return (await import('./hook.js')).runHook(argv.slice(1));
  const json = asksForJson(argv);
  try {
    const line = parseLine(argv);
    const output = await dispatch(line, json);
    printOutput(json ? output : await (await import('./fit-output.js')).fitOutput(output, line, argv), json);
    return output.exitCode ?? EXIT.done;
  } catch (thrown) {
    const { code, message, hints, exitCode } = explainError(thrown);
    if (json) printJson({ error: { code, message: redactUrls(message), hints: hints.map(redactUrls) } });
    else printAside(renderError({ message, hints }));
    return exitCode;
  }
}

/** Read before the line is parsed, so that a line that is refused is answered in JSON too. */
function asksForJson(argv: string[]): boolean {
  const endOfFlags = argv.includes('--') ? argv.indexOf('--') : argv.length;
  return argv.slice(0, endOfFlags).includes('--json');
}

async function dispatch(line: ParsedLine, json: boolean): Promise<Output> {
  const { command, group, flags } = line;
  if (flags.has('version')) return { text: readVersion(), json: { version: readVersion() } };
  if (command && !flags.has('help')) {
    const output = await (await command.load())(describeInvocation(line, json));
    return flags.has('config') ? (await import('./repeat-config.js')).remindOfConfig(output, line) : output;
  }
  if (group && !flags.has('help')) throw describeMisuse(`\`forkline ${group}\` needs a subcommand.`, { name: group });
  return (await import('./help.js')).presentHelp(command, group);
}

function describeInvocation({ args, flags }: ParsedLine, json: boolean): Invocation {
  const value = (flag: string): string | undefined => flags.get(flag)?.at(-1);
  const folders = flags.get('directory');
  return {
    args,
    json,
    commands: COMMANDS,
    // A getter, because looking for a terminal takes time and few commands need to know.
    get interactive() {
      return !json && isTerminal(1) && isTerminal(0);
    },
    has: (flag) => flags.has(flag),
    value,
    values: (flag) => flags.get(flag) ?? [],
    options: {
      cwd: folders && resolve(...folders),
      config: value('config'),
      upstreamRemote: value('upstream-remote'),
      upstreamBranch: value('upstream-branch'),
      targetRemote: value('target-remote'),
      targetBranch: value('target-branch'),
      packageManager: value('package-manager'),
      progress: printProgress,
    },
  };
}
