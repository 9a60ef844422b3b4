import type { CommonOptions } from '../project/options.js';
import type { Page } from '../report/terminal/page.js';
import type { ExitCode } from '../system/errors.js';

export interface Flag {
  /** As typed, without the dashes: `dry-run`, `no-fetch`. */
  name: string;
  short?: string;
  /** Names the value in help. Missing for a switch. */
  value?: string;
  choices?: string[];
  /** May be given several times. */
  repeats?: boolean;
  summary: string;
}

/** One command as data: the parser, `--help`, completions and the reference all read this. */
export interface Command {
  /** One word or two: `upgrade`, `skills add`. */
  name: string;
  /** `<required> [optional] [many...]` */
  args?: string;
  summary: string;
  flags?: Flag[];
  examples: [string, ...string[]];
  /** Loaded only when the command runs. */
  load: () => Promise<Handler>;
}

export interface CommandGroup {
  title: string;
  commands: Command[];
}

export interface Invocation {
  args: string[];
  /** The folder, the overrides and progress, ready for a library function. */
  options: CommonOptions;
  /** Whether a person can be asked: there is a terminal, and no `--json`. */
  interactive: boolean;
  json: boolean;
  /** Every command, for those that describe the others. */
  commands: Command[];
  has(flag: string): boolean;
  value(flag: string): string | undefined;
  values(flag: string): string[];
}

export interface Output {
  /** Default: 0. */
  exitCode?: ExitCode;
  /** The document for `--json`; `schemaVersion` is added. Missing when the command has written to stdout itself. */
  json?: object;
  /** Styled text. Control characters in it are escaped. A page is shortened to fit the screen, and a string is not. */
  text?: string | Page;
  /** True if the command changed nothing, so that the user can be told to run it again with `--all`. */
  repeatable?: boolean;
  /** Written to stdout as it is, instead of `text`. */
  raw?: string | Uint8Array;
}

export type Handler = (invocation: Invocation) => Promise<Output>;
