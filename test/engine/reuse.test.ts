import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeJavaScript } from '../../src/engine/formats/code/javascript-nodes.js';
import { createVersionParser } from '../../src/engine/formats/code/reuse.js';
import { loadGrammar } from '../../src/engine/formats/code/tree-sitter.js';

const MEMBERS = [
  "import { first, second } from './module-one';",
  'const withoutSemicolon = compute(1, 2)',
  'if (ready) { start(engine) }',
  'const text = `two\n  lines`; // and a remark',
  'export function named(a: number | string) {\n  prepare(a);\n  return finish(a);\n}',
  'const table = {\n  alpha: 1,\n  beta: "a rather long value",\n  gamma: `x\ny`,\n  delta,\n  epsilon,\n};',
  'class Thing {\n  a = 1\n  @watch()\n  b() { return this.a; }\n  c(): void {}\n  d = "ddddddddddddd"\n  e() {}\n}',
];
/** Lines that change how their neighbours parse. */
const INTRUDERS = [
  '(called)()',
  '[0].length',
  'else { stop() }',
  '/*',
  '*/',
  '`',
  'function wrap() {',
  '}',
  '@mark',
  'x;',
];

const flatten = ({ children, source, parent, ...rest }) => ({
  ...rest,
  parent: parent?.start,
  children: children.map(flatten),
});
const describeTree = ({ root, errors }) => ({
  root: flatten(root),
  errors: errors.map(({ start }) => start),
  verbatim: root.source.verbatim.map(({ start }) => start).sort(),
});

test('a version that is parsed with the help of another gives the tree that it gives alone', async () => {
  const parse = await loadGrammar('typescript');
  const holders = new Set(['program', 'statement_block', 'class_body', 'object']);
  const edit = fc.tuple(fc.nat(30), fc.nat(1), fc.subarray(INTRUDERS, { maxLength: 1 }));
  let helped = 0;
  fc.assert(
    fc.property(fc.shuffledSubarray(MEMBERS, { minLength: 5 }), fc.array(edit, { maxLength: 3 }), (members, edits) => {
      const lines = members.join('\n').split('\n');
      const edited = edits.reduce((own, [at, removed, added]) => own.toSpliced(at, removed, ...added), lines);
      const text = `${edited.join('\n')}\n`;
      let stretches = 0;
      const watched = (source, describe, parts) => {
        stretches = parts?.length ?? 1;
        return parse(source, describe, parts);
      };
      const parseVersion = createVersionParser(watched, describeJavaScript, holders);
      parseVersion(`${lines.join('\n')}\n`);
      expect(describeTree(parseVersion(text))).toEqual(describeTree(parse({ text, verbatim: [] }, describeJavaScript)));
      if (stretches > 1) helped++;
    }),
    { seed: 1, numRuns: 200 },
  );
  expect(helped).toBeGreaterThan(50);
});
