import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'rolldown';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { quoteForShim } from '../../../src/system/process/invocation.js';
import { runCommand } from '../../../src/system/process/run-command.js';

let cwd: string;
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), 'forkline-process-'));
  return () => rmSync(cwd, { recursive: true, force: true });
});

const node = (script: string, ...args: string[]): string[] => [process.execPath, '-e', script, ...args];
const read = (name: string): string => readFileSync(join(cwd, name), 'utf8');
const eventually = (check: () => void): Promise<void> => vi.waitFor(check, { timeout: 30_000 });

function isRunning(pidFile: string): boolean {
  const state = spawnSync('ps', ['-o', 'stat=', '-p', read(pidFile).trim()], { encoding: 'utf8' }).stdout.trim();
  return state !== '' && !state.startsWith('Z');
}

/** A separate process that calls `runCommand`, to stand for forkline. */
async function startCaller(command: string, options = {}) {
  await build({ input: 'src/system/process/run-command.ts', platform: 'node', output: { file: join(cwd, 'run.mjs') } });
  const outfile = join(cwd, 'caller.mjs');
  const call = `runCommand(${JSON.stringify(command)}, ${JSON.stringify({ cwd, ...options })})`;
  writeFileSync(outfile, `import { runCommand } from './run.mjs'; await ${call};`);
  return spawn(process.execPath, [outfile], { stdio: 'ignore' });
}

test('passes arguments, input and environment untouched', async () => {
  const script = 'console.log(process.argv[1], fs.readFileSync(0, "utf8"), process.env["a/b:c"])';
  const result = await runCommand(node(script, '$HOME; *'), { cwd, input: 'in', env: { 'a/b:c': 'kept' } });
  expect(result).toMatchObject({ ok: true, exitCode: 0, stdout: '$HOME; * in kept\n' });
});

test('tells a missing program from a missing folder', async () => {
  expect(await runCommand(['no-such-program'], { cwd })).toMatchObject({ ok: false, notFound: true });
  expect(await runCommand('no-such-program', { cwd })).toMatchObject({ ok: false, notFound: true });
  const result = await runCommand('echo', { cwd: join(cwd, 'gone') });
  expect(result).toMatchObject({ ok: false, notFound: false, tail: expect.stringContaining('does not exist') });
});

test('logs all output, and keeps only a tail and a capped stdout', async () => {
  const script = 'console.log("x".repeat(17 * 2 ** 20)); for (let n = 1; n <= 40; n++) console.log(String(n))';
  const result = await runCommand(node(script), { cwd, logFile: join(cwd, 'new/folder/log') });
  expect(result.tail.split('\n')).toEqual(Array.from({ length: 30 }, (_, index) => String(index + 11)));
  expect([result.stdout.length, result.stdoutTruncated]).toEqual([16 * 2 ** 20, true]);
  expect(read('new/folder/log').length).toBe(17 * 2 ** 20 + 112);
});

test.each([0, 70_000])('redacts a URL split across chunks, %i characters into a line', async (length) => {
  const script = `process.stdout.write("x".repeat(${length}) + " https://me:sec");
    setTimeout(() => console.log("ret@example.com/a"), 50)`;
  const { tail } = await runCommand(node(script), { cwd, logFile: join(cwd, 'log') });
  expect(tail).toMatch(/ https:\/\/example.com\/a$/);
  expect(read('log')).toMatch(/ https:\/\/example.com\/a\n$/);
});

test('survives a log that cannot be written, and input that is not read', async () => {
  writeFileSync(join(cwd, 'file'), '');
  for (const logFile of [join(cwd, 'file/log'), ...['/dev/full'].filter(existsSync)]) {
    const result = await runCommand('echo hello', { cwd, logFile, input: 'x'.repeat(2 ** 20) });
    expect(result).toMatchObject({ ok: true, tail: 'hello' });
  }
});

test('quotes shell syntax for a .cmd shim', () => {
  expect(quoteForShim('C:\\a b\\npm.cmd', ['x&y'])).toBe('C:\\a^ b\\npm.cmd ^^^"x^^^&y^^^"');
  expect(() => quoteForShim('npm.cmd', ['a\nb'])).toThrow('line break');
});

describe.skipIf(process.platform === 'win32')('process trees', () => {
  test('a string runs in the shell with no input', async () => {
    expect(await runCommand('cat; echo no >&2; exit 3', { cwd })).toMatchObject({ ok: false, exitCode: 3, tail: 'no' });
  });

  test('a time limit fails the command', async () => {
    const result = await runCommand('trap "exit 0" TERM; sleep 300 & wait', { cwd, timeoutMs: 200 });
    expect(result).toMatchObject({ ok: false, timedOut: true });
  });

  test('stopping ends even a child that left the group and ignores TERM', async () => {
    const script = `child_process.spawn('sh', ['-c', 'trap "" TERM; echo $$ > pid; exec sleep 300'], { detached: true })`;
    const controller = new AbortController();
    const running = runCommand(node(script), { cwd, signal: controller.signal });
    await eventually(() => expect(read('pid')).toMatch(/\d/));
    controller.abort();
    expect(await running).toMatchObject({ ok: false, timedOut: false });
    await eventually(() => expect(isRunning('pid')).toBe(false));
  });

  test('a background child that holds stdout is ended, not waited for', async () => {
    expect(await runCommand('sleep 300 & echo $! > pid; echo done', { cwd })).toMatchObject({ ok: true, tail: 'done' });
    await eventually(() => expect(isRunning('pid')).toBe(false));
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGKILL'] as const)('no child outlives %s', async (signal) => {
    const caller = await startCaller('sleep 300 & echo $! > pid; wait');
    await eventually(() => expect(isRunning('pid')).toBe(true));
    caller.kill(signal);
    await eventually(() => expect(isRunning('pid')).toBe(false));
  });

  test('with keepChildren a daemon outlives us and can still print', async () => {
    const daemon = 'until [ -e go ]; do sleep 0.1; done; for n in 1 2 3; do echo a; echo b >&2; sleep 0.1; done';
    const caller = await startCaller(`(${daemon}; touch survived; exec sleep 60) & echo $! > pid; echo started`, {
      keepChildren: true,
      logFile: join(cwd, 'log'),
    });
    await once(caller, 'exit');
    const pid = Number(read('pid'));
    onTestFinished(() => void process.kill(pid));
    writeFileSync(join(cwd, 'go'), '');
    await eventually(() => expect(existsSync(join(cwd, 'survived'))).toBe(true));
    expect(read('log')).toBe('started\n');
  });
});
