// The runner: a process that stays alive beside a test worker, and runs its commands, one at a time. The built CLI runs
// inside it, so that its code is loaded and compiled only once. The runner's three streams are files in its folder.
const childProcess = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { Socket } = require('node:net');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const { spawnQuickly, spawnThroughShell } = require('./shell-spawn.cjs');

const FOLDER = process.argv[2];
const CLI = join(__dirname, '../../../dist/cli.js');

/** The children of the CLI that are still running. */
const children = new Set();
childProcess.spawn = (...args) => {
  const child = spawnQuickly(...args);
  children.add(child);
  return child.on('close', () => children.delete(child));
};

// `forkline install` tells the hooks to start this.
process.execPath = join(__dirname, 'node-stand-in.sh');

// The CLI calls this only to save time, when nothing is left to do.
process.exit = () => {};

async function runCli({ args, cwd, env }) {
  process.argv = [process.execPath, CLI, ...args];
  process.exitCode = undefined;
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (value !== undefined) process.env[name] = value;
  // A file that is opened gets the lowest free descriptor.
  fs.closeSync(0);
  fs.openSync(join(FOLDER, 'stdin'), 'a+');

  // Only the entry runs afresh. The chunks that it loads stay in memory.
  delete require.cache[CLI];
  require(CLI);
  // A process of its own would exit when nothing is left to wait for.
  process.channel.unref();
  await once(process, 'beforeExit');
  process.channel.ref();
  if (process.exitCode === undefined) throw new Error('The command waits for something that can never happen.');

  // Its exit would also close its children's input, and end its interest in Ctrl-C.
  for (const child of children) child.stdin?.end();
  children.clear();
  process.removeAllListeners('SIGINT');
  fs.truncateSync(join(FOLDER, 'stdin'));
  return { status: process.exitCode };
}

async function runProgram({ program, args, cwd, env, input }) {
  const child = spawnThroughShell(program, args, { cwd, env: { ...env, FORKLINE_TEST_RUNNER: FOLDER } });
  // The channel to the test keeps us alive. The child must not, or a hook's CLI would wait for the git that called it.
  child.unref();
  child.stdin.on('error', () => {}).end(input);
  const read = async (stream) => Buffer.concat(await stream.toArray()).toString('utf8');
  const [stdout, stderr, [status]] = await Promise.all([read(child.stdout), read(child.stderr), once(child, 'close')]);
  return { status, stdout, stderr };
}

/** Runs the command line of a `node-stand-in.sh` that waits for its status. */
async function runCliFor(pid) {
  const read = (name) => fs.readFileSync(`/proc/${pid}/${name}`, 'utf8').split('\0').slice(0, -1);
  const [_shell, _standIn, _cli, ...args] = read('cmdline');
  const { FORKLINE_TEST_RUNNER, ...env } = Object.fromEntries(read('environ').map((pair) => pair.split(/=(.*)/s, 2)));
  const { status } = await runCli({ args, cwd: fs.readlinkSync(`/proc/${pid}/cwd`), env });
  fs.writeSync(statuses, `${status}\n`);
}

// Opened for both reading and writing, a named pipe never waits for its other end, and never ends.
const pipes = ['calls', 'statuses'].map((name) => join(FOLDER, name));
childProcess.execFileSync('mkfifo', pipes);
const [calls, statuses] = pipes.map((pipe) => fs.openSync(pipe, 'r+'));
createInterface({ input: new Socket({ fd: calls, writable: false }).unref() }).on('line', runCliFor);

process.on('message', (request) => {
  (request.program ? runProgram(request) : runCli(request)).then(
    (answer) => process.send(answer),
    (error) => process.send({ error: error.message }),
  );
});

// The worker has ended. Whatever a test left running ends with us.
process.on('disconnect', () => process.kill(0, 'SIGKILL'));
