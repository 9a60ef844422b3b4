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

/** The request that has no answer yet. The runner takes one at a time. */
let pending: Request | undefined;

const nameOf = ({ program = 'forkline', args }: Request) => `\`${[program, ...args].join(' ')}\``;

function send({ timeoutMs = 300_000, ...request }: Request) {
  if (pending) throw new Error(`${nameOf(pending)} is still running. For commands side by side, use \`start\`.`);
  pending = request;
  thread ??= startThread();
  Atomics.store(thread.answered, 0, 0);
  thread.port.postMessage({ ...request, env: { ...request.env }, timeoutMs });
  return [thread.answered, 0, 0, timeoutMs + GRACE_MS] as const;
}

const isAnswered = () => Atomics.load(thread.answered, 0) === 1;

function receive() {
  const command = nameOf(pending);
  pending = undefined;
  if (!isAnswered()) {
    thread = undefined;
    throw new Error(`${command} did not finish: the thread that talks to the runner does not answer.`);
  }
  const { status, stdout, stderr, error } = receiveMessageOnPort(thread.port).message;
  if (error) throw new Error(`${command} did not finish: ${error}\n${stdout}${stderr}`);
  return { status, stdout, stderr };
}

/** Has the runner carry out a command, and waits for it. Throws if the command hangs, or the runner dies. */
export function askRunner(request: Request) {
  const flag = send(request);
  // Only the flag counts: the wake-up for the last answer may come late.
  while (!isAnswered() && Atomics.wait(...flag) !== 'timed-out');
  return receive();
}

/** The same, while the test's own event loop goes on. */
export async function askRunnerAsync(request: Request) {
  const flag = send(request);
  while (!isAnswered() && (await Atomics.waitAsync(...flag).value) !== 'timed-out');
  return receive();
}
