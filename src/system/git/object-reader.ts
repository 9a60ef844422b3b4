import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Socket } from 'node:net';
import { EXIT, ForklineError } from '../errors.js';
import { encodePath, joinFields } from '../text/path-bytes.js';
import { describeGitFailure, describeStartFailure, type Git } from './git.js';

export interface GitObject {
  oid: string;
  type: string;
  content: Buffer;
}

interface Request {
  name: string;
  resolve(object: GitObject | undefined): void;
  reject(error: Error): void;
}

const IDLE_MS = 1000;
const NEWLINE = 0x0a;
/** Planning and the audit read many of the same files. */
const KEPT_BYTES = 16 * 1024 * 1024;
/** A name that starts with a whole id always means the same object. */
const FIXED_NAME = /^([0-9a-f]{40}|[0-9a-f]{64})($|[:^])/;
const HEADER = /^([0-9a-f]{40,64}) (?:(blob|tree|commit|tag) (\d+)|submodule)$/;

/** Reads any number of objects through one `git cat-file --batch`, which ends by itself when idle. */
export class ObjectReader {
  private readonly git: Git;
  private child?: ChildProcessWithoutNullStreams;
  private idleTimer?: NodeJS.Timeout;
  private requests: Request[] = [];
  private sent = 0;
  private answered = 0;
  private chunks: Buffer[] = [];
  private buffered = 0;
  /** Bytes needed before the next answer is whole; joining chunks any sooner would be quadratic. */
  private needed = 1;
  private readonly kept = new Map<string, Promise<GitObject | undefined>>();
  private keptBytes = 0;

  constructor(git: Git) {
    this.git = git;
  }

  /** `name` is an object id, or one with a suffix such as `^{tree}` or `:path`. */
  read(name: string): Promise<GitObject | undefined> {
    const known = this.kept.get(name);
    if (known) return known;
    const answer = new Promise<GitObject | undefined>((resolve, reject) => {
      const child = this.child ?? this.start();
      if (this.requests.length === 0) this.hold(child, true);
      if (this.requests.length === this.sent) process.nextTick(() => this.send(child));
      this.requests.push({ name, resolve, reject });
    });
    if (FIXED_NAME.test(name)) this.kept.set(name, answer);
    return answer;
  }

  /** The content of a blob that a tree names. */
  async readBlob(oid: string): Promise<Buffer> {
    const object = await this.read(oid);
    if (object) return object.content;
    throw new ForklineError('object-missing', `This repository lacks object ${oid}.`, {
      hints: ['Run `git fsck` to see what is missing, and `git fetch --refetch` to get it.'],
      exitCode: EXIT.fault,
    });
  }

  /** A file of a commit or tree, if it has one there. */
  async readFile(treeish: string, path: string): Promise<Buffer | undefined> {
    const object = await this.read(`${treeish}:${path}`);
    return object?.type === 'blob' ? object.content : undefined;
  }

  close(): void {
    if (this.requests.length > 0) return;
    this.child?.stdin.end();
    this.child = undefined;
  }

  private start(): ChildProcessWithoutNullStreams {
    const child = this.git.start(['cat-file', '--batch', '-z']);
    let stderr = '';
    child.stdout.on('data', (chunk: Buffer) => this.receive(child, chunk));
    child.stderr.on('data', (chunk: Buffer) => {
      stderr += chunk.toString('utf8');
    });
    child.on('error', (error) => this.fail(child, describeStartFailure(error)));
    child.on('close', (status) => {
      this.fail(child, describeGitFailure(['cat-file'], { status: status ?? 128, stdout: Buffer.of(), stderr }));
    });
    this.child = child;
    return child;
  }

  private send(child: ChildProcessWithoutNullStreams): void {
    if (child !== this.child) return;
    child.stdin.write(joinFields(this.requests.slice(this.sent).map((request) => request.name)));
    this.sent = this.requests.length;
  }

  /** An idle reader must not keep Node running. */
  private hold(child: ChildProcessWithoutNullStreams, busy: boolean): void {
    for (const handle of [child, child.stdin, child.stdout, child.stderr] as unknown as Socket[]) {
      if (busy) handle.ref();
      else handle.unref();
    }
    clearTimeout(this.idleTimer);
    if (!busy) this.idleTimer = setTimeout(() => this.close(), IDLE_MS).unref();
  }

  private fail(child: ChildProcessWithoutNullStreams, error: Error): void {
    if (child !== this.child) return;
    for (const request of this.requests.slice(this.answered)) request.reject(error);
    Object.assign(this, { child: undefined, requests: [], sent: 0, answered: 0, chunks: [], buffered: 0, needed: 1 });
    this.kept.clear();
  }

  private receive(child: ChildProcessWithoutNullStreams, chunk: Buffer): void {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered < this.needed) return;
    const data = this.chunks.length === 1 ? chunk : Buffer.concat(this.chunks);
    let done = 0;
    this.needed = 1;
    for (let request = this.requests[this.answered]; request; request = this.requests[this.answered]) {
      const { end, object } = parseAnswer(data, done, request.name);
      if (end > data.length) {
        this.needed = end - done;
        break;
      }
      this.answer(request, object);
      done = end;
    }
    this.chunks = done < data.length ? [data.subarray(done)] : [];
    this.buffered = data.length - done;
    if (this.answered < this.requests.length) return;
    this.requests = [];
    this.sent = this.answered = 0;
    this.hold(child, false);
  }

  private answer(request: Request, object: GitObject | undefined): void {
    // A missing object may yet be fetched or written.
    if (!object) this.kept.delete(request.name);
    this.keptBytes += object?.content.length ?? 0;
    if (this.keptBytes > KEPT_BYTES) {
      this.kept.clear();
      this.keptBytes = 0;
    }
    request.resolve(object);
    this.answered++;
  }
}

/** `end` is beyond the data while the answer is incomplete. */
function parseAnswer(data: Buffer, start: number, name: string): { end: number; object?: GitObject } {
  const lineEnd = data.indexOf(NEWLINE, start);
  if (lineEnd === -1) return { end: data.length + 1 };
  const header = HEADER.exec(data.toString('latin1', start, lineEnd));
  if (!header) {
    // git echoes a name that it cannot find, and a path may hold newlines.
    const stop = data.indexOf(NEWLINE, start + encodePath(name).length);
    return { end: stop === -1 ? data.length + 1 : stop + 1 };
  }
  const [, oid = '', type, size] = header;
  if (!type) return { end: lineEnd + 1 };
  const stop = lineEnd + 1 + Number(size);
  return { end: stop + 1, object: { oid, type, content: data.subarray(lineEnd + 1, stop) } };
}
