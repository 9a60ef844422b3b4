import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { applyKeys } from '../../../src/plan/rules/apply-keys.js';

async function apply(path, [base, ours, theirs], keys) {
  const input = { path, base: Buffer.from(base), ours: Buffer.from(ours), theirs: Buffer.from(theirs) };
  const sides = await applyKeys(input, Object.entries(keys));
  return sides && { ours: sides.ours.toString(), theirs: sides.theirs.toString(), dropped: sides.dropped };
}

const LAYOUTS = [
  [
    'a.json',
    '{\n\t// top\n\t"a": 1, // one\n\t"k": 1 // kept\n}\n',
    '{\n\t// top\n\t"a": 1, // one\n\t"k": 2 // kept\n}\n',
    'k',
  ],
  ['a.json', '{\n  "a": 1 // one\n}\n', '{\n  "a": 1, // one\n  // new\n  "k": 2\n}\n', 'k'],
  ['a.json', '{\n  // old\n  "k": [1],\n  "a": 1,\n}\n', '{\n  "a": 1,\n}\n', 'k'],
  ['a.json', '{"a": 1}', '{"k": 1, "a": 1}', 'k'],
  [
    'a.json',
    '{\r\n  "d": {\r\n    "socket.io": "1",\r\n    "@a/b": "1"\r\n  }\r\n}\r\n',
    '{\r\n  "d": {}\r\n}\r\n',
    'd.*',
  ],
  ['a.json', '{\n  "a": 1\n}\n', '{\n  "a": 1,\n  "s": {\n    "k": 1\n  }\n}\n', 's.k'],
  ['a.yml', '# top\na: 1 # one\nk: |\n  text\nz: 1\n', '# top\na: 1 # one\nk: other\nz: 1\n', 'k'],
  ['a.yml', 'a:\n  b: 1 # one\n  k: 2 # two\nz: 1\n', 'a:\n  b: 1 # one\nz: 1\n', '**.k'],
  ['a.yml', 'a:\n  b: 1 # one\n', 'a:\n  k:\n    - x\n  b: 1 # one\n  j: 2 # two\n', 'a.{k,j}'],
  ['a.yml', 'a: { b: 1, k: 2 }\n', 'a: { b: 1 }\n', 'a.k'],
  ['a.toml', '# top\n[p]\nv = "1" # one\nn = "x"\n', '# top\n[p]\nv = "2" # one\nn = "x"\n', 'p.v'],
  ['a.toml', 'x = 1\n\n[t.a]\nk = 1 # one\n\n[z]\ny = 1\n', 'x = 1\n\n[z]\ny = 1\n', 't'],
  [
    'a.toml',
    '[d]\na = { v = "1" }\n',
    '[d]\na = { v = "2", f = [] }\n"b.c".v = 1\n\n[[bin]]\nn = 1\n\n[[bin]]\nn = 2\n',
    '{d.*,bin}',
  ],
];

test.each(LAYOUTS)('taking a change out of %s restores the text exactly (%#)', async (path, base, changed, key) => {
  expect((await apply(path, [base, base, changed], { [key]: 'keep-ours' })).theirs).toBe(base);
  expect((await apply(path, [changed, changed, base], { [key]: 'keep-ours' })).theirs).toBe(changed);
});

test('the innermost key wins, and accept-upstream waits for upstream to change its key', async () => {
  const versions = [
    { s: { a: 0, b: 0, c: 0 }, t: { a: 0, b: 0 }, u: 0 },
    { s: { a: 1, b: 1, c: 1 }, t: { a: 1, b: 0 }, u: 1 },
    { s: { a: 2, b: 2, c: 0 }, t: { a: 0, b: 2 }, u: 0 },
  ].map((data) => JSON.stringify(data));
  const keys = { 's.a': 'keep-ours', 's.*': 'accept-upstream', s: 'keep-ours', '{t,u}': 'accept-upstream' };
  const { ours, theirs, dropped } = await apply('a.json', versions, keys);
  expect(JSON.parse(ours)).toEqual({ s: { a: 1, b: 0, c: 1 }, t: { a: 0, b: 0 }, u: 1 });
  expect(JSON.parse(theirs)).toEqual({ s: { a: 0, b: 2, c: 0 }, t: { a: 0, b: 2 }, u: 0 });
  expect(dropped.map(({ side, what }) => `${side}: ${what}`)).toEqual([
    'theirs: change to s.a',
    'ours: change to s.b, t',
  ]);
});

test.each([
  ['bad syntax', 'a.json', '{"k": 1}', '{"k": 2'],
  ['several documents', 'a.yml', 'k: 1\n---\nk: 1\n', 'k: 2\n---\nk: 1\n'],
  ['an alias that would lose its anchor', 'a.yml', 'k: 1\n', 'k: &x 2\nb: *x\n'],
  ['a holder that became a plain value', 'a.json', '{"a": {"k": 1}}', '{"a": 1}'],
])('gives up on %s', async (_, path, base, theirs) => {
  expect(await apply(path, [base, base, theirs], { '**.k': 'keep-ours' })).toBeUndefined();
});

test.each([
  ['a.json', (data) => JSON.stringify(data, null, 2)],
  ['a.yml', (data, indent) => stringify(data, { indent, aliasDuplicateObjects: false })],
])('in any %s, a kept key gets its old value back and no other changes', async (path, write) => {
  const object = (value) => fc.dictionary(fc.constantFrom('a', 'b', 'k'), value, { noNullPrototype: true });
  const leaf = fc.constantFrom(1, 'two\nlines\n', [1, 2], null);
  const data = object(fc.oneof(leaf, object(fc.oneof(leaf, object(leaf)))));
  const law = fc.asyncProperty(data, data, async (base, theirs) => {
    const sides = await apply(path, [write(base, 2), write(base, 2), write(theirs, 4)], { k: 'keep-ours' });
    expect(parse(sides.theirs)).toEqual({ ...theirs, k: base.k });
  });
  await fc.assert(law, { seed: 1, numRuns: 150 });
});
