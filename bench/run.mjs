// npm run bench -- [--repo <clone> --merge <commit> [--manifest <file>]] [--only merge,start,scale] [--rounds 9]
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { bareNode, compare, forkline, git, measureMemory, printRow, run, SCRATCH } from './measure.mjs';
import { generateFork, replayFork } from './repositories.mjs';

const text = { type: 'string' };
const { values } = parseArgs({ options: { repo: text, merge: text, manifest: text, only: text, rounds: text } });
if (Boolean(values.repo) !== Boolean(values.merge)) throw new Error('--repo and --merge go together.');
const rounds = Number(values.rounds ?? 9);
const wants = (part) => !values.only || values.only.split(',').includes(part);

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

function benchMerge(name, fork) {
  const time = compare({ node: bareNode, ...describeTasks(fork) }, rounds);
  const floor = time.alone + time.node;
  printRow(`git merge, ${name}`, time.merge, floor, 5, 'floor');
  printRow(`upgrade --dry-run, ${name}`, time.dryRun, floor, 4, 'floor');
}

function benchStart({ dir, start }) {
  const commitOnStart = (file) => {
    git(dir, ...ALONE, 'reset', '-q', '--hard', start);
    appendFileSync(join(dir, file), '// A change to push\n');
    git(dir, 'commit', '-qam', 'Change');
    return git(dir, 'rev-parse', 'HEAD');
  };
  const [ordinary, guarded] = ['src/area0/part4/file4000.ts', 'src/area0/part0/file0.ts'].map(commitOnStart);
  const push = (commit) => () =>
    run(dir, ['.git/hooks/pre-push', 'origin', 'url'], {
      input: `refs/heads/main ${commit} refs/heads/main ${start}\n`,
    });
  const forget = () => {
    for (const cache of ['witnesses', 'last-push']) rmSync(join(dir, `.git/forkline/${cache}.json`), { force: true });
  };

  const sides = { base: {}, ours: { fork: '1.0.0' }, theirs: { upstream: '1.0.0' } };
  const writeSides = () => {
    for (const [side, added] of Object.entries(sides)) {
      const dependencies = {
        ...Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`dependency-${i + 10}`, '^1.0.0'])),
        ...added,
      };
      writeFileSync(join(SCRATCH, side), `${JSON.stringify({ name: 'app', dependencies }, null, 2)}\n`);
    }
  };
  const rival = fileURLToPath(new URL('../node_modules/.bin/git-json-merge', import.meta.url));
  const tasks = {
    node: bareNode,
    help: { run: () => run(dir, forkline('--help')) },
    firstPush: { prepare: forget, run: push(ordinary) },
    push: { prepare: push(start), run: push(ordinary) },
    guardedPush: { prepare: push(start), run: push(guarded) },
    json: {
      prepare: writeSides,
      run: () => run(SCRATCH, forkline('merge-file', 'base', 'ours', 'theirs', '--path', 'package.json')),
    },
    rival: { prepare: writeSides, run: () => run(SCRATCH, [process.execPath, rival, 'ours', 'base', 'theirs']) },
  };
  // These differ by a millisecond or two, which takes many rounds to see.
  const time = compare(tasks, rounds * 11);
  printRow('--help', time.help, time.node, 1.5, 'node -e 0');
  printRow('pre-push, 100 patterns', time.push, time.node, 2.5, 'node -e 0');
  printRow('pre-push, changing a file with a pattern', time.guardedPush, time.node, 2.5, 'node -e 0');
  printRow("pre-push, a clone's first", time.firstPush, time.node, 2.5, 'node -e 0');
  printRow('merge-file, JSON conflict', time.json, time.rival, 1, 'git-json-merge');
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
  `${'Work'.padEnd(52)}${['time', 'against', 'ratio'].map((cell) => cell.padStart(10)).join('')}  target     against what`,
);
const generated = generateFork(SIZE);
if (wants('merge')) benchMerge('generated, 20 false conflicts', generated);
if (wants('merge')) benchMerge('generated, no conflict', generateFork({ ...SIZE, conflicts: false }));
if (wants('merge') && values.repo) {
  const from = (path) => resolve(process.env.INIT_CWD ?? '.', path);
  const manifest = values.manifest && JSON.parse(readFileSync(from(values.manifest), 'utf8'));
  benchMerge(values.merge.slice(0, 10), replayFork(from(values.repo), values.merge, manifest));
}
if (wants('start')) benchStart(generated);
if (wants('scale')) benchScale(generated);
if (process.env.KEEP) console.log(`\nThe repositories are in ${SCRATCH}`);
