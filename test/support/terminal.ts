import { spawn } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { CLI, type Folder } from './folder.js';

/** Runs the CLI in a real pseudo-terminal of 80 columns, through util-linux's `script`. */
export function startInTerminal(folder: Folder, ...args: string[]) {
  const command = `stty cols 80 rows 24; exec '${process.execPath}' '${CLI}' ${args.join(' ')}`;
  const child = spawn('script', ['-qefc', command, '/dev/null'], {
    cwd: folder.dir,
    env: { ...folder.env, SHELL: '/bin/sh', NO_COLOR: '1' },
  });
  onTestFinished(() => void child.kill());
  let screen = '';
  let seen = 0;
  child.stdout.on('data', (chunk) => (screen += chunk.toString().replaceAll('\r', '')));
  const exit = new Promise((resolve) => child.on('close', resolve));

  /** Waits for the text, and gives all that was printed since the last wait. */
  const waitFor = async (text: string) => {
    await expect.poll(() => screen.slice(seen), { timeout: 60_000, interval: 20 }).toContain(text);
    const printed = screen.slice(seen);
    seen = screen.length;
    return printed;
  };
  const press = (keys: string, text = '? help') => {
    child.stdin.write(keys);
    return waitFor(text);
  };
  return { waitFor, press, exit };
}
