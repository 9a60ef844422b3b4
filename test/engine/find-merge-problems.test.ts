import { expect, test } from 'vitest';
import {
  findMergeProblems,
  readModuleLinks,
  removeIdenticalDuplicates,
  stripComments,
} from '../../src/engine/index.js';
import { toInput } from './merge-text.js';

const BODY = 'one();\ntwo();\n';

function addAround(top: string, bottom: string) {
  return [toInput('a.ts', [BODY, top + BODY, BODY + bottom]), Buffer.from(top + BODY + bottom)] as const;
}

test('separate additions have no problems', async () => {
  expect(await findMergeProblems(...addAround('const a = 1;\n', 'const b = 1;\n'))).toEqual([]);
  expect(await findMergeProblems(...addAround('function a(x) {}\n', 'function b(x) {}\n'))).toEqual([]);
});

test('identical functions lose a copy, and different ones are reported', async () => {
  const same = addAround('function f() {}\n', 'function f() {}\n');
  expect(String(await removeIdenticalDuplicates(...same))).toBe(`function f() {}\n${BODY}`);
  const different = addAround('function f() {}\n', 'function f(x) {}\n');
  expect(await removeIdenticalDuplicates(...different)).toBeUndefined();
  expect(await findMergeProblems(...different)).toMatchObject([{ kind: 'duplicate', name: 'f', line: 4 }]);
});

test('the last key of an object goes with its comma', async () => {
  const input = toInput('a.json', ['{"a":1}', '{"n":0,"a":1}', '{"a":1,"n":0}']);
  expect(String(await removeIdenticalDuplicates(input, Buffer.from('{"n":0,"a":1,"n":0}')))).toBe('{"n":0,"a":1}');
});

test('a use of a removed name is reported', async () => {
  const input = toInput('a.ts', [`const n = 1;\n${BODY}`, `const n = 1;\n${BODY}use(n);\n`, BODY]);
  expect(await findMergeProblems(input, Buffer.from(`${BODY}use(n);\n`))).toMatchObject([
    { kind: 'dangling-name', name: 'n' },
  ]);
});

test('a result that does not parse is reported', async () => {
  const input = toInput('a.json', ['{}', '{"a":1}', '{"b":1}']);
  expect(await findMergeProblems(input, Buffer.from('{"a":1 "b":1}'))).toMatchObject([{ kind: 'syntax' }]);
});

test('reads imports and exports', async () => {
  const text = "import a, { b as c } from './x';\nexport { d as e } from './y';\nexport const f = require('z');\n";
  expect(await readModuleLinks('a.ts', text)).toEqual({
    imports: [
      { specifier: './x', names: ['default', 'b'], line: 1 },
      { specifier: './y', names: ['d'], line: 2 },
      { specifier: 'z', names: [], line: 3 },
    ],
    exports: { names: ['e', 'f'], open: false },
  });
  expect((await readModuleLinks('a.js', "export * from './x';"))?.exports.open).toBe(true);
  expect(await readModuleLinks('a.py', 'import os')).toBeUndefined();
});

test('blanks comments, but not strings that look like them', async () => {
  expect(await stripComments('a.ts', "f('//'); // x\n")).toBe("f('//');     \n");
  expect(await stripComments('a.yml', 'a: "#" # x\n')).toBe('a: "#"    \n');
  expect(await stripComments('a.txt', '# x')).toBeUndefined();
});

test('JSX tags that do not match are a syntax problem', async () => {
  const write = (inside) => `export const card = <>${inside}</>;\n`;
  const input = toInput('a.tsx', [write('a'), write('<p><A.B>b</A.B></p>'), write('c')]);
  expect(await findMergeProblems(input, Buffer.from(write('<p><A.B>b</p></A.B>')))).toMatchObject([{ kind: 'syntax' }]);
  expect(await findMergeProblems(input, Buffer.from(write('<p><A.B>c</A.B></p>')))).toEqual([]);
});

test.each([
  ['purge, one, purge', "import { purge, one } from './db';\n"],
  ['purge, one, other as purge', undefined],
])('one import of { %s } keeps one copy of a name, if the copies are the same', async (names, expected) => {
  const write = (own) => `import { ${own} } from './db';\n`;
  const input = toInput('a.ts', [write('one'), write('one, purge'), write('purge, one')]);
  const result = await removeIdenticalDuplicates(input, Buffer.from(write(names)));
  expect(result && Buffer.from(result).toString()).toBe(expected);
});
