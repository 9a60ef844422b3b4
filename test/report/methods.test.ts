import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeReason, describeResolutions, METHOD_WORDS, translateReason } from '../../src/report/methods.js';

const SOURCE = join(import.meta.dirname, '../../src');

function readSource(folder) {
  const files = readdirSync(join(SOURCE, folder), { recursive: true, encoding: 'utf8' });
  return files.filter((file) => file.endsWith('.ts')).map((file) => readFileSync(join(SOURCE, folder, file), 'utf8'));
}

test('every method that the source can give has words, and the table has no others', () => {
  const source = ['engine', 'plan', 'attempt/conflicts'].flatMap(readSource).join('\n');
  const values = Array.from(source.matchAll(/[{,]\s+method: ([^,}`\n]*'[^,}\n]*)/g), ([, value]) => value);
  const written = values.flatMap((value) => Array.from(value.matchAll(/'([a-z-]+)'/g), ([, name]) => name));
  const forHunks = Array.from(source.matchAll(/\['([a-z-]+)', (?:\(hunk\)|(?:merge|pick)[A-Z])/g), ([, name]) => name);
  // Only arrays build their method's name, from the format's.
  expect(source.match(/method: `/g)).toHaveLength(1);
  const formats = Array.from(source.matchAll(/classifyArrays\(\w+, '(\w+)'\)/g), ([, format]) => format);
  const forArrays = formats.flatMap((format) => [`${format}-set`, `${format}-items`]);
  expect(Object.keys(METHOD_WORDS).sort()).toEqual([...new Set([...written, ...forHunks, ...forArrays])].sort());
});

test.each([
  [[{ method: 'imports' }], 'imports', 'both changed imports; kept both'],
  [
    [{ method: 'json-keys' }, { method: 'json-keys', detail: 'in dependencies' }],
    'json-keys; json-keys: in dependencies',
    'both changed entries in dependencies and elsewhere; kept both',
  ],
  [
    [{ method: 'members', detail: 'in BaseClient' }, { method: 'statements' }],
    'members: in BaseClient; statements',
    'both changed members in BaseClient, and code; kept both',
  ],
  [
    [
      { method: 'keys', detail: "dropped upstream's change to version" },
      { method: 'dependency-version', detail: 'react: took 18.3.1 over 18.2.0' },
    ],
    "keys: dropped upstream's change to version; dependency-version: react: took 18.3.1 over 18.2.0",
    "your rule for keys dropped upstream's change to version; both raised a dependency's version; kept the higher (react: took 18.3.1 over 18.2.0)",
  ],
])('%j is put into words, also from the reason alone', (resolutions, reason, words) => {
  expect(describeReason({ outcome: 'settled', reason, resolutions })).toBe(words);
  expect(translateReason(reason)).toBe(words);
});

test('other reasons stay as they are, and a method from a later release still gets words', () => {
  const reason = 'both sides changed the same lines';
  expect(describeReason({ outcome: 'conflict', reason, resolutions: [{ method: 'imports' }] })).toBe(reason);
  expect(translateReason(reason)).toBe(reason);
  expect(describeResolutions([{ method: 'new-trick' }])).toBe("merged by the file's structure");
});
