// npm run bench -- [--repo <clone> --merge <commit> [--manifest <file>]] [--only real,generated,push,scale,dependencies]
//   [--rounds 9] [--packages 790]
// BENCH_CLI=<another build>/dist/cli.js measures that build instead.
import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchDependencies } from './dependencies.mjs';
import { bareNode, compare, forkline, git, measureMemory, printRow, run, SCRATCH } from './measure.mjs';
import { generateFork, replayFork } from './repositories.mjs';

const text = { type: 'string' };
const { values } = parseArgs({
  options: { repo: text, merge: text, manifest: text, only: text, rounds: text, packages: text },
});
if (Boolean(values.repo) !== Boolean(values.merge)) throw new Error('--repo and --merge go together.');
const PARTS = ['real', 'generated', 'push', 'scale', 'dependencies'];
const parts = values.only?.split(',') ?? PARTS;
if (parts.some((part) => !PARTS.includes(part))) throw new Error(`--only takes any of ${PARTS.join(',')}.`);
if (values.only && parts.includes('real') && !values.repo) throw new Error('--only real needs --repo and --merge.');
const rounds = Number(values.rounds ?? 9);

const SIZE = { files: 5000, changed: 500, commits: 300 };
const DRY_RUN = ['upgrade', '--dry-run', '--no-fetch'];
const ALONE = ['-c', 'merge.default=text', '-c', 'core.hooksPath=/dev/null'];

function describeTasks({ dir, start }) {
  const prepare = () => {
    git(dir, ...ALONE, 'reset', '-q', '--hard', start);
    rmSync(join(dir, '.git/forkline/merge'), { recursive: true, force: true });
  };
  const merge = (flags) => ({
    prepare,
    run: () => run(dir, ['git', ...flags, 'merge', '--no-edit', 'upstream/main'], { ok: [0, 1] }),
  });
  return { alone: merge(ALONE), merge: merge([]), dryRun: { prepare, run: () => run(dir, forkline(...DRY_RUN)) } };
}

/** The most that each command may take on a real merge, as a multiple of the floor. */
const BUDGET = { merge: 5, dryRun: 4 };

function benchMerge(name, fork, budget = {}) {
  const time = compare({ node: bareNode, ...describeTasks(fork) }, rounds);
  const floor = time.alone + time.node;
  printRow(`git merge, ${name}`, time.merge, floor, budget.merge, 'floor');
  printRow(`upgrade --dry-run, ${name}`, time.dryRun, floor, budget.dryRun, 'floor');
}

function benchPush({ dir, start }) {
  git(dir, ...ALONE, 'reset', '-q', '--hard', start);
  appendFileSync(join(dir, 'src/area0/part0/file0.ts'), '// A change to push\n');
  git(dir, 'commit', '-qam', 'Change');
  const input = `refs/heads/main ${git(dir, 'rev-parse', 'HEAD')} refs/heads/main ${start}\n`;
  const push = { run: () => run(dir, ['.git/hooks/pre-push', 'origin', 'url'], { input }) };
  const time = compare({ node: bareNode, push }, rounds);
  printRow('pre-push, 100 patterns', time.push, time.node, undefined, 'node -e 0');
}

function benchScale(small) {
  for (const dimension of Object.keys(SIZE)) {
    const large = generateFork({ ...SIZE, [dimension]: SIZE[dimension] * 10 });
    const [usual, tenfold] = [small, large].map(describeTasks);
    const time = compare(
      { merge: usual.merge, largeMerge: tenfold.merge, plan: usual.dryRun, largePlan: tenfold.dryRun },
      Math.min(rounds, 3),
    );
    const memory = `peak ${measureMemory(large.dir, DRY_RUN).toFixed(0)} MB (at most 500)`;
    printRow(`git merge, ${SIZE[dimension] * 10} ${dimension}`, time.largeMerge, time.merge, 12, 'a tenth');
    printRow(
      `upgrade --dry-run, ${SIZE[dimension] * 10} ${dimension}`,
      time.largePlan,
      time.plan,
      12,
      `a tenth; ${memory}`,
    );
  }
}

console.log(
  `Node ${process.version}, ${git(SCRATCH, 'version')}, ${availableParallelism()} cores of ${cpus()[0]?.model}; medians of paired runs\n`,
);
console.log(
  `${'Work'.padEnd(52)}${['time', 'against', 'ratio'].map((cell) => cell.padStart(10)).join('')}  target      against what`,
);
if (parts.includes('real') && values.repo) {
  const from = (path) => resolve(process.env.INIT_CWD ?? '.', path);
  const manifest = values.manifest && JSON.parse(readFileSync(from(values.manifest), 'utf8'));
  benchMerge(values.merge.slice(0, 10), replayFork(from(values.repo), values.merge, manifest), BUDGET);
}
if (parts.includes('generated')) {
  benchMerge('generated, 20 false conflicts', generateFork(SIZE));
  benchMerge('generated, no conflict', generateFork({ ...SIZE, conflicts: false }));
}
if (parts.includes('push')) benchPush(generateFork(SIZE));
if (parts.includes('scale')) benchScale(generateFork(SIZE));
if (parts.includes('dependencies'))
  await benchDependencies({ packages: Number(values.packages ?? 790), rounds: Number(values.rounds ?? 3) });
if (process.env.KEEP) console.log(`\nThe repositories are in ${SCRATCH}`);
