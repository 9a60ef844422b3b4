import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alignVersions } from '../../src/report/align-versions.js';
import { divideByFolder } from '../../src/report/folders.js';
import { listAddedText } from '../../src/report/insight/changelog.js';
import { listVariablesRead } from '../../src/report/insight/env-vars.js';
import { classifyBump, comparePackages } from '../../src/report/insight/package-changes.js';
import { findSensitiveKind } from '../../src/report/insight/path-kinds.js';
import { classifyCommit } from '../../src/system/text/commit-kinds.js';
import { lines } from '../support/sandbox.js';

test.each([
  ['feat(api)!: drop v1', '', 'breaking'],
  ['refactor: rename the option', 'Why.\n\nBREAKING CHANGE: it is `port` now', 'breaking'],
  ['chore: a non-breaking change', '', 'chores'],
  ['🛡️ chore: bump a library for CVE-2020-1234', '', 'security'],
  ['docs: add a security policy', '', 'chores'],
  ['🔧 fix: a crash', '', 'fixes'],
  ['[fix] a crash', '', 'fixes'],
  ['SHOP-12 feat: coupons', '', 'features'],
  [':sparkles: Coupons', '', 'features'],
  ['cart: fix rounding', '', 'fixes'],
  ['Added coupons', '', 'features'],
  ['Fix a typo', '', 'chores'],
  ['Rename the prefix', '', 'chores'],
])('the commit "%s" is grouped', (subject, body, kind) => {
  expect(classifyCommit(subject, body)).toBe(kind);
});

test.each([
  ['^1.2.3', '^2.0.0', 'major'],
  ['^0.2.3', '^0.3.0', 'major'],
  ['~1.2.3', '1.3', 'minor'],
  ['1.2.3', '>=1.2.4', 'patch'],
  ['^1.2.3', 'github:acme/fork', 'other'],
])('%s to %s is a %s change', (from, to, change) => {
  expect(classifyBump(from, to)).toBe(change);
});

test.each([
  ['src/useAuth.ts', 'auth code'],
  ['src/OAuthButton.tsx', 'auth code'],
  ['src/authors.ts', undefined],
  ['src/auth/login.test.ts', undefined],
  ['docs/migrations/v2.md', undefined],
  ['db/migrate/001.rb', 'migration'],
  ['prisma/schema.prisma', 'schema'],
  ['apps/web/vite.config.ts', 'build config'],
  ['.env.example', 'environment variables'],
])('%s is sensitive as %s', (path, kind) => {
  expect(findSensitiveKind(path)).toBe(kind);
});

test('variables are found as several languages read them', () => {
  const code = `import.meta.env.VITE_A; process.env['B_B']; os.environ.get("C_C"); os.Getenv("D_D"); ENV.fetch('E_E')`;
  expect(listVariablesRead(code)).toEqual(['VITE_A', 'B_B', 'C_C', 'D_D', 'E_E']);
});

test('new changelog entries are found whatever the line ends', () => {
  expect(listAddedText('# Log\n\n## 1\n- a\n', '# Log\r\n\r\n## 2\r\n- a\r\n\r\n## 1\r\n- a\r\n')).toBe('## 2\n- a');
});

test('a dependency change that the fork already made is not news', () => {
  const [base, next] = ['^1.0.0', '^2.0.0'].map((a) => JSON.stringify({ dependencies: { a } }));
  expect(comparePackages('package.json', { base, ours: next, theirs: next }).dependencies).toEqual([]);
});

test('a dependency that the merge leaves as the fork has it is not news, but one in a conflict is', () => {
  const write = (dependencies) => JSON.stringify({ dependencies });
  const result = '{"dependencies": {\n<<<<<<< fork\n"b": "2"\n=======\n"b": "3"\n>>>>>>> upstream\n, "c": "1"}}';
  const texts = { base: write({ a: '1', b: '1' }), ours: write({ b: '2' }), theirs: write({ a: '2', b: '3', c: '1' }) };
  expect(comparePackages('package.json', { ...texts, result }).dependencies.map(({ name }) => name)).toEqual([
    'b',
    'c',
  ]);
});

test('any text passes as a package.json', () => {
  const shaped = fc
    .record({ dependencies: fc.jsonValue(), scripts: fc.jsonValue() })
    .map((data) => JSON.stringify(data));
  const text = fc.oneof(fc.string(), shaped, fc.constant('['.repeat(50_000)));
  const property = fc.property(text, text, (base, theirs) => {
    const { dependencies } = comparePackages('package.json', { base, ours: base, theirs });
    expect(dependencies.filter(({ from, to }) => from === to)).toEqual([]);
  });
  fc.assert(property, { seed: 6, numRuns: 60 });
});

test('compared lines are the real lines, in order, and context is the same in every version', () => {
  const version = fc.array(fc.constantFrom(...'abcdefgh'), { maxLength: 30, size: 'max' });
  const property = fc.property(
    fc.record({ base: version, ours: version, theirs: version, result: version }),
    (versions) => {
      const blocks = alignVersions(versions, true).flat();
      for (const [side, real] of Object.entries(versions)) {
        const shown = blocks.flatMap((block) => block[side]);
        expect(shown.map(({ number }) => real[number - 1])).toEqual(shown.map(({ text }) => text));
        expect(shown.every(({ number }, i) => i === 0 || number > shown[i - 1].number)).toBe(true);
        // Everything that is not shown is the same as in the base.
        expect(real.length - shown.length).toBe(versions.base.length - blocks.flatMap(({ base }) => base).length);
        for (const block of blocks.filter(({ context }) => context))
          expect(block[side].map(({ text }) => text)).toEqual(block.base.map(({ text }) => text));
      }
    },
  );
  fc.assert(property, { seed: 6, numRuns: 200 });
});

test('a comparison skips what one side alone changed, but shows an edit that neither side made', () => {
  const version = (changes) => lines(60, changes).split('\n');
  const hunks = alignVersions({
    base: version({}),
    ours: version({ 5: 'only ours', 25: 'ours' }),
    theirs: version({ 25: 'theirs' }),
    result: version({ 5: 'only ours', 25: 'both', 50: 'strayed' }),
  });
  const shown = hunks.flat().flatMap(({ result }) => result.filter(({ changed }) => changed));
  expect(shown.map(({ text }) => text)).toEqual(['both', 'strayed']);
});

test('folders hold every file once, in the rows allowed', () => {
  const path = fc.array(fc.constantFrom(...'abcde'), { minLength: 1, maxLength: 5 }).map((parts) => parts.join('/'));
  const property = fc.property(fc.uniqueArray(path, { maxLength: 80, size: 'max' }), (paths) => {
    const areas = divideByFolder(
      paths.map((one) => ({ path: one })),
      6,
    );
    expect(areas.length).toBeLessThanOrEqual(6);
    expect(areas.flatMap(({ members }) => members.map((file) => file.path)).sort()).toEqual(paths.toSorted());
  });
  fc.assert(property, { seed: 6, numRuns: 100 });
});
