import { expect, test } from 'vitest';
import { takeSide } from '../../../src/plan/rules/take-side.js';
import { mergeBothWays } from '../../support/merge-ways.js';
import { lines } from '../../support/sandbox.js';

const json = (data) => `${JSON.stringify(data, null, 2)}\n`;
const inBoth = (files) =>
  Object.fromEntries(
    ['ours', 'theirs'].flatMap((side) => Object.entries(files).map(([name, content]) => [`${side}/${name}`, content])),
  );

test('onConflict gives a side only what is left for a person, and says what that drops', () => {
  const { fork, plan, output } = mergeBothWays({
    manifest: { rules: { 'ours/**': { onConflict: 'ours' }, 'theirs/**': { onConflict: 'theirs' } } },
    base: inBoth({ text: lines(20), gone: lines(5, {}, 'gone'), image: '\0base' }),
    ours: inBoth({
      text: lines(20, { 1: 'first', 10: 'mine' }),
      gone: lines(6, {}, 'gone'),
      image: '\0ours',
      added: 'x\n',
    }),
    theirs: inBoth({ text: lines(20, { 10: 'yours', 20: 'last' }), gone: null, image: '\0theirs', added: 'y\n' }),
  });
  expect(plan.conflicts).toEqual([]);
  expect(fork.read('ours/text')).toBe(lines(20, { 1: 'first', 10: 'mine', 20: 'last' }));
  expect(fork.read('theirs/text')).toBe(lines(20, { 1: 'first', 10: 'yours', 20: 'last' }));
  expect(['ours/gone', 'theirs/gone'].map((path) => fork.exists(path))).toEqual([true, false]);
  expect(['ours/image', 'theirs/image', 'ours/added', 'theirs/added'].map((path) => fork.read(path))).toEqual([
    '\0ours',
    '\0theirs',
    'x\n',
    'y\n',
  ]);
  const reasons = Object.fromEntries(plan.files.map((file) => [file.path, file.reason]));
  expect(reasons['ours/gone']).toBe("on-conflict: dropped upstream's deletion of the file");
  expect(reasons['theirs/text']).toBe('on-conflict: dropped your side of 1 hunk (1 line, from `mine`)');
  expect(output).toContain("dropped upstream's");
});

test('keys hold in a plain merge, also where only upstream changed the file', () => {
  const { fork, outcomes, output } = mergeBothWays({
    manifest: {
      rules: { '*': { keys: { version: 'keep-ours' } }, 'package.json': { keys: { 'scripts.*': 'accept-upstream' } } },
    },
    base: {
      'package.json': json({ name: 'a', version: '1', main: 'a', scripts: { t: 'a' } }),
      'c.yml': 'version: 1 # pinned\nb: 1\n',
      notes: 'a\n',
    },
    ours: { 'package.json': json({ name: 'b', version: '7', main: 'a', scripts: { t: 'b', own: 'x' } }) },
    theirs: {
      'package.json': json({ name: 'a', version: '2', main: 'c', scripts: { t: 'c' }, forkline: {} }),
      'c.yml': 'version: 2 # pinned\nb: 2\n',
      notes: 'b\n',
    },
  });
  expect(outcomes).toEqual({ 'package.json': 'settled', 'c.yml': 'settled', notes: 'updated' });
  expect(fork.read('package.json')).toBe(json({ name: 'b', version: '7', main: 'c', scripts: { t: 'c', own: 'x' } }));
  expect(fork.read('c.yml')).toBe('version: 1 # pinned\nb: 2\n');
  expect(output).toContain("dropped upstream's change to version");
});

test('a person still gets a file that keys cannot read, and one under review', () => {
  const { plan } = mergeBothWays({
    manifest: { rules: { '*': { onConflict: 'ours' }, 'a.json': { keys: { k: 'keep-ours' } }, reviewed: 'review' } },
    base: { 'a.json': '{"k": 1}\n', reviewed: 'a\n' },
    ours: { reviewed: 'b\n' },
    theirs: { 'a.json': '{"k": 2\n', reviewed: 'c\n' },
  });
  expect(plan.conflicts).toEqual(['a.json', 'reviewed']);
  expect(plan.files.find((file) => file.path === 'a.json').notes[0]).toContain('keys was not applied');
});

test('onConflict never takes away a manifest that lives in package.json', () => {
  const forkline = { rules: { 'package.json': { onConflict: 'theirs' } } };
  const { plan } = mergeBothWays({
    manifest: null,
    base: { 'package.json': json({ name: 'a' }), other: 'a' },
    ours: { 'package.json': json({ name: 'a', forkline }) },
    theirs: { 'package.json': null },
  });
  expect(plan.files).toMatchObject([{ outcome: 'conflict', notes: [expect.stringContaining('manifest')] }]);
});

test.each([true, false])(
  'taking a side keeps line ends, and lines that look like markers (engine: %s)',
  async (useEngine) => {
    const [base, ours, theirs] = ['a', '=======\r\nb', 'c'].map((end) => Buffer.from(`Title\r\n=======\r\n${end}`));
    const taken = await takeSide({ path: 'a.rst', base, ours, theirs }, 'ours', useEngine);
    expect(taken).toEqual({ content: ours, dropped: ['c\n'] });
  },
);

test('keys for a file that holds no data are ignored, with a notice', () => {
  const { fork, plan } = mergeBothWays({
    manifest: { rules: { 'notes.txt': { keys: { version: 'keep-ours' } } } },
    base: { 'notes.txt': 'version: 1\n' },
    theirs: { 'notes.txt': 'version: 2\n' },
  });
  expect(fork.read('notes.txt')).toBe('version: 2\n');
  expect(plan.notices.map(({ code }) => code)).toContain('keys-ignored');
});
