import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeText } from './merge-text.js';

const KEYS = ['alpha', 'Beta', 'delta', 'epsilon', 'gam_ma', 'gamma', 'toString', 'version', 'zeta'];
const member = fc.record({
  change: fc.constantFrom('none', 'add', 'edit', 'edit', 'remove'),
  side: fc.constantFrom('ours', 'theirs'),
  nested: fc.boolean(),
});
const members = fc.array(member, { minLength: KEYS.length, maxLength: KEYS.length });

/** The object with the changes of the given sides. Each key is changed by one side at most. */
function build(keys, plan, sides) {
  const top = { first: 'top' };
  const inner = { first: 'inner' };
  keys.forEach((key, index) => {
    const { change, side, nested } = plan[index];
    const isChanged = change !== 'none' && sides.includes(side);
    if (change === (isChanged ? 'remove' : 'add')) return;
    (nested ? inner : top)[key] = isChanged ? `${side}${index}` : index;
  });
  return { ...top, inner };
}

test('changes to different keys are all kept, in the layout of the file', async () => {
  const order = fc.shuffledSubarray(KEYS, { minLength: 3 });
  let settled = 0;
  await fc.assert(
    fc.asyncProperty(order, members, fc.constantFrom('  ', '\t'), async (keys, plan, indent) => {
      const format = (value) => `${JSON.stringify(value, null, indent)}\n`;
      const write = (...sides) => format(build(keys, plan, sides));
      const result = await mergeText('a.json', [write(), write('ours'), write('theirs')]);
      expect(result).toMatchObject({ clean: true, notes: [] });
      expect(JSON.parse(result.text)).toEqual(build(keys, plan, ['ours', 'theirs']));
      expect(result.text).toBe(format(JSON.parse(result.text)));
      if (result.resolutions.length > 0) settled++;
    }),
    { seed: 1, numRuns: 400 },
  );
  expect(settled).toBeGreaterThan(100);
});

test.each([
  ['a number that would be rounded', '"id": 12345678901234567890'],
  ['a number with its own spelling', '"ratio": 1.0'],
  ['an escape', '"name": "\\u00e9"'],
  ['a repeated key', '"a": 1,\n  "a": 2'],
  ['keys that JavaScript would reorder', '"2": 1,\n  "1": 1'],
  ['a list on one line', '"list": [1, 2]'],
])('%s stays as it is written', async (_, kept) => {
  const write = (...added) => `{\n  ${[kept, ...added].join(',\n  ')}\n}\n`;
  const result = await mergeText('a.json', [write(), write('"x": 1'), write('"y": 1')]);
  expect(result).toMatchObject({ clean: true, text: write('"x": 1', '"y": 1') });
});

test('a file that is too long for other parsers is merged, unless it has too many values', async () => {
  const write = (bulk) => ['', ',\n  "x": 1', ',\n  "y": 1'].map((added) => `{\n  "bulk": ${bulk}${added}\n}\n`);
  const result = await mergeText('a.json', write(`"${'a'.repeat(2_200_000)}"`));
  expect(Object.keys(JSON.parse(result.text))).toEqual(['bulk', 'x', 'y']);
  expect((await mergeText('a.json', write(`[${'1,'.repeat(1_100_000)}1]`))).declined).toBe('limit');
});
