import { type ChildProcess, execFile, spawn } from 'node:child_process';

/** Ends a command's process tree when asked, or when forkline dies in any way. */
export interface Watchdog {
  watch(child: ChildProcess): void;
  /** Ends the tree: TERM, then KILL two seconds later. */
  stop(): Promise<void>;
  /** Leaves whatever still runs alone. */
  release(): Promise<void>;
}

// Reads a process group, then waits. The end of its input is the order to kill, and the kernel delivers that even
// after SIGKILL. `ps` finds descendants that made groups of their own, and tells the living from unreaped zombies.
const SCRIPT = `
read root || exit 0
read release && exit 0
kill -s 0 -- "-$root" || exit 0
groups=$(ps -A -o pid= -o ppid= -o pgid= | awk -v root="$root" '
  { parent[$1] = $2; group[$1] = $3 }
  END {
    for (pid in group) if (group[pid] == root) tree[pid] = 1
    do {
      grew = 0
      for (pid in parent) if (!(pid in tree) && (parent[pid] in tree)) { tree[pid] = 1; grew = 1 }
    } while (grew)
    for (pid in tree) if (group[pid] != root && (group[pid] in tree) && !seen[group[pid]]++) printf "%s ", group[pid]
  }')
groups="$root $groups"
signal() { for group in $groups; do kill -s "$1" -- "-$group"; done; }
alive() {
  table=$(ps -A -o pgid= -o stat=) || { kill -s 0 -- "-$root"; return; }
  echo "$table" | awk -v groups=" $groups " 'index(groups, " " $1 " ") && $2 !~ /^Z/ { found = 1 } END { exit !found }'
}
signal TERM
for _ in 1 2 3 4 5 6 7 8 9 10; do alive || break; sleep 0.2; done
signal KILL
`;

const TETHER = `
read root || exit 0
read release && exit 0
kill -s TERM $(ps -A -o pid= -o ppid= | awk -v root="$root" '
  { parent[$1] = $2 }
  END { for (pid in parent) for (up = pid; up > 1; up = parent[up]) if (up == root) { print pid; break } }') "$root"
`;

/** Ends a child and its descendants if forkline dies first. For a child that stays in our process group so that it can prompt. */
export function tether(child: ChildProcess): void {
  if (process.platform === 'win32' || child.pid === undefined) return;
  const helper = spawnHelper(TETHER, 'ignore');
  helper.stdin?.write(`${child.pid}\n`);
  child.on('exit', () => helper.stdin?.end('release\n'));
}

export function startWatchdog(): Watchdog {
  return process.platform === 'win32' ? startWindowsWatchdog() : startPosixWatchdog();
}

/** Starts a small sh helper in a session of its own, out of reach of the Ctrl-C that ends forkline. */
export function spawnHelper(script: string, stdout: 'pipe' | 'ignore'): ChildProcess {
  const helper = spawn('/bin/sh', ['-c', script], {
    cwd: '/',
    env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` },
    detached: true,
    stdio: ['pipe', stdout, 'ignore'],
  });
  // A helper that is gone shows as a closed stream.
  helper.on('error', () => {}).stdin?.on('error', () => {});
  return helper;
}

function startPosixWatchdog(): Watchdog {
  const helper = spawnHelper(SCRIPT, 'ignore');
  const closed = new Promise<void>((resolve) => helper.on('close', () => resolve()));
  let watched: ChildProcess | undefined;
  const finish = async (order: string): Promise<void> => {
    if (!helper.stdin?.writableEnded) helper.stdin?.end(order);
    await closed;
    // Does nothing unless the helper itself was killed, which must not disable time limits.
    watched?.kill('SIGKILL');
  };
  return {
    watch(child) {
      if (child.pid === undefined) return;
      watched = child;
      helper.stdin?.write(`${child.pid}\n`);
    },
    stop: () => finish(''),
    release: () => finish(watched ? 'release\n' : ''),
  };
}

/** On Windows Ctrl-C reaches every process on the console, and Node's job object ends the command along with us. */
function startWindowsWatchdog(): Watchdog {
  let watched: ChildProcess | undefined;
  return {
    watch(child) {
      watched = child;
    },
    async stop() {
      const child = watched;
      if (child?.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
      const taskkill = `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32\\taskkill.exe`;
      await new Promise((resolve) => execFile(taskkill, ['/pid', String(child.pid), '/T', '/F'], resolve));
      child.kill();
    },
    async release() {},
  };
}
