import { stripVTControlCharacters } from 'node:util';
import { isTerminal, printAside } from '../commands/terminal/output.js';
import type { LiveProgress } from '../system/process/long-step.js';
import { dim, toTerminal } from '../system/text/terminal.js';

const TICK_MS = 250;
const ERASE_LINE = '\r\x1b[K';
/** A line that wrapped could not be erased, so the terminal is told to cut it off. */
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];

let isClockShown = false;

/** Prints progress on stderr: plain lines, and in a terminal a clock below them while a long step runs. */
export const printProgress: LiveProgress = Object.assign(printLine, { startClock });

/** Work that reports progress is slow, so this is also where we start to listen for Ctrl-C. */
function printLine(message: string): void {
  if (process.listenerCount('SIGINT') === 0) {
    process.once('SIGINT', () => {
      eraseClock();
      printAside('\nforkline: interrupted. Nothing is lost; `forkline doctor` says how to go on.');
      // Stop at once. The same Ctrl-C killed any running git, and we must not take its failure for an answer.
      process.kill(process.pid, 'SIGINT');
    });
  }
  eraseClock();
  printAside(dim(message));
}

function startClock(): { showDetail(detail: string): void; stop(): void } {
  const startedAt = performance.now();
  let detail = '';
  const draw = (): void => {
    const seconds = Math.floor((performance.now() - startedAt) / 1000);
    if (seconds === 0) return;
    const time = seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
    const words = stripVTControlCharacters(detail).replace(/\s+/g, ' ').trim();
    const line = `  ${time}  ${words}`.slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(ERASE_LINE + WRAP_OFF + toTerminal(dim(line), !process.env.NO_COLOR) + WRAP_ON);
    isClockShown = true;
  };
  const timer = process.env.TERM !== 'dumb' && isTerminal(2) ? setInterval(draw, TICK_MS) : undefined;
  return {
    showDetail(text) {
      detail = text;
    },
    stop() {
      clearInterval(timer);
      eraseClock();
    },
  };
}

function eraseClock(): void {
  if (isClockShown) process.stderr.write(ERASE_LINE);
  isClockShown = false;
}
