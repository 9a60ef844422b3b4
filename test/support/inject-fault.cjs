// Preloaded with `node --require`. Counts the steps that change something on disk, and strikes at step FAULT_AT.
// FAULT is SIGKILL, SIGINT (to the process group, as Ctrl-C), or ENOSPC (that write and all later ones fail).
const childProcess = require('node:child_process');
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const { spawnQuickly } = require('./processes/shell-spawn.cjs');

const { FAULT, FAULT_AT, FAULT_LOG } = process.env;
const CHANGING_GIT =
  /^(fetch|push|update-ref|update-index|checkout-index|worktree (add|remove)|symbolic-ref -m|remote add|config --local --(replace|unset))/;
const log = fs.openSync(FAULT_LOG, 'w');
let steps = 0;
let full = false;
let nested = false;

/** `act` carries the step out. `fail` is what happens in its place on a full disk; removals have none. */
function step(name, act, fail) {
  fs.writeSync(log, `${name}\n`);
  const strikes = ++steps === Number(FAULT_AT);
  if (strikes && FAULT === 'SIGKILL') process.kill(process.pid, 'SIGKILL');
  if (strikes && FAULT === 'ENOSPC') full = true;
  if (full && fail) return fail();
  const result = act();
  // After the step has started, so that a child is hit in flight.
  if (strikes && FAULT === 'SIGINT') process.kill(-process.pid, 'SIGINT');
  return result;
}

function throwNoSpace() {
  throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
}

function watchFiles(method, isStep, fail) {
  const original = fs[method];
  fs[method] = (...args) => {
    if (nested || typeof args[0] === 'number') return original(...args);
    const act = () => {
      nested = true;
      try {
        return original(...args);
      } finally {
        nested = false;
      }
    };
    const path = String(method === 'renameSync' || method === 'copyFileSync' ? args[1] : args[0]);
    if (isStep(path)) return step(`${method} ${path}`, act, fail);
    return full && fail ? fail() : act();
  };
}

// A draft counts when it is renamed into place; the merge cache and the report, when their last file is. The lock
// comes first, with nothing to interrupt.
const isFinal = (path) => !/\.tmp$|\/lock\b|\/insight\.json$|\/forkline\/merge\/(?!heads)/.test(path);
for (const method of ['writeFileSync', 'appendFileSync', 'copyFileSync', 'renameSync'])
  watchFiles(method, isFinal, throwNoSpace);
watchFiles('rmSync', (path) => isFinal(path) && fs.existsSync(path));

const { spawn } = childProcess;
childProcess.spawn = (file, args, options) => {
  const act = () => spawn(file, args, options);
  // The project's own commands have a fourth descriptor; forkline's helpers have not.
  if (file !== 'git') return options?.stdio?.length === 4 ? step(`run ${args.at(-1)}`, act) : act();
  const command = args.join(' ').replace(/^(-c \S+ )*/, '');
  const fail = () => spawn('sh', ['-c', 'echo "fatal: write error: No space left on device" >&2; exit 128'], options);
  return CHANGING_GIT.test(command) ? step(`git ${command}`, act, fail) : spawnQuickly(file, args, options);
};

syncBuiltinESMExports();
