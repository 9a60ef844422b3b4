// A test waits for a command without an event loop, so this thread talks to the runner for it, and keeps the time.
const { fork } = require('node:child_process');
const { closeSync, mkdtempSync, openSync, readFileSync, rmSync, truncateSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { workerData } = require('node:worker_threads');

const { port, answered } = workerData;
let runner;

function startRunner() {
  const folder = mkdtempSync(join(tmpdir(), 'forkline-runner-'));
  const files = ['stdout', 'stderr'].map((name) => join(folder, name));
  const descriptors = files.map((file) => openSync(file, 'a'));
  const child = fork(join(__dirname, 'runner.cjs'), [folder], {
    env: { PATH: process.env.PATH, TMPDIR: folder },
    // A process group of its own, so that it can be killed with all that it started.
    detached: true,
    stdio: ['ignore', ...descriptors, 'ipc'],
  });
  for (const descriptor of descriptors) closeSync(descriptor);
  return { child, folder, files };
}

function stopRunner() {
  try {
    process.kill(-runner.child.pid, 'SIGKILL');
  } catch {}
  rmSync(runner.folder, { recursive: true, force: true });
  runner = undefined;
}

/** Gives the runner's answer, or `{ error }`. */
function ask(child, request) {
  return new Promise((resolve) => {
    const finish = (answer) => {
      clearTimeout(timer);
      child.off('message', finish).off('exit', onExit).off('error', onError);
      resolve(answer);
    };
    const onExit = (status, signal) => finish({ error: `its runner ended with ${signal ?? `status ${status}`}` });
    const onError = (error) => finish({ error: error.message });
    const timer = setTimeout(() => finish({ error: `it took over ${request.timeoutMs} ms` }), request.timeoutMs);
    child.on('message', finish).on('exit', onExit).on('error', onError).send(request);
  });
}

function takeOutput(file) {
  const text = readFileSync(file, 'utf8');
  if (text) truncateSync(file);
  return text;
}

async function serve(request) {
  if (runner && !runner.child.connected) stopRunner();
  runner ??= startRunner();
  const answer = await ask(runner.child, request);
  const [stdout, stderr] = runner.files.map(takeOutput);
  // Nothing of a command that went wrong may reach the next one.
  if (answer.error) stopRunner();
  return { stdout, stderr, ...answer };
}

port.on('message', async (request) => {
  port.postMessage(await serve(request).catch((error) => ({ error: error.message, stdout: '', stderr: '' })));
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});
