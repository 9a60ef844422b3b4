import { expect, test } from 'vitest';
import { accept } from '../../../src/commands/accept/accept.js';
import { check } from '../../../src/commands/check/check.js';
import { rollback } from '../../../src/commands/rollback/rollback.js';
import { promote, resume } from '../../../src/commands/upgrade/finish.js';
import { upgrade } from '../../../src/commands/upgrade/upgrade.js';
import { addOrigin, createFork, lines } from '../../support/sandbox.js';

const at = (folder, options = {}) => ({ cwd: folder.dir, env: folder.env, ...options });
const readManifest = (folder) => JSON.parse(folder.read('forkline.json'));

/** Both sides rewrote line 5 of two files, and a pattern guards the fork's line in each. */
const CLASH = {
  base: { 'a.txt': lines(9), 'b.txt': lines(9) },
  ours: { 'a.txt': lines(9, { 1: 'kept()', 5: 'billing(tab)' }), 'b.txt': lines(9, { 5: 'loyalty(card)' }) },
  theirs: { 'a.txt': lines(9, { 5: 'upstream a' }), 'b.txt': lines(9, { 5: 'upstream b' }) },
  manifest: {
    rules: { 'a.txt': { intent: 'Billing', mustPreserve: ['billing(', 'kept('] } },
    mustPreserve: ['loyalty('],
    audit: { 'lost-lines': 'block' },
  },
};
const UPSTREAM_WINS = { 'a.txt': lines(9, { 1: 'kept()', 5: 'upstream a' }), 'b.txt': lines(9, { 5: 'upstream b' }) };

test('in an attempt, accept clears the named paths and nothing else', async () => {
  const { fork } = createFork({ ...CLASH, install: false });
  const work = fork.at((await upgrade(at(fork))).worktree).write(UPSTREAM_WINS);
  expect((await resume(at(fork))).violations).toHaveLength(2);
  await expect(accept(at(fork, { paths: ['a.txt', 'c.txt'] }))).rejects.toMatchObject({ code: 'nothing-to-accept' });

  const first = await accept(at(fork, { paths: ['a.txt'] }));
  expect(first.patterns).toEqual([{ list: 'mustPreserve', pattern: 'billing(', rule: 'a.txt' }]);
  expect(readManifest(work).rules).toEqual({ 'a.txt': { intent: 'Billing', mustPreserve: ['kept('] } });
  expect(fork.status()).toBe('');
  const half = await resume(at(fork));
  expect(half).toMatchObject({ status: 'failed', violations: [{ pattern: 'loyalty(' }] });
  expect(new Set(half.findings.map(({ path }) => path))).toEqual(new Set(['b.txt']));

  // A top-level pattern is accepted by naming the file that held it.
  await accept(at(work, { paths: ['b.txt'] }));
  expect(await resume(at(fork))).toMatchObject({
    status: 'ready',
    findings: [],
    manifestEdit: { changes: ['- rules > a.txt > mustPreserve: "billing("', '- mustPreserve: "loyalty("'] },
  });
  await promote(at(fork));
  expect(await check(at(fork))).toMatchObject({ ok: true, patterns: 1 });
});

test('in a stopped merge, accept lets the commit through', async () => {
  const { fork } = createFork(CLASH);
  fork.tryGit('merge', 'upstream/main');
  expect(await accept(at(fork))).toMatchObject({ place: 'merge', patterns: [], findings: [] });
  fork.write(UPSTREAM_WINS);
  const refused = fork.tryGit('commit', '-am', 'Merge');
  expect([refused.status, refused.output]).toEqual([1, expect.stringContaining('forkline accept')]);

  expect((await accept(at(fork))).remaining).toEqual({ violations: [], findings: [] });
  const committed = fork.tryGit('commit', '-am', 'Merge');
  expect([committed.status, committed.output]).toEqual([0, expect.stringContaining('Your edit to forkline.json')]);
});

