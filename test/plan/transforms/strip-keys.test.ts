import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { stripKeys } from '../../../src/plan/transforms/strip-keys.js';

test.each([
  ['a.json', 'files[b.md]', '{ "files": ["a", "b.md", "c"] }', '{ "files": ["a", "c"] }'],
  ['a.json', 'files[a]', '{ "files": [\n  "a"\n] }', '{ "files": [] }'],
  [
    '.swcrc2',
    'refs[path=./docs]',
    '{ "refs": [{ "path": "." }, { "path": "./docs" }] }',
    '{ "refs": [{ "path": "." }] }',
  ],
  ['a.yaml', 'c.t', 'c:\n  w: 1 # web\n  # tools\n  t:\n    h: 1 # why\nz: 1\n', 'c:\n  w: 1 # web\nz: 1\n'],
  ['a.yaml', 'c.t', 'c:\r\n  t:\r\n    h: 1\r\n  w: 1\r\n', 'c:\r\n  w: 1\r\n'],
  ['a.yaml', 'c.t', 'c: # all\n  t: 1\nz: 1\n', 'c: {}\nz: 1\n'],
  ['a.yaml', 'p[apps/*]', "p:\n- 'apps/*'\nz: 1\n", 'p: []\nz: 1\n'],
  ['a.yaml', 'p[b]', 'p: [a, b, c]\n', 'p: [a, c]\n'],
  [
    'a.yml',
    's[name=Ship]',
    's:\n  - run: a\n  - name: Ship\n    run: |\n      b\n  - run: c\n',
    's:\n  - run: a\n  - run: c\n',
  ],
  ['a.yml', 's[run=a].env', 's:\n  - env: 1\n    run: a\n', 's:\n  - run: a\n'],
  ['a.yaml', 'a', 'a: 1\nb: 1\n---\nb: 2\na: 2\n', 'b: 1\n---\nb: 2\n'],
  [
    'a.toml',
    'tool.ruff',
    '[p]\na = 1\n\n[tool.ruff]\nb = 1\n\n[tool.ruff.lint]\nc = 1\n\n[tool.ruffle]\n',
    '[p]\na = 1\n\n[tool.ruffle]\n',
  ],
  ['a.toml', 'p.urls', '[p]\nurls.home = "h"\nname = "n"\nurls.docs = "d" # docs\n', '[p]\nname = "n"\n'],
  ['a.toml', 'p.d[ruff>=1]', '[p]\nd = [\n  "a", # first\n  "ruff>=1",\n]\n', '[p]\nd = [\n  "a", # first\n]\n'],
  ['a.toml', 'd.x.path', '[d]\nx = { version = "1", path = ".." }\n', '[d]\nx = { version = "1" }\n'],
  [
    'a.toml',
    'bin[name=a]',
    '[[bin]]\nname = "a"\n[bin.o]\nx = 1\n[[bin]]\nname = "b"\n[bin.o]\nx = 2\n',
    '[[bin]]\nname = "b"\n[bin.o]\nx = 2\n',
  ],
])('%s loses %s', (path, key, before, after) => {
  expect(stripKeys(before, [key], path)).toBe(after);
  expect(stripKeys(after, [key], path)).toBe(after);
});

test.each([
  ['an anchor in use', 'a.yaml', 'a: &x 1\nb: *x\n'],
  ['broken YAML', 'a.yaml', 'a: [1\nb: 2\n'],
  ['text that only looks like YAML', 'a.txt', 'a: 1\nb: 2\n'],
])('%s is left as it is', (_, path, text) => {
  expect(stripKeys(text, ['a'], path)).toBe(text);
});

test('stripping from YAML in any style takes out that key and that item, and nothing else', () => {
  const word = fc.constantFrom('a', 'b', 'c');
  const words = fc.array(word, { minLength: 1 });
  const value = fc.oneof(fc.constant('two\nlines\n'), words, fc.dictionary(word, word));
  const style = fc.record({ collectionStyle: fc.constantFrom('block', 'flow'), indentSeq: fc.boolean() });
  const property = fc.property(fc.dictionary(word, value), words, style, (keys, list, options) => {
    const text = stringify({ keys, list, last: 1 }, options);
    const { a, ...others } = keys;
    const expected = { keys: others, list: list.filter((item) => item !== 'b'), last: 1 };
    expect(parse(stripKeys(text, ['keys.a', 'list[b]'], 'a.yaml'))).toEqual(expected);
  });
  fc.assert(property, { seed: 7 });
});
