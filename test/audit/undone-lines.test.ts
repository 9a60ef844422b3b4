import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findUndone } from '../../src/audit/findings/lines/find-undone.js';
import { readLines } from '../../src/audit/findings/lines/read-lines.js';

function undone(base, own, other, result) {
  const read = (text) => readLines('a.ts', text);
  const { lost, returned } = findUndone({ base: read(base), own: read(own), other: read(other), result: read(result) });
  return [...lost.map(({ text }) => `-${text}`), ...returned.map(({ line }) => `+${line.text}`)];
}

const two = (a, b) => `function a() {\n${a}  one();\n}\nfunction b() {\n${b}  two();\n}\n`;
const signup = "post('/signup', open);";

// biome-ignore format: one case to a line
test.each([
  ['a combined edit', 'f(a);', 'f(a, mine);', 'f(a, yours);', 'f(a, yours, mine);', []],
  ['a combined edit over several lines', 'f(a);', 'f(a, mine);', 'f(\na,\nyours\n);', 'f(\na,\nyours,\nmine\n);', []],
  ['a reformatted line', '', "call('mine', 1);", '', 'call(\n  "mine",\n  1,\n)', []],
  ['a moved line', two('', ''), two('  guard();\n', ''), two('', ''), two('', '  guard();\n'), []],
  ["a line that follows the other side's rename", 'use(old);', 'use(old);\nlog(old, mine);', 'use(fresh);', 'use(fresh);\nlog(fresh, mine);', []],
  ['an import that both added', 'a();', 'import x;\na();', 'a();\nimport x;', 'a();\nimport x;', []],
  ['a reformatting that was not taken', 'f(a, b);', 'f(\na,\nb);', 'g(c);', 'g(c);', []],
  ['commented-out code that the other side removed', 'track(user);', '// track(user);', '', '', []],
  ['a new line beside a removed one', signup, '', `${signup}\npost('/login', open);`, "post('/login', open);", []],
  ['an import that somebody adapted', '', "import { mine } from './old';", '', "import { mine } from './new';", []],
  ['a wrapped arrow function', '', 'on(ready, (p) => {', '', 'on(ready, (\np,\n) => {', []],
  ['a combination that leaves a part out', 'f(a);', 'f(a, x, y, z);', 'f(a, yours);', 'f(a, yours, x, y);', ['-f(a, x, y, z);']],
  ["the other side's value", 'retries: 2', 'retries: 5', 'retries: 3', 'retries: 3', ['-retries: 5']],
  ['an operator', 'if (a && b)', 'if (a || b)', 'if (a && b && c)', 'if (a && b && c)', ['-if (a || b)']],
  ['an order', 'run(a, b);', 'run(b, a);', 'run(a, b);', 'run(a, b);', ['-run(b, a);']],
  ['an entry whose name is still imported', 'list(\n);', 'import { step };\nlist(\n  step,\n);', 'list(\n  x,\n);', 'import { step };\nlist(\n  x,\n);', ['-step,']],
  ['a line that another block had', two('', '  guard();\n'), two('  guard();\n', '  guard();\n'), two('', '  guard();\n'), two('', '  guard();\n'), ['-guard();']],
  ['a line that the other side added to another block', two('', ''), two('  guard();\n', ''), two('', '  guard();\n'), two('', '  guard();\n'), ['-guard();']],
  ['a line that is only a comment now', '', 'enable(billing);', '', '// enable(billing);', ['-enable(billing);']],
  ['a removed line', signup, '', signup, signup, [`+${signup}`]],
  ['a removed line, edited', signup, '', "post('/signup', limit, open);", "post('/signup', limit, open);", ["+post('/signup', limit, open);"]],
  ['a removed line, moved', `${signup}\na();\nb();`, 'a();\nb();', `a();\nb();\n${signup}`, `a();\nb();\n${signup}`, [`+${signup}`]],
  ['a removed word', 'use(a, track);', 'use(a);', 'use(a, track, b);', 'use(a, track, b);', ['+use(a, track, b);']],
  ['a version that both sides raised', 'ui: ^2.0.2', 'ui: ^2.1.0', 'ui: ^2.1.8', 'ui: ^2.1.8', []],
  ['a removed word that stays out', 'use(a, track);', 'use(a);', 'use(a, track, b);', 'use(a, b);', []],
  ['commented-out code that is back', 'track(user);', '// track(user);', 'track(user, 1);', 'track(user, 1);', ['+track(user, 1);']],
])('%s', (_, base, own, other, result, expected) => {
  expect(undone(base, own, other, result)).toEqual(expected);
});

test('whatever is chosen for each line, exactly the changes that were not taken are reported', () => {
  const action = fc.constantFrom('keep', 'keep', 'edit', 'remove', 'add');
  const slot = fc.record({ own: action, other: action, taken: fc.constantFrom('base', 'own', 'other') });
  const property = fc.property(fc.array(slot, { maxLength: 12 }), fc.boolean(), (slots, isReformatted) => {
    const write = (choice, i, side) => {
      const line = (value) => `set${i}(key${i}, name${i}, '${value}');`;
      const added = `${side}Step${i}(${side}Input${i});`;
      return { keep: [line(`base${i}`)], edit: [line(`${side}${i}`)], remove: [], add: [line(`base${i}`), added] }[
        choice
      ];
    };
    const version = (pick) => slots.flatMap((one, i) => write(one[pick(one)] ?? 'keep', i, pick(one))).join('\n');
    const merged = version((one) => one.taken);
    const result = isReformatted ? merged.replaceAll("'", '"').replaceAll(/^/gm, '\t').replaceAll(';', '') : merged;
    const found = undone(
      version(() => 'base'),
      version(() => 'own'),
      version(() => 'other'),
      result,
    );
    const expected = slots.flatMap((one, i) => {
      const isSameRemoval = one.own === 'remove' && one[one.taken] === 'remove';
      return one.own === 'keep' || one.taken === 'own' || isSameRemoval ? [] : i;
    });
    expect(found.map((text) => Number(/\d+/.exec(text)[0])).sort((a, b) => a - b)).toEqual(expected);
  });
  fc.assert(property, { seed: 14, numRuns: 1000 });
});
