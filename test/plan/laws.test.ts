import { readdirSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { abort, planUpgrade, promote, resolve, rollback, upgrade } from '../../src/index.js';
import { mergePlainly } from '../support/merge-ways.js';
import { createFork, executable, lines } from '../support/sandbox.js';

const FOLDERS = ['a', 'b', 'c', 'd'];
const FILES = 12;

const operation = fc.record({
  kind: fc.constantFrom('edit', 'edit', 'edit', 'add', 'delete', 'rename', 'mode', 'to-folder'),
  file: fc.nat(FILES - 1),
  line: fc.integer({ min: 1, max: 14 }),
  folder: fc.constantFrom(...FOLDERS),
});
const operations = fc.array(operation, { minLength: 2, maxLength: 7 });
const strategy = fc.constantFrom('merge', 'keep-ours', 'keep-ours', 'accept-upstream', 'accept-upstream', 'review');
const history = fc.record({
  strategies: fc.array(strategy, { minLength: FOLDERS.length, maxLength: FOLDERS.length }),
  rounds: fc.array(fc.record({ ours: operations, theirs: operations }), { minLength: 1, maxLength: 2 }),
});

const BASE = Object.fromEntries(
  Array.from({ length: FILES }, (_, i) => [`${FOLDERS[i % 4]}/f${i}`, lines(14, {}, `file${i}`)]),
);

/** Applies operations to a checkout. Every line that a side writes is unique, and starts with its name. */
function change(folder, side, steps) {
  for (const [index, { kind, file, line, folder: target }] of steps.entries()) {
    const paths = FOLDERS.filter((name) => folder.exists(name))
      .flatMap((name) => readdirSync(folder.path(name), { recursive: true }).map((path) => `${name}/${path}`))
      .filter((path) => statSync(folder.path(path)).isFile())
      .sort();
    const path = paths[file % paths.length];
    const stamp = `${side}-${index}`;
    const content = folder.read(path);
    if (kind === 'add') folder.write({ [`${target}/new${line % 3}-${side.slice(-1)}`]: lines(14, {}, stamp) });
    if (kind === 'edit')
      folder.write({
        [path]: content
          .split('\n')
          .with(line - 1, `${stamp} edit`)
          .join('\n'),
      });
    if (kind === 'delete') folder.write({ [path]: null });
    if (kind === 'mode') folder.write({ [path]: executable(content) });
    if (kind === 'rename') folder.write({ [path]: null, [`${target}/moved-${stamp}`]: content });
    if (kind === 'to-folder') folder.write({ [path]: null, [`${path}/index`]: content });
  }
  folder.commit();
}

const forkLines = (fork, tree) =>
  fork
    .tryGit('grep', '--null', '^ours', ...tree, '--', ...FOLDERS)
    .stdout.split('\n')
    .filter(Boolean)
    .map((row) => row.replace(/^HEAD:/, '').split('\0'));

test('random histories and rules merge as the laws of a plan say', { timeout: 600_000 }, async () => {
  let clean = 0;
  const property = fc.asyncProperty(history, async ({ strategies, rounds }) => {
    const rules = Object.fromEntries(FOLDERS.map((folder, i) => [`${folder}/**`, strategies[i]]));
    const isKept = ([path]) => rules[`${path[0]}/**`] === 'keep-ours' && path[1] === '/';
    const { fork, upstream } = createFork({ base: BASE, manifest: { rules, install: false } });
    const options = { cwd: fork.dir, env: fork.env };
    for (const [round, { ours, theirs }] of rounds.entries()) {
      change(fork, `ours${round}`, ours);
      change(upstream, `theirs${round}`, theirs);
      const [start, before, written] = [fork.head(), fork.tree(), forkLines(fork, ['HEAD'])];
      const plan = await planUpgrade(options);
      const attempt = await upgrade(options);
      const worktree = fork.at(attempt.worktree);
      worktree.git('add', '-A');
      const upgraded = worktree.git('write-tree');

      // keep-ours paths never change.
      expect(Object.entries(fork.tree(upgraded)).filter(isKept)).toEqual(Object.entries(before).filter(isKept));

      // Nothing that the fork added vanishes unreported.
      const surviving = new Set(forkLines(worktree, []).map(([, line]) => line));
      const reported = plan.files.filter(({ outcome }) => outcome === 'overwritten').map((file) => file.ours?.path);
      expect(written.filter(([path, line]) => !surviving.has(line) && !reported.includes(path))).toEqual([]);

      // Promote, then rollback, restores the tree.
      if (attempt.status === 'ready') {
        clean++;
        await promote(options);
        expect(fork.head('HEAD^{tree}')).toBe(upgraded);
        await rollback(options);
      } else await abort(options);
      expect([fork.head(), fork.status()]).toEqual([start, '']);

      // Plain git and upgrade agree, on the conflicts and on every byte.
      expect(mergePlainly(fork).conflicts).toEqual(attempt.conflicts);
      fork.git('add', '-A');
      expect(fork.tree(fork.git('write-tree'))).toEqual(fork.tree(upgraded));
      if (attempt.status !== 'ready') return;
      expect(fork.head('HEAD^{tree}')).toBe(upgraded);
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 10),
    endOnFailure: true,
  });
  expect(clean).toBeGreaterThan(3);
});

const GIT_ALONE = ['-c', 'merge.default=text', '-c', 'core.hooksPath=/nonexistent'];

/** What a merge leaves in the index, as path to blob or `conflict`. The merge is then undone. */
async function tryMerge(fork, { alone = false, flags = [] }) {
  const start = fork.head();
  const stopped =
    fork.tryGit(...(alone ? GIT_ALONE : []), 'merge', '--no-edit', ...flags, 'upstream/main').status !== 0;
  if (!alone && stopped && fork.exists('.git/MERGE_HEAD')) await resolve({ cwd: fork.dir, env: fork.env });
  const rows = [...fork.git('ls-files', '--stage').matchAll(/^(\d+ \w+) (\d)\t([^.~\n][^~\n]*)$/gm)];
  fork.git('reset', '-q', '--hard', start);
  return Object.fromEntries(rows.map(([, entry, stage, path]) => [path, stage === '0' ? entry : 'conflict']));
}

const OPTIONS = ['-Xours', '-Xtheirs', '-Xfind-renames=100%', '-srecursive -Xtheirs'];
const samples = fc.sample(history, { seed: Number(process.env.SEED ?? 1), numRuns: OPTIONS.length });

test.each(OPTIONS)('in a random history, only a rule or the engine overrules git merge %s', async (option) => {
  const { strategies, rounds } = samples[OPTIONS.indexOf(option)];
  const rules = Object.fromEntries(FOLDERS.map((folder, i) => [`${folder}/**`, strategies[i]]));
  const { fork, upstream } = createFork({
    base: { ...BASE, clash: 'base\n', old: lines(20) },
    manifest: { rules, install: false },
  });
  // Random changes seldom give an option anything to decide, so every history also has these, which no rule covers.
  fork.write({ clash: 'ours\n', old: lines(20, { 1: 'ours' }) });
  upstream.write({ clash: 'theirs\n', old: null, new: lines(20, { 20: 'theirs' }) });
  change(fork, 'ours0', rounds[0].ours);
  change(upstream, 'theirs0', rounds[0].theirs);
  const { files } = await planUpgrade({ cwd: fork.dir, env: fork.env });

  const flags = option.split(' ');
  const usual = await tryMerge(fork, { alone: true });
  const planned = await tryMerge(fork, {});
  const asked = await tryMerge(fork, { alone: true, flags });
  const given = await tryMerge(fork, { flags });
  const ruled = files
    .filter(({ strategy }) => strategy !== 'merge')
    .flatMap((file) => [file.path, file.base?.path, file.ours?.path, file.theirs?.path]);
  const isExplained = (path) =>
    ruled.includes(path) || rules[`${path.split('/')[0]}/**`] === 'keep-ours' || planned[path] !== usual[path];
  const listUnexplained = (a, b) =>
    Object.keys({ ...a, ...b }).filter((path) => a[path] !== b[path] && !isExplained(path));
  expect(listUnexplained(asked, usual)).not.toEqual([]);
  expect(listUnexplained(asked, given)).toEqual([]);
});
