import { type ChildProcess, spawn } from 'node:child_process';
import { spawnHelper } from './watchdog.js';

const NODE_RELAY = 'process.stdin.on("data", (chunk) => { try { fs.writeFileSync(1, chunk) } catch {} })';

/**
 * Passes output on to us while we listen, and discards it from then on. A daemon that inherits the relay's input
 * can print for as long as it lives, where a pipe to us would kill it with SIGPIPE.
 */
export function startOutputRelay(): ChildProcess {
  const relay =
    process.platform === 'win32'
      ? spawn(process.execPath, ['-e', NODE_RELAY], { cwd: '\\', detached: true, stdio: ['pipe', 'pipe', 'ignore'] })
      : spawnHelper('cat; exec cat >/dev/null', 'pipe');
  relay.on('error', () => {}).unref();
  return relay;
}
