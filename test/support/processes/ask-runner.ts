import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';

interface Request {
  /** Default: the built CLI, inside the runner. */
  program?: string;
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  input?: string;
  timeoutMs?: number;
}

/** With FORKLINE_PROCESSES=plain, for the whole run or in a folder's `env`, every program starts as a user's would. */
export function usesRunner(env: NodeJS.ProcessEnv = {}) {
  return process.platform === 'linux' && (env.FORKLINE_PROCESSES ?? process.env.FORKLINE_PROCESSES) !== 'plain';
}

export const NODE_STAND_IN = fileURLToPath(new URL('node-stand-in.sh', import.meta.url));

/** The thread keeps each command's time limit. This is how much longer we wait for the thread itself. */
const GRACE_MS = 30_000;

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { port: port2, answered };
  new Worker(new URL('runner-thread.cjs', import.meta.url), {
    workerData,
    transferList: [port2],
    execArgv: [],
  }).unref();
  return { port: port1, answered };
}

let thread: ReturnType<typeof startThread> | undefined;

/** Has the runner carry out a command, and waits for it. Throws if the command hangs, or the runner dies. */
export function askRunner({ timeoutMs = 300_000, ...request }: Request) {
  thread ??= startThread();
  const { port, answered } = thread;
  Atomics.store(answered, 0, 0);
  port.postMessage({ ...request, env: { ...request.env }, timeoutMs });
  // Only the flag counts: the call that woke us for the last answer may come late.
  while (Atomics.load(answered, 0) === 0) {
    if (Atomics.wait(answered, 0, 0, timeoutMs + GRACE_MS) !== 'timed-out') continue;
    thread = undefined;
    throw new Error('The thread that talks to the runner does not answer.');
  }
  const { status, stdout, stderr, error } = receiveMessageOnPort(port).message;
  if (error) {
    const command = [request.program ?? 'forkline', ...request.args].join(' ');
    throw new Error(`\`${command}\` did not finish: ${error}\n${stdout}${stderr}`);
  }
  return { status, stdout, stderr };
}
