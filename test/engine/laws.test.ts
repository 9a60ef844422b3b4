import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { findMergeProblems, mergeFile } from '../../src/engine/index.js';
import { findEdits } from '../../src/engine/lines/align.js';
import { mergeText, toInput, type Versions } from './merge-text.js';
import { readCases } from './read-cases.js';

const SEEDED = { seed: 1, numRuns: 100 };

test('an unchanged side gives the other side byte for byte, and equal sides give that side', () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array(), fc.uint8Array(), async (base, changed) => {
      for (const [ours, theirs] of [
        [base, changed],
        [changed, base],
        [changed, changed],
      ] as const) {
        const { clean, content } = await mergeFile({ path: 'a.json', base, ours, theirs });
        expect([clean, [...content]]).toEqual([true, [...changed]]);
      }
    }),
    SEEDED,
  ));

test('the edits between two sequences turn one into the other', () => {
  const sequence = fc.array(fc.constantFrom(...'aabbcdef'), { maxLength: 30 });
  fc.assert(
    fc.property(sequence, sequence, (before, after) => {
      const patched = [...before];
      for (const { start, end, from, to } of findEdits(before, after).reverse()) {
        patched.splice(start, end - start, ...after.slice(from, to));
      }
      expect(patched).toEqual(after);
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

type Pairs = [string, number][];
const writeLines = (pairs: Pairs, sign: string): string => pairs.map((pair) => `${pair.join(sign)}\n`).join('');
const readLines = (text: string) =>
  Object.fromEntries([...text.matchAll(/(\w+) ?= ?(\d+)/g)].map(([, key, value]) => [key, Number(value)]));
const KEYED: [string, (pairs: Pairs) => string, (text: string) => unknown][] = [
  ['a.json', (pairs) => JSON.stringify(Object.fromEntries(pairs), null, 2), JSON.parse],
  ['b.json', (pairs) => JSON.stringify(Object.fromEntries(pairs)), JSON.parse],
  ['a.yml', (pairs) => writeLines(pairs, ': '), parseYaml],
  ['a.toml', (pairs) => writeLines(pairs, ' = '), readLines],
  ['.env.example', (pairs) => writeLines(pairs, '='), readLines],
];
const edit = fc.record({
  side: fc.constantFrom('ours', 'theirs'),
  action: fc.constantFrom('keep', 'add', 'change', 'delete'),
});

test.each(KEYED)('edits to different keys of %s all survive', (path, write, read) =>
  fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 8 }), async (edits) => {
      const apply = (...sides: string[]): Pairs => [
        ['first', 0],
        ...edits.flatMap(({ side, action }, index): Pairs => {
          const isApplied = sides.includes(side);
          if (action === (isApplied ? 'delete' : 'add')) return [];
          return [[`key${index}`, isApplied && action === 'change' ? index + 100 : index]];
        }),
      ];
      const result = await mergeText(path, [write(apply()), write(apply('ours')), write(apply('theirs'))]);
      expect(result.clean).toBe(true);
      expect(read(result.text)).toEqual(Object.fromEntries(apply('ours', 'theirs')));
    }),
    SEEDED,
  ),
);

const scrap = fc.constantFrom(
  ...'\n\n {}[]()",:#-=|`\'\\é',
  '```',
  '\r\n',
  '<script>',
  '</script>',
  '<!--',
  '## ',
  '',
  'x',
);
const damage = fc.array(fc.tuple(fc.nat(2), fc.nat(200), fc.nat(4), scrap), { maxLength: 4 });

test('a damaged file of any format never throws, and a clean result has no new problem', () =>
  fc.assert(
    fc.asyncProperty(fc.constantFrom(...readCases()), damage, async ({ path, versions }, cuts) => {
      const damaged: Versions = [...versions];
      for (const [side, place, length, text] of cuts) {
        const old = damaged[side] ?? '';
        const at = place % (old.length + 1);
        damaged[side] = old.slice(0, at) + text + old.slice(at + length);
      }
      const result = await mergeText(path, damaged);
      expect(result.clean).toBe(!result.text.includes('<<<<<<< fork'));
      if (result.clean) expect(await findMergeProblems(toInput(path, damaged), result.content)).toEqual([]);
    }),
    { ...SEEDED, numRuns: 300 },
  ));
