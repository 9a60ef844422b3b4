import { expect, test } from 'vitest';
import { mergeBothWays, mergePlainly } from '../support/merge-ways.js';
import { createFork, lines } from '../support/sandbox.js';

const text = (changes = {}) => lines(20, changes);
const fix = { 5: 'fixed' };

/** Each file's versions after the base, on each side. Commit n holds the nth version of every file that has one. */
function commitVersions(side, files, name) {
  for (let step = 0; step < 4; step++) {
    const changed = Object.entries(files).filter(([, versions]) => versions[name][step]);
    const contents = changed.map(([path, versions]) => [path, text(versions[name][step])]);
    if (contents.length > 0) side.commit(Object.fromEntries(contents), `${name} ${step}`);
  }
}

test('a change that both sides have counts as base, unless one has reverted it', () => {
  const files = {
    'copied é.txt': { ours: [fix, { ...fix, 18: 'ours' }], theirs: [{ 5: 'draft' }, fix, { 5: 'better' }] },
    'taken.txt': { ours: [{ 18: 'ours' }, { ...fix, 18: 'ours' }], theirs: [fix, { 5: 'better' }] },
    'refined.txt': { ours: [fix, { 5: 'mine' }], theirs: [{ 18: 'theirs' }, { ...fix, 18: 'theirs' }] },
    'both-refined.txt': { ours: [fix, { 5: 'mine' }], theirs: [fix, { 5: 'better' }] },
    'fork-reverted.txt': { ours: [fix, {}, { 5: 'mine' }], theirs: [fix] },
    'upstream-reverted.txt': { ours: [fix], theirs: [fix, { ...fix, 18: 'x' }, { 18: 'x' }, { 5: 'other', 18: 'x' }] },
    'partly-reverted.txt': { ours: [{ ...fix, 15: 'kept' }], theirs: [{ ...fix, 15: 'kept' }, { 5: 'better' }] },
    'went-back.txt': { ours: [fix, { 5: 'second' }], theirs: [{ 5: 'second' }, fix] },
  };
  const { fork, upstream } = createFork({ base: Object.fromEntries(Object.keys(files).map((path) => [path, text()])) });
  commitVersions(fork, files, 'ours');
  commitVersions(upstream, files, 'theirs');
  fork.git('fetch', '-q', 'upstream');
  fork.git('config', 'diff.noprefix', 'true');

  const plan = fork.forkline('upgrade', '--dry-run', '--no-fetch', '--json').json;
  const settled = plan.files.filter(({ outcome }) => outcome === 'settled');
  expect(Object.fromEntries(settled.map(({ path, resolutions }) => [path, resolutions[0].method]))).toEqual({
    'copied é.txt': 'shared-version',
    'refined.txt': 'shared-commits',
    'taken.txt': 'shared-commits',
  });
  const { conflicts } = mergePlainly(fork);
  expect(conflicts).toEqual(Object.keys(files).slice(3).sort());
  expect(fork.read('copied é.txt')).toBe(text({ 5: 'better', 18: 'ours' }));
  expect(fork.read('taken.txt')).toBe(text({ 5: 'better', 18: 'ours' }));
  expect(fork.read('refined.txt')).toBe(text({ 5: 'mine', 18: 'theirs' }));
});

test('a line that one side took out of an addition that both have stays out', () => {
  const start = (...steps) => `function start() {\n  openDatabase(settings);\n${steps.join('')}  listen(port);\n}\n`;
  const [empty, full, cut] = [
    '// The server.\n',
    ...[start('  sendTelemetry();\n'), start()].map((code) => `// The server.\n${code}`),
  ];
  const both = (content) => ({ 'fork-cut.js': content, 'upstream-cut.txt': content });
  const { fork, upstream } = createFork({ base: both(empty), ours: both(full), theirs: both(full), install: false });
  fork.commit({ 'fork-cut.js': cut });
  upstream.commit({ 'upstream-cut.txt': cut });
  const { worktree } = fork.forkline('upgrade', '--json').json;
  expect(['fork-cut.js', 'upstream-cut.txt'].map((path) => fork.at(worktree).read(path))).toEqual([cut, cut]);
});

test('an upgrade that history settles has no findings', () => {
  const { fork, upstream } = createFork({ base: { 'a.txt': text() }, ours: { 'a.txt': text(fix) }, install: false });
  upstream.commit({ 'a.txt': text(fix) }, 'Take the fix');
  upstream.commit({ 'a.txt': text({ 5: 'better' }) }, 'Improve it');
  const { status, json } = fork.forkline('upgrade', '--json');
  expect(json.files).toMatchObject([{ path: 'a.txt', outcome: 'settled' }]);
  expect([status, json.findings]).toEqual([0, []]);
});

test('a file that upstream deleted goes if the fork only reformatted or linted it', () => {
  const code = "export const tags = ['a', 'b']; // shown\n";
  const { fork, outcomes } = mergeBothWays({
    base: { 'spaced.ts': code, 'edited.ts': `${code}f();\n`, 'remark.ts': `${code}g();\n`, 'crlf.txt': 'a\nb\n' },
    ours: {
      'spaced.ts': 'export const tags = [\n  "a",\n  "b",\n]; // shown\n',
      'edited.ts': `${code}f(1);\n`,
      'remark.ts': `${code}g(); // needed\n`,
      'crlf.txt': 'a\r\nb\r\n',
    },
    theirs: { 'spaced.ts': null, 'edited.ts': null, 'remark.ts': null, 'crlf.txt': null },
  });
  expect(outcomes).toEqual({
    'spaced.ts': 'settled',
    'crlf.txt': 'settled',
    'edited.ts': 'conflict',
    'remark.ts': 'conflict',
  });
  expect(fork.git('ls-files', 'spaced.ts', 'crlf.txt')).toBe('');
});
