import { fstatSync, writeSync } from 'node:fs';
import { renderWhole } from '../../report/terminal/page.js';
import { EXIT, errnoOf, ForklineError, messageOf } from '../../system/errors.js';
import { redactUrls } from '../../system/text/redact.js';
import { bold, isStyled, red, toTerminal } from '../../system/text/terminal.js';
import { defuseWorkflowCommands, isOnGitHub } from '../../system/text/workflow-commands.js';
import type { Output } from '../command.js';

const SCHEMA_VERSION = 1;

const WRITE_FAILURES = ['ENOSPC', 'EDQUOT', 'EROFS', 'EACCES', 'EPERM', 'EIO', 'EFBIG'];

const STDOUT = 1;
const STDERR = 2;
type Descriptor = typeof STDOUT | typeof STDERR;

function streamOf(descriptor: Descriptor): NodeJS.WriteStream {
  return descriptor === STDOUT ? process.stdout : process.stderr;
}

/** Node takes milliseconds to set up `process.stdout`, so pipes and files are ruled out without it. */
export function isTerminal(descriptor: 0 | Descriptor): boolean {
  try {
    return (
      fstatSync(descriptor).isCharacterDevice() &&
      Boolean((descriptor === 0 ? process.stdin : streamOf(descriptor)).isTTY)
    );
  } catch {
    return false;
  }
}

/** The columns that a line may fill. Output that is piped has no limit. */
export function measureWidth(): number {
  return isTerminal(STDOUT) ? Math.max(40, process.stdout.columns || 80) : Infinity;
}

function write(descriptor: Descriptor, content: string | Uint8Array): void {
  // A Windows console needs its stream to show anything but ASCII.
  if (process.platform === 'win32' && isTerminal(descriptor)) return void streamOf(descriptor).write(content);
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // A reader such as `head` may leave early; the work goes on.
      if (errnoOf(error) === 'EPIPE' || (descriptor === STDERR && errnoOf(error) !== 'EAGAIN')) return;
      if (errnoOf(error) !== 'EAGAIN') throw error;
      // The pipe is full. Sleep for 2 ms, so that its reader can catch up.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function writeLine(descriptor: Descriptor, line: string): void {
  write(descriptor, `${isOnGitHub() ? defuseWorkflowCommands(line) : line}\n`);
}

function writeStyled(descriptor: Descriptor, text: string): void {
  const colour = isStyled(text) && !process.env.NO_COLOR && process.env.TERM !== 'dumb' && isTerminal(descriptor);
  writeLine(descriptor, toTerminal(redactUrls(text), colour));
}

export function printText(text: string): void {
  writeStyled(STDOUT, text);
}

export function printAside(text: string): void {
  writeStyled(STDERR, text);
}

export function renderJson(document: object): string {
  const text = JSON.stringify({ schemaVersion: SCHEMA_VERSION, ...document }, null, 2);
  // JSON.stringify leaves these control characters as they are, and a terminal would act on them.
  const controls = /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;
  return text.replace(controls, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function printJson(document: object): void {
  writeLine(STDOUT, renderJson(document));
}

export function printOutput({ json, text, raw }: Output, asJson: boolean): void {
  if (asJson) {
    if (json) printJson(json);
  } else if (raw !== undefined) write(STDOUT, raw);
  else if (text?.length) printText(typeof text === 'string' ? text : renderWhole(text));
}

/** Any thrown value, as an error with a cause and a next step. */
export function explainError(error: unknown): ForklineError {
  if (error instanceof ForklineError) return error;
  const again = 'An unfinished upgrade is kept: `forkline doctor` says how to go on.';
  if (WRITE_FAILURES.includes(errnoOf(error) ?? '')) {
    const hints = ['Free some space or mend the permissions, then run this command again.', again];
    return new ForklineError('write-failed', `A file could not be written or read: ${messageOf(error)}`, {
      hints,
      exitCode: EXIT.fault,
    });
  }
  const detail = process.env.FORKLINE_DEBUG && error instanceof Error ? error.stack : messageOf(error);
  const hints = [again, 'This is a fault in forkline. FORKLINE_DEBUG=1 shows where, for a bug report.'];
  return new ForklineError('internal', `Internal fault: ${detail}`, { hints, exitCode: EXIT.fault });
}

export function renderError({ message, hints }: Pick<ForklineError, 'message' | 'hints'>): string {
  return [`${red(bold('forkline:'))} ${message}`, ...hints.map((hint) => `  ${hint}`)].join('\n');
}
