import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This build's CLI, or another build's if BENCH_CLI names one. */
export const CLI = process.env.BENCH_CLI
  ? realpathSync(resolve(process.env.INIT_CWD ?? '.', process.env.BENCH_CLI))
  : fileURLToPath(new URL('../dist/cli.js', import.meta.url));
export const SCRATCH = mkdtempSync(join(tmpdir(), 'forkline-bench-'));
process.on('exit', () => process.env.KEEP || rmSync(SCRATCH, { recursive: true, force: true }));

writeFileSync(
  join(SCRATCH, '.gitconfig'),
  '[user]\nname = Bench\nemail = bench@example.com\n[gc]\nauto = 0\n[maintenance]\nauto = false\n',
);
// Variables such as NODE_EXTRA_CA_CERTS slow every Node start, which would flatter the ratios.
const ENV = {
  // The hooks must run on the same Node as the benchmark.
  PATH: dirname(process.execPath) + delimiter + process.env.PATH,
  HOME: SCRATCH,
  TMPDIR: SCRATCH,
  GIT_CONFIG_NOSYSTEM: '1',
};

/** Runs a program, and throws unless its status is one of `ok`. */
export function run(cwd, [program, ...args], { input, ok = [0], env } = {}) {
  const result = spawnSync(program, args, { cwd, input, env: { ...ENV, ...env }, maxBuffer: 2 ** 30 });
  if (!ok.includes(result.status))
    throw new Error(`${program} ${args.join(' ')} gave ${result.status}:\n${result.stderr}`);
  return result.stdout.toString().trim();
}

export const git = (cwd, ...args) => run(cwd, ['git', ...args]);
export const forkline = (...args) => [process.execPath, CLI, ...args];
export const bareNode = { run: () => run(SCRATCH, [process.execPath, '-e', '0']) };

/** Times each task in turn, round after round, so that all meet the same machine. Gives medians in milliseconds. */
export function compare(tasks, rounds, { warmUp = true } = {}) {
  const times = Object.fromEntries(Object.keys(tasks).map((name) => [name, []]));
  // The first round warms the disk cache, and is not counted.
  for (let round = warmUp ? 0 : 1; round <= rounds; round++) {
    for (const [name, task] of Object.entries(tasks)) {
      task.prepare?.();
      const start = performance.now();
      task.run();
      if (round > 0) times[name].push(performance.now() - start);
    }
  }
  return Object.fromEntries(
    Object.entries(times).map(([name, list]) => [name, list.sort((a, b) => a - b)[list.length >> 1]]),
  );
}

/** The peak resident memory of forkline's own process, in megabytes. */
export function measureMemory(cwd, args) {
  const [probe, result] = [join(SCRATCH, 'probe.cjs'), join(SCRATCH, 'peak')];
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(result)}, String(process.resourceUsage().maxRSS)))`,
  );
  run(cwd, [process.execPath, '--require', probe, CLI, ...args]);
  return Number(readFileSync(result, 'utf8')) / 1024;
}

export function printRow(work, time, reference, most, note = '') {
  const ratio = time / reference;
  const verdict = most === undefined ? '' : `${ratio <= most ? 'within' : 'OVER'} ${most}`;
  const cells = [`${time.toFixed(0)} ms`, `${reference.toFixed(0)} ms`, `${ratio.toFixed(2)} x`];
  console.log(`${work.padEnd(52)}${cells.map((cell) => cell.padStart(10)).join('')}  ${verdict.padEnd(12)}${note}`);
}
