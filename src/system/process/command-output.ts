import { closeSync, constants, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { redactUrls } from '../text/redact.js';
import type { ShowDetail } from './long-step.js';

const TAIL_LINES = 30;
const TAIL_CHARS = 16 * 1024;
const LINE_CHARS = 64 * 1024;
const URL_CHARS = 8 * 1024;
const STDOUT_CHARS = 16 * 1024 * 1024;
const STDERR_CHARS = 1024 * 1024;

/** Collects a command's output in bounded memory: a redacted log, a redacted tail, and the start of each stream. */
export class CommandOutput {
  private log: number | undefined;
  private recent = '';
  private stdout = '';
  private stderr = '';
  private stdoutTruncated = false;
  private readonly unfinished = { stdout: '', stderr: '' };
  private readonly showDetail: ShowDetail | undefined;

  constructor(logFile: string | undefined, showDetail?: ShowDetail) {
    this.showDetail = showDetail;
    if (logFile === undefined) return;
    try {
      mkdirSync(dirname(logFile), { recursive: true });
      const { O_WRONLY, O_CREAT, O_APPEND, O_NONBLOCK = 0 } = constants;
      this.log = openSync(logFile, O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK);
    } catch {
      // The command's result matters more than its log, and the tail is still kept.
    }
  }

  /** Resolves when the stream closes. */
  read(name: 'stdout' | 'stderr', stream: Readable): Promise<void> {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      if (name === 'stdout') this.keepStdout(chunk);
      else this.stderr += chunk.slice(0, STDERR_CHARS - this.stderr.length);
      const text = this.unfinished[name] + chunk;
      const cut = findSafeCut(text);
      this.unfinished[name] = text.slice(cut);
      this.write(text.slice(0, cut));
    });
    return new Promise((resolve) => stream.on('error', () => resolve()).on('close', resolve));
  }

  write(text: string): void {
    if (text === '') return;
    const redacted = redactUrls(text);
    this.recent = (this.recent + redacted).slice(-TAIL_CHARS);
    const printed = this.recent.trimEnd();
    this.showDetail?.(printed.slice(Math.max(printed.lastIndexOf('\n'), printed.lastIndexOf('\r')) + 1));
    try {
      // A synchronous write makes a fast command wait for the disk, where a stream would queue in memory.
      if (this.log !== undefined) writeFileSync(this.log, redacted);
    } catch {
      this.closeLog();
    }
  }

  finish(): { tail: string; stdout: string; stderr: string; stdoutTruncated: boolean } {
    for (const rest of Object.values(this.unfinished)) if (rest) this.write(`${rest}\n`);
    this.closeLog();
    const lines = stripVTControlCharacters(this.recent)
      .trimEnd()
      .split(/\r\n|[\r\n]/);
    const { stdout, stderr, stdoutTruncated } = this;
    return { tail: lines.slice(-TAIL_LINES).join('\n'), stdout, stderr, stdoutTruncated };
  }

  private keepStdout(chunk: string): void {
    const room = STDOUT_CHARS - this.stdout.length;
    this.stdout += chunk.slice(0, room);
    if (chunk.length > room) this.stdoutTruncated = true;
  }

  private closeLog(): void {
    try {
      if (this.log !== undefined) closeSync(this.log);
    } catch {
      // A full disk can be reported as late as this.
    }
    this.log = undefined;
  }
}

/** How much of the text can be redacted now, without splitting a URL that the next chunk completes. */
function findSafeCut(text: string): number {
  const lineStart = text.lastIndexOf('\n') + 1;
  if (text.length - lineStart < LINE_CHARS) return lineStart;
  const cut = text.length - URL_CHARS;
  const url = text.lastIndexOf('://', cut);
  return url > cut - URL_CHARS ? url : cut;
}