test('after a refused push, a pattern that another file gained is moved, and one that it always had is dropped', async () => {
  const { sandbox, fork } = createFork({
    base: { 'main.js': 'start();\n' },
    ours: { 'main.js': 'start();\nbilling();\nloyalty();\n', 'loyalty.js': 'function loyalty() {}\n' },
    manifest: { rules: { 'main.js': { intent: 'Extras', mustPreserve: [{ regex: 'bil+ing' }, 'loyalty('] } } },
  });
  addOrigin(sandbox, fork);
  fork.commit({ 'main.js': 'start();\n', 'extras.js': 'billing();\n', 'about.js': '// loyalty() is gone\n' });
  fork.commit({ 'main.js': 'start(1);\n' });
  expect(fork.tryGit('push').output).toMatch(/moved to extras\.js[\s\S]*forkline accept/);

  const { next } = await accept(at(fork));
  expect(readManifest(fork).rules).toEqual({ 'extras.js': { intent: 'Extras', mustPreserve: [{ regex: 'bil+ing' }] } });
  fork.run('sh', ['-c', next[0]]);
  fork.git('push');
});

test("the user's edit to the manifest counts, and upstream's version does not until it is accepted", async () => {
  const { fork } = createFork({
    ...CLASH,
    theirs: { ...CLASH.theirs, 'forkline.json': { checks: ['touch ran'] } },
    install: false,
  });
  const work = fork.at((await upgrade(at(fork))).worktree);
  work.git('checkout', 'upstream/main', '--', '.');
  const copied = await resume(at(fork));
  expect(copied.findings[0]).toMatchObject({ kind: 'manifest', severity: 'block' });
  expect([copied.violations.length, work.exists('ran')]).toEqual([3, false]);
  expect((await accept(at(fork, { paths: ['forkline.json'] }))).remaining.violations).toEqual([]);

  work.write({ 'forkline.json': '{ "checks": ' });
  expect((await resume(at(fork))).findings[0].message).toContain('not valid JSON');
  work.write({ 'forkline.json': { checks: ['true'] } });
  expect(await resume(at(fork))).toMatchObject({ status: 'ready', checks: [{ run: 'true' }] });
});

test.each(['git add -u', 'git commit -qam x'])('a check cannot change the manifest with %s', async (command) => {
  const { fork } = createFork({
    base: { 'a.txt': 'a\n' },
    theirs: { 'a.txt': 'b\n' },
    manifest: { checks: [`if grep -q b a.txt; then echo {} > forkline.json; ${command}; false; fi`] },
    install: false,
  });
  expect((await upgrade(at(fork))).notices.map(({ code }) => code)).toContain('manifest-restored');
  expect(await resume(at(fork))).toMatchObject({ status: 'failed', checks: [{ status: 'failed' }] });
});

test('promotion repeats only the warnings that were not accepted', async () => {
  const { fork } = createFork({ ...CLASH, manifest: {}, install: false });
  fork.at((await upgrade(at(fork))).worktree).write(UPSTREAM_WINS);
  expect((await resume(at(fork))).status).toBe('ready');
  expect((await accept(at(fork, { paths: ['a.txt'] }))).next[0]).toContain('--promote');
  const { findings } = await promote(at(fork));
  expect(new Set(findings.map(({ path }) => path))).toEqual(new Set(['b.txt']));
});

test.each([
  ['package.json', (rules) => ({ name: 'app', forkline: { rules } }), undefined],
  ['MERGE_MANIFEST.json', (protectedFiles) => ({ protectedFiles }), undefined],
  ['tools/fork.yaml', (rules) => `# ours\nrules: ${JSON.stringify(rules)}\n`, 'tools/fork.yaml'],
])('a pattern in %s is dropped with the upgrade, and comes back with its rollback', async (file, wrap, config) => {
  const { fork } = createFork({
    base: { 'a.txt': 'billing()\n' },
    ours: { [file]: wrap({ 'a.txt': { mustPreserve: ['billing('] } }) },
    theirs: { 'a.txt': null },
    manifest: null,
    install: false,
  });
  const options = at(fork, { config, install: false });
  expect((await upgrade(options)).status).toBe('failed');
  await accept(options);
  fork.commit({ 'b.txt': 'meanwhile\n' });
  expect((await resume(options)).status).toBe('ready');
  await promote(options);
  expect(await check(options)).toMatchObject({ ok: true, patterns: 0 });

  fork.commit({ 'b.txt': 'later\n' });
  await rollback(options);
  expect(await check(options)).toMatchObject({ ok: true, patterns: 1 });
});
