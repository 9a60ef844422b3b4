import { expect, test } from 'vitest';
import { mergePlainly } from '../../support/merge-ways.js';
import { addOrigin, createFork } from '../../support/sandbox.js';

const MARKERS = '<<<<<<< fork\na\n=======\nb\n>>>>>>> upstream/main\n';
const guarded = {
  base: { app: 'base\n' },
  ours: { app: 'billing()\n' },
  manifest: { rules: { app: { mustPreserve: ['billing('] } } },
};
const violations = (fork, ...flags) =>
  fork.forkline('check', '--json', ...flags).json.violations.map(({ path, pattern }) => [path, pattern]);

test('patterns are literal, add up, and hold under a path, a glob or anywhere', () => {
  const { fork } = createFork({
    base: {
      'src/a.ts': 'http://localhost:*\nt(`tabs.x`)\nretries:   5\n',
      'src/b.ts': 'one\r\ntwo\r\n',
      '.forkline/note': 'only here',
    },
    manifest: {
      rules: {
        'src/a.ts': {
          mustPreserve: ['http://localhost:*', 't(`tabs.', { regex: 'retries:\\s*5' }, 'retries.*5', 'one'],
        },
        'src/**': { mustPreserve: ['one\ntwo', 'three'] },
        'gone.ts': { mustPreserve: ['one'] },
      },
      mustPreserve: ['two', 'only here', 'only in the manifest'],
    },
  });
  fork.write({ untracked: 'only here' });
  expect(violations(fork)).toEqual([
    ['src/a.ts', 'retries.*5'],
    ['src/a.ts', 'one'],
    ['src/**', 'three'],
    ['gone.ts', 'one'],
    [null, 'only here'],
    [null, 'only in the manifest'],
  ]);
  expect(fork.forkline('check').status).toBe(1);
});

test('a manifest in package.json does not satisfy its own patterns', () => {
  const { fork } = createFork({
    base: { 'package.json': { name: 'acme', forkline: { mustPreserve: ['acme', 'billing'] } } },
    manifest: null,
  });
  expect(violations(fork)).toEqual([[null, 'billing']]);
});

test('a pattern that moves to another file is still found, and one that goes is missed', () => {
  const { fork } = createFork({ base: { a: 'needle', b: '' }, manifest: { mustPreserve: ['needle'] } });
  expect(violations(fork)).toEqual([]);
  expect(violations(fork.write({ a: '', b: Buffer.from('\ufeffneedle', 'utf16le') }))).toEqual([]);
  expect(violations(fork.write({ b: '' }))).toEqual([[null, 'needle']]);
});

test('a regex that runs away is stopped, and named', () => {
  const { fork } = createFork({
    base: { a: `${'a'.repeat(60)}!` },
    manifest: { mustPreserve: [{ regex: '^(a+)+$' }] },
    install: false,
  });
  expect(fork.forkline('check', '--json').json.error).toMatchObject({
    code: 'regex-too-slow',
    message: expect.stringContaining('^(a+)+$'),
  });
});

test("leftover markers fail check and pre-push; an underline and upstream's own markers do not", () => {
  const { sandbox, fork } = createFork({
    base: { 'README.md': 'Title\n=======\n\n>>>>>>>>>>>>>>>>>>>> banner\n' },
    theirs: { 'fixtures/conflict.txt': MARKERS },
    manifest: { allowMarkers: ['docs/**'] },
  });
  addOrigin(sandbox, fork);
  mergePlainly(fork);
  fork.commit({ 'docs/merging.md': MARKERS });
  expect(violations(fork)).toEqual([]);
  expect(fork.tryGit('push').status).toBe(0);

  fork.commit({ whole: MARKERS, half: 'a\n>>>>>>> upstream/main\n', 'fixtures/conflict.txt': MARKERS + MARKERS });
  expect(violations(fork).map(([path]) => path)).toEqual(['fixtures/conflict.txt', 'half', 'whole']);
  expect(fork.tryGit('push').stderr).toContain('whole:1  leftover conflict marker');
  expect(fork.tryGit('push', 'origin', 'main:new').status).toBe(1);
});

