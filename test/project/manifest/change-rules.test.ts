import { expect, test } from 'vitest';
import { changeRules } from '../../../src/project/manifest/change-rules.js';

const change = async (file, text, ...changes) =>
  (await changeRules({ file, content: Buffer.from(text) }, changes)).toString();
const drop = (key, pattern, prune = false) => ({ key, drop: { list: 'mustPreserve', pattern }, prune });

test('JSON keeps its comments, layout, spelling and line ends', async () => {
  const before = `{
\t// ours
\t"rules": {
\t\t"./a.ts": { "must_preserve": ["one", "two", { "regex": "t+" }] }, // why
\t\t"b.ts": "review",
\t\t// about c
\t\t"c.ts": { "intent": "C", "mustPreserve": "c" }
\t}
}
`;
  const after = `{
\t// ours
\t"rules": {
\t\t"./a.ts": { "must_preserve": ["two"] }, // why
\t\t"b.ts": { "strategy": "review", "mustPreserve": ["one"] },
\t\t// about c
\t\t"d/**": "keep-ours"
\t}
}
`;
  const changes = [
    drop('a.ts', 'one'),
    drop('a.ts', 't+'),
    drop('c.ts', 'c', true),
    { key: 'b.ts', add: { mustPreserve: ['one'] } },
    { key: 'd/**', add: { strategy: 'keep-ours' } },
  ];
  expect(await change('forkline.json', before, ...changes)).toBe(after);
  const toCrlf = (text) => text.replaceAll('\n', '\r\n');
  expect(await change('forkline.json', toCrlf(before), ...changes)).toBe(toCrlf(after));
});

test('YAML keeps its comments, indentation and style', async () => {
  const before = `# ours
rules:
    a.ts:
        mustPreserve:
        - one # first
        - 'two'
    b.ts: {mustPreserve: [x,   y]}  # why
    c.ts: review # careful
    gone.ts:
        mustPreserve: [z]

checks:   [npm test]
`;
  const changes = [
    drop('a.ts', 'one'),
    { key: 'a.ts', add: { mustPreserve: ['a: b'] } },
    { key: 'b.ts', add: { mustPreserve: ['f(a, b)'] } },
    { key: 'c.ts', add: { intent: 'C' } },
    drop('gone.ts', 'z'),
    { key: '*.png', add: { strategy: 'keep-ours' } },
  ];
  expect(await change('forkline.yaml', before, ...changes)).toBe(`# ours
rules:
    a.ts:
        mustPreserve:
        - 'two'
        - "a: b"
    b.ts: {mustPreserve: [x,   y, "f(a, b)"]}  # why
    c.ts:
      strategy: review
      intent: C # careful
    "*.png": keep-ours

checks:   [npm test]
`);
});

test.each([
  ['forkline.yaml', '# nothing yet', '# nothing yet\nrules:\n  a: review\n'],
  ['forkline.yaml', 'rules:\nengine: true\n', 'rules:\n  a: review\nengine: true\n'],
  ['.forklinerc', 'rules: {}\n', 'rules:\n  a: review\n'],
  ['forkline.json', '{}\n', '{\n  "rules": { "a": "review" }\n}\n'],
  ['package.json', '{"name":"x","forkline":{}}', '{"name":"x","forkline": { "rules": { "a": "review" } }}'],
  ['MERGE_MANIFEST.json', '{"version":1}', '{"version":1, "protectedFiles": { "a": { "strategy": "review" } }}'],
])('the first rule of %s: %j', async (file, before, after) => {
  expect(await change(file, before, { key: 'a', add: { strategy: 'review' } })).toBe(after);
});

test('top-level patterns are dropped, also from MERGE_MANIFEST.json', async () => {
  expect(await change('forkline.yaml', 'mustPreserve:\n  - a\n', drop(undefined, 'a'))).toBe('{}\n');
  expect(await change('MERGE_MANIFEST.json', '{"protectedPatterns":{"global":["a","b"]}}', drop(undefined, 'b'))).toBe(
    '{"protectedPatterns":{"global":["a"]}}',
  );
});

test('an edit that would reach another rule through a YAML anchor is refused', async () => {
  const text = 'rules:\n  a:\n    mustPreserve: &both [x, y]\n  b:\n    mustPreserve: *both\n';
  await expect(change('forkline.yaml', text, drop('a', 'x'))).rejects.toThrow('anchors');
  expect(await change('forkline.yaml', text, drop('b', 'x'))).toContain('  b:\n    mustPreserve:\n      - y\n');
});

test('a line of JSON that grows too long is spread over several', async () => {
  const intent = 'x'.repeat(70);
  expect(await change('forkline.json', '{ "track": "tags" }\n', { key: 'a', add: { intent } })).toBe(
    `{\n  "track": "tags",\n  "rules": {\n    "a": { "intent": "${intent}" }\n  }\n}\n`,
  );
});
