import { expect, test } from 'vitest';
import { accept, answerConflicts, promote, resume, upgrade } from '../../src/index.js';
import { createFork } from '../support/sandbox.js';

const at = (folder, options = {}) => ({ cwd: folder.dir, env: folder.env, install: false, ...options });

test("upstream's package.json, taken whole for a conflict, does not bring its own manifest", async () => {
  const shipped = { rules: { logo: 'keep-ours' } };
  const { fork } = createFork({
    base: { 'package.json': { name: 'kit', forkline: shipped }, 'a.txt': 'billing()\n' },
    ours: { 'package.json': { name: 'shop', forkline: { ...shipped, mustPreserve: ['billing('] } } },
    theirs: { 'package.json': { name: 'starter', forkline: shipped }, 'a.txt': 'gone\n' },
    manifest: null,
    install: false,
  });
  expect((await upgrade(at(fork))).conflicts).toEqual(['package.json']);
  fork.at((await answerConflicts(at(fork, { take: 'ours' }))).worktree).git('checkout', 'upstream/main', '--', '.');
  expect(await resume(at(fork))).toMatchObject({
    status: 'failed',
    violations: [{ pattern: 'billing(' }],
    findings: expect.arrayContaining([expect.objectContaining({ kind: 'manifest' })]),
  });
});

test('a regenerate command cannot change the manifest in package.json', async () => {
  const rules = { 'package.json': { regenerate: 'cp generated package.json' } };
  const { fork } = createFork({
    base: { 'package.json': {}, 'a.txt': 'billing()\n' },
    ours: { 'package.json': { forkline: { rules, mustPreserve: ['billing('] } } },
    theirs: { generated: { forkline: {} }, 'a.txt': 'gone\n' },
    manifest: null,
    install: false,
  });
  const result = await upgrade(at(fork));
  expect(result).toMatchObject({ status: 'failed', problem: { code: 'regenerate-failed' } });
  expect(fork.git('show', `${result.branch}:package.json`)).toContain('billing(');
});

test('a check that commits a manifest, and puts the old one back on disk, changes nothing', async () => {
  const swap = 'echo {} >forkline.json; git commit -qam x; git show HEAD^:forkline.json >forkline.json';
  const { fork } = createFork({
    base: { 'a.txt': 'a\n' },
    theirs: { 'a.txt': 'b\n' },
    manifest: { checks: [`if grep -q b a.txt; then ${swap}; false; fi`] },
    install: false,
  });
  await upgrade(at(fork));
  expect(await resume(at(fork))).toMatchObject({ status: 'failed', checks: [{ status: 'failed' }] });
});

test('an accepted pattern, and a rule that the real branch gains meanwhile, both land', async () => {
  const { fork } = createFork({
    base: { 'a.txt': 'billing()\n' },
    theirs: { 'a.txt': 'track()\n' },
    manifest: { mustPreserve: ['billing('], mustNotAppear: ['track('], install: false, engine: true },
    install: false,
  });
  expect(fork.forkline('upgrade').stdout).toContain('allows a listed mustNotAppear pattern from now on');
  expect(fork.forkline('accept').stdout).toMatch(/track\(.*may appear from now on/);
  fork.commit({ 'forkline.json': { ...JSON.parse(fork.read('forkline.json')), rules: { logo: 'keep-ours' } } });
  expect((await resume(at(fork))).status).toBe('ready');
  await promote(at(fork));
  expect(fork.read('forkline.json')).toContain('logo');
  expect(fork.read('forkline.json')).not.toMatch(/billing|track/);
  expect((await accept(at(fork))).patterns).toEqual([]);
});

test("git merge -X theirs does not make upstream's settings in package.json count", () => {
  const holding = (mustPreserve) => ({ 'package.json': { forkline: { mustPreserve } } });
  const { fork } = createFork({
    base: { ...holding(['start(']), 'a.txt': 'start()\nbilling()\n' },
    ours: holding(['billing(']),
    theirs: { ...holding(['boot(']), 'a.txt': 'boot()\n' },
    manifest: null,
  });
  const before = fork.head();
  const { output } = fork.tryGit('merge', '--no-edit', '-X', 'theirs', 'upstream/main');
  expect([fork.head(), output]).toEqual([before, expect.stringContaining('billing(')]);
});