test('pre-push judges the pushed commits, not the work tree, and lets a deletion pass', () => {
  const { sandbox, fork } = createFork(guarded);
  addOrigin(sandbox, fork);
  fork.write({ app: 'lost\n' });
  expect(fork.tryGit('push', 'origin', 'main:good').status).toBe(0);
  expect([violations(fork), violations(fork, '--ref', 'HEAD')]).toEqual([[['app', 'billing(']], []]);

  fork.commit();
  fork.write({ app: 'billing()\n' });
  expect(fork.tryGit('push').status).toBe(1);
  expect(fork.tryGit('push', 'origin', 'HEAD~1:refs/heads/older', ':good').status).toBe(0);
  expect(fork.with({ FORKLINE: '0' }).tryGit('push').status).toBe(0);
});

test('pre-push, having passed a commit, still sees each way in which a later one can fail', () => {
  const { sandbox, fork } = createFork({ ...guarded, manifest: { mustPreserve: ['billing('] } });
  addOrigin(sandbox, fork);
  const passed = fork.commit({ other: '1\n' });
  fork.git('push', '-q');
  for (const change of [
    { app: null },
    { app: 'without it\n' },
    { app: `billing()\n${MARKERS}` },
    { other: MARKERS },
    { 'forkline.json': { mustPreserve: ['new'] } },
    { 'forkline.json': null },
  ]) {
    fork.commit(change);
    expect(fork.tryGit('push').status).toBe(1);
    fork.git('reset', '-q', '--hard', passed);
  }
  fork.commit({ app: null, moved: 'billing()\n' });
  fork.git('push', '-q');
  fork.commit({ moved: 'lost\n' });
  expect(fork.tryGit('push').status).toBe(1);
});

test('a push that removes the manifest is stopped', () => {
  const { sandbox, fork } = createFork(guarded);
  addOrigin(sandbox, fork);
  fork.commit({ 'forkline.json': null });
  const push = fork.tryGit('push');
  expect(push.status).toBe(1);
  expect(push.stderr).toContain('It removes forkline.json');
});

test("upstream's own commits, and a branch from before the manifest, may be pushed", () => {
  const { sandbox, fork } = createFork({
    ...guarded,
    theirs: { 'forkline.json': { mustPreserve: ['for copies of the template'] } },
  });
  addOrigin(sandbox, fork);
  expect(fork.tryGit('push', 'origin', 'upstream/main:refs/heads/mirror').status).toBe(0);
  fork.git('switch', '-qc', 'old', 'main~1');
  fork.commit({ app: 'old work\n' });
  expect(fork.tryGit('push', 'origin', 'old').status).toBe(0);
});

test('a rule that matches nothing is a warning, and an unknown --ref a refusal', () => {
  const { fork } = createFork({ base: { a: '1' }, theirs: { a: '2' }, manifest: { rules: { 'scr/**': 'keep-ours' } } });
  for (const args of [['check'], ['doctor'], ['upgrade', '--dry-run']]) {
    const { status, stdout } = fork.forkline(...args);
    expect([status, stdout]).toEqual([0, expect.stringContaining('"scr/**" in forkline.json matches no file')]);
  }
  expect(fork.forkline('check', '--ref=-x').status).toBe(2);
});

test('a manifest whose name is in another letter case is named, not passed over', () => {
  const { fork } = createFork({
    base: { 'Forkline.JSON': { mustPreserve: ['gone'] } },
    manifest: null,
    install: false,
  });
  const { status, stderr } = fork.forkline('check');
  expect([status, stderr]).toEqual([2, expect.stringContaining('git mv Forkline.JSON forkline.json')]);
});
