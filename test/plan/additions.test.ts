import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDependencyNames, readEnvNames } from '../../src/plan/additions.js';

const ENV = '# OLD=1\r\nexport A=1\r\n  B = "first\r\nc2VjcmV0=\r\n"\r\nC=\r\nD=\'x\' # note\r\n';

test.each([
  ['UTF-8', Buffer.from(ENV)],
  ['a BOM', Buffer.from(`\ufeff${ENV}`)],
  ['UTF-16', Buffer.from(`\ufeff${ENV}`, 'utf16le')],
])('a dotenv file in %s gives its names, and no line of a value', (_, content) => {
  expect(readEnvNames(content)).toEqual(['A', 'B', 'C', 'D']);
});

test('no quoted value is ever read as a name', () => {
  const value = fc.string({ unit: fc.constantFrom('x', '=', '\n', '\r', '"', "'", '\\', '#', ' ') });
  const property = fc.property(fc.array(value), (values) => {
    const text = values.map((one, i) => `V${i}="${one.replace(/["\\]/g, '\\$&')}"\n`).join('');
    expect(readEnvNames(Buffer.from(text))).toEqual(values.map((_, i) => `V${i}`));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('dependencies are read from a file with comments, and a file that is no object gives no answer', async () => {
  const text = '\ufeff{ // note\n"dependencies": {"a": "1",}, "require-dev": {"b/c": "2"}, "scripts": {"d": ""}}';
  expect(await readDependencyNames(Buffer.from(text))).toEqual(['a', 'b/c']);
  expect(await readDependencyNames(Buffer.from('['.repeat(100_000)))).toBeUndefined();
});
