// Node starts a program with fork(), which can cost several times as much as a small git command does, and more the
// larger the Node process is. sh uses vfork(), which is nearly free. So a few idle shells start programs for Node.
// It is the same program, with the same arguments, folder and environment. Its three streams are named pipes.
const { spawn } = require('node:child_process');
const { EventEmitter, once } = require('node:events');
const fs = require('node:fs');
const { Socket } = require('node:net');
const { tmpdir } = require('node:os');
const { join, resolve } = require('node:path');
const { createInterface } = require('node:readline');
const { PassThrough } = require('node:stream');

const { O_NONBLOCK, O_RDONLY, O_RDWR } = fs.constants;
const TEMPORARY = tmpdir();

const quote = (word) => `'${String(word).replaceAll("'", "'\\''")}'`;
const listVariables = (env) => Object.entries(env).filter(([, value]) => value !== undefined);

/** The shells that run no command now. */
const idleShells = new Set();

/** One sh, which runs one program at a time, and ends when this process does. */
class Shell {
  constructor() {
    const folder = fs.mkdtempSync(join(TEMPORARY, 'forkline-shell-'));
    this.pipes = ['in', 'out', 'err'].map((name) => join(folder, name));
    this.process = spawn('/bin/sh', [], { cwd: '/', env: {}, stdio: ['pipe', 'pipe', 'ignore'] });
    this.process.on('exit', () => idleShells.delete(this)).unref();
    this.process.stdin.on('error', () => {}).unref();
    this.lines = createInterface({ input: this.process.stdout })[Symbol.asyncIterator]();
    this.send(`trap ${quote(`cd /; rm -rf ${quote(folder)}`)} EXIT; trap exit INT PIPE TERM; exec 3>&1`);
    this.send(`mkfifo ${this.pipes.map(quote).join(' ')} && echo ready || exit`);
    this.ready = this.readLine();
  }

  send(line) {
    this.process.stdin.write(`${line}\n`);
  }

  async readLine() {
    const { value, done } = await this.lines.next();
    if (done) throw new Error('The shell that starts programs for the tests has died.');
    return value;
  }

  /** Runs a command with the child's streams, and gives its exit status once it has closed them. */
  async run(child, words, { cwd, env }) {
    await this.ready;
    // Opened in these ways, a named pipe does not wait for its other end.
    const [stdin, stdout, stderr] = this.pipes.map((pipe, index) => {
      const fd = fs.openSync(pipe, (index === 0 ? O_RDWR : O_RDONLY) | O_NONBLOCK);
      return new Socket({ fd, writable: index === 0, readable: index > 0 }).unref();
    });
    const closed = Promise.all([once(stdout.pipe(child.stdout), 'finish'), once(stderr.pipe(child.stderr), 'finish')]);
    // Nobody waits for this once the program is killed, and its reader may then give up on the streams.
    closed.catch(() => {});
    const variables = listVariables(env).map(([name, value]) => `${name}=${quote(value)}`);
    const program = [...variables, ...words.map(quote)].join(' ');
    const [input, output, errors] = this.pipes.map(quote);
    const command = `echo started >&3; cd ${quote(cwd)} && unset PWD OLDPWD && ${program} 3>&-`;
    this.send(`{ ${command}; } <${input} >${output} 2>${errors}; echo $?`);
    try {
      // What is written to a named pipe is lost if it is closed before the reader has opened it.
      await this.readLine();
      child.stdin.on('data', (chunk) => stdin.write(chunk)).on('end', () => stdin.write('', () => stdin.destroy()));
      const status = Number(await this.readLine());
      await closed;
      return status;
    } finally {
      child.stdin.destroy();
      for (const socket of [stdin, stdout, stderr]) socket.destroy();
    }
  }
}

/** What forkline uses of a ChildProcess. It has no `pid`, so forkline starts no watchdog for a fetch. */
class ShellChild extends EventEmitter {
  constructor(words, options) {
    super();
    for (const name of ['stdin', 'stdout', 'stderr'])
      this[name] = Object.assign(new PassThrough(), { ref() {}, unref() {} });
    const [shell = new Shell()] = idleShells;
    idleShells.delete(shell);
    this.shell = shell;
    this.ref();
    shell.run(this, words, options).then(
      (status) => {
        this.leaveShell();
        idleShells.add(shell);
        // For signal n, sh gives 128 + n and Node gives null. 129 is git's own status for a wrong argument.
        this.end(status > 129 && status < 160 ? null : status);
      },
      (error) => {
        this.leaveShell();
        shell.process.kill('SIGKILL');
        if (this.killed) this.end(null);
        else this.emit('error', error);
      },
    );
  }

  leaveShell() {
    this.unref();
    this.shell = undefined;
  }

  end(status) {
    this.emit('exit', status);
    this.emit('close', status);
  }

  ref() {
    this.shell?.process.stdout.ref();
  }

  unref() {
    this.shell?.process.stdout.unref();
  }

  /** The shell goes too, because what the program started may still hold its pipes. */
  kill() {
    if (!this.shell) return;
    const { pid } = this.shell.process;
    const [program] = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ');
    this.killed = this.shell.process.kill('SIGKILL');
    if (program) process.kill(Number(program));
  }
}

function findProgram(program, { cwd, env }) {
  const folders = program.includes('/') ? [''] : (env.PATH?.split(':') ?? []);
  return folders.map((folder) => resolve(cwd, folder, program)).find((file) => fs.existsSync(file));
}

/** Like `spawn`. What is unusual, or cannot start, is left to Node. */
function spawnThroughShell(program, args, options = {}) {
  const { cwd = '.', env = process.env, windowsHide: _, ...others } = options;
  const file = findProgram(program, { cwd, env });
  const usual =
    Object.keys(others).length === 0 &&
    fs.existsSync(cwd) &&
    Object.keys(env).every((name) => /^[a-z_]\w*$/i.test(name)) &&
    !args.some((word) => String(word).includes('\0'));
  return file && usual ? new ShellChild([file, ...args], { cwd: resolve(cwd), env }) : spawn(program, args, options);
}

/** Takes the place of `spawn` for forkline's own code, whose programs are nearly all git. */
function spawnQuickly(program, args, options) {
  const suits = process.platform === 'linux' && program === 'git';
  return (suits ? spawnThroughShell : spawn)(program, args, options);
}

module.exports = { spawnQuickly, spawnThroughShell };
