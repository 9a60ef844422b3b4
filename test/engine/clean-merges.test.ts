import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadFormat } from '../../src/engine/formats/load-format.js';
import { createProblemFinder, createReader } from '../../src/engine/verify/find-problems.js';
import { mergeText } from './merge-text.js';

const asLines = (lines: string[]): string => `${lines.join('\n')}\n`;
const asObject = (lines: string[]): string => `{\n${lines.join(',\n')}\n}\n`;
const FORMATS: [string, string[], (lines: string[]) => string][] = [
  ['a.json', ['"a": 1', '"a": "b\\":"', '"b": {"a": [{"a": 1}]}', '"\\u0061": 2', '"__proto__": 1'], asObject],
  ['a.md', ['## A', '## B', 'A\n-', '\nA\n-', '```', 'text', '## A  '], asLines],
  ['.env.example', ['A=1', 'export A = 2', '# A=3', 'B="', 'B=1'], asLines],
  ['a.ts', ["const a = 'x';", "const a = 'y';", 'const b = 1;', "use('a');", 'use(a);', 'use(b);', 'use(2);'], asLines],
  ['b.ts', ['const a = 1; // a', '// const a = 1;', 'use(a); // b', 'use("x // y", a);', 'a.b();', 'c.a();'], asLines],
  [
    'c.ts',
    ["'a.b': 1,", '[a.b]: 1,', 'b: a.b,', 'c: a.b,', '...a.b,', 'b,'],
    (lines) => `use({\n${asLines(lines)}});\n`,
  ],
  [
    'd.ts',
    ['a = 1;', 'b = this.a;', 'c = this?.a;', 'd = other.a;', 'a() {}'],
    (lines) => `class A {\n${asLines(lines)}}\n`,
  ],
];

test.each(FORMATS)('a clean merge of %s has no problem that the sides lack', async (path, lines, write) => {
  const format = await loadFormat(path);
  if (!format) throw new Error(`no format for ${path}`);
  const line = fc.constantFrom(...lines);
  const slot = fc.tuple(fc.subarray([0]), line, fc.constantFrom('base', 'ours', 'theirs'), fc.option(line));
  let passed = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(slot, { minLength: 2, maxLength: 4 }), async (slots) => {
      const render = (side: string): string =>
        write(
          slots.flatMap(([kept, old, editor, next], index) => [
            path === 'a.json' ? `"fixed${index}": 0` : `fixed${index}${{ 'c.ts': ',', 'd.ts': ';' }[path] ?? ''}`,
            ...(editor === side && side !== 'base' ? (next ? [next] : []) : kept.map(() => old)),
          ]),
        );
      const texts = { base: render('base'), ours: render('ours'), theirs: render('theirs') };
      const { clean, text: result } = await mergeText(path, [texts.base, texts.ours, texts.theirs]);
      if (!clean) return;
      passed++;
      expect(createProblemFinder([texts.ours, texts.theirs], format, createReader(format))(result)).toEqual([]);
    }),
    { seed: 1, numRuns: 150 },
  );
  expect(passed).toBeGreaterThan(50);
});

test('edits to values merge, even in lines that read alike', async () => {
  const render = (first: string, second: string): string =>
    `function a() {\n  const label = '${first}';\n}\nfunction b() {\n  const label = '${second}';\n}\n`;
  const result = await mergeText('a.ts', [render('x', 'x'), render('fork', 'x'), render('x', 'upstream')]);
  expect(result).toMatchObject({ clean: true, text: render('fork', 'upstream'), resolutions: [], notes: [] });
});

test('additions merge when they share only a comment and the objects that they call', async () => {
  const render = (first: string, second: string): string => `start();\n${first}middle();\n${second}end();\n`;
  const [ours, theirs] = ['fork', 'upstream'].map((side) => `console.log(${side}); // added by ${side}\n`);
  const result = await mergeText('a.ts', [render('', ''), render(ours, ''), render('', theirs)]);
  expect(result).toMatchObject({ clean: true, text: render(ours, theirs), resolutions: [], notes: [] });
});
