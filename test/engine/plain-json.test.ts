import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeJson } from '../../src/engine/formats/json.js';
import { isClean, joinChunks } from '../../src/engine/lines/chunks.js';
import { mergeLines } from '../../src/engine/lines/merge-lines.js';
import { mergePlainJson } from '../../src/engine/plain-json.js';
import { settle } from '../../src/engine/settle.js';

const KEYS = ['alpha', 'Beta', 'delta', 'dependencies', 'exports', 'gam_ma', 'gamma', 'toString', 'version', 'zeta'];
const key = fc.constantFrom(...KEYS);
const scalar = fc.constantFrom(1, 2.5, true, null, '^1.0.0', '^1.2.0', 'two\nlines', ['a', 'b'], [], {});
const tableOf = (value) =>
  fc
    .tuple(fc.uniqueArray(fc.tuple(key, value), { selector: ([name]) => name, minLength: 1 }), fc.boolean())
    .map(([entries, sorted]) => Object.fromEntries(sorted ? entries.sort(([a], [b]) => (a < b ? -1 : 1)) : entries));
const edit = fc.record({ inside: fc.option(fc.nat(), { freq: 2 }), key, value: fc.option(scalar), place: fc.nat(9) });
const edits = fc.array(edit, { minLength: 1, maxLength: 3 });

function apply(table, { inside, ...change }) {
  const entries = Object.entries(table);
  const inner = inside !== null && entries[inside % entries.length];
  if (inner && inner[1]?.constructor === Object)
    return { ...table, [inner[0]]: apply(inner[1], { ...change, inside: null }) };
  if (change.place % 3 > 0 && change.value !== null && Object.hasOwn(table, change.key))
    return { ...table, [change.key]: change.value };
  const others = entries.filter(([name]) => name !== change.key);
  if (change.value !== null) others.splice(change.place, 0, [change.key, change.value]);
  return Object.fromEntries(others);
}

test('whatever is settled without a syntax tree is settled just as with one', () => {
  const base = tableOf(fc.oneof(scalar, tableOf(scalar)));
  let settled = 0;
  fc.assert(
    fc.property(base, edits, edits, fc.constantFrom('  ', '\t'), (table, ours, theirs, indent) => {
      const write = (own) => `${JSON.stringify(own.reduce(apply, table), null, indent)}\n`;
      const texts = { base: write([]), ours: write(ours), theirs: write(theirs) };
      const byLines = mergeLines(texts);
      const plain = !isClean(byLines) && mergePlainJson(texts);
      if (!plain) return;
      settled++;
      const { chunks, resolutions, notes } = settle(texts, byLines, 'package.json', describeJson('package.json'));
      expect({ text: joinChunks(plain.chunks), resolutions: plain.resolutions, notes: [], clean: true }).toEqual({
        text: joinChunks(chunks),
        resolutions,
        notes,
        clean: isClean(chunks),
      });
    }),
    { seed: 1, numRuns: 1500 },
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
])('%s is left to the tree merge', (_, member) => {
  const write = (first) => (added) => `{\n  ${[first, ...added].join(',\n  ')}\n}\n`;
  const sides = (make) => ({ base: make([]), ours: make(['"x": 1']), theirs: make(['"y": 1']) });
  expect(mergePlainJson(sides(write('"plain": 1')))).toBeDefined();
  expect(mergePlainJson(sides(write(member)))).toBeUndefined();
});
