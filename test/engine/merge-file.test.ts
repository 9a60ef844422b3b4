import { expect, test } from 'vitest';
import { mergeFile } from '../../src/engine/index.js';
import { mergeText, type Versions } from './merge-text.js';

const labels = { base: 'old', ours: 'mine', theirs: 'acme' };

test.each([
  ['merge', 'same\n<<< mine\nb\n===\nc\n>>> acme\n'],
  ['diff3', '<<< mine\nsame\nb\n||| old\na\n===\nsame\nc\n>>> acme\n'],
  ['zdiff3', 'same\n<<< mine\nb\n||| old\na\n===\nc\n>>> acme\n'],
] as const)('writes %s markers with the size and labels asked for', async (style, expected) => {
  const result = await mergeText('a.txt', ['a\n', 'same\nb\n', 'same\nc\n'], { style, labels, markerSize: 3 });
  expect(result).toMatchObject({ text: expected, clean: false, conflicts: 1 });
});

test('reports the version that it took', async () => {
  const versions = ['0', '3', '1'].map((minor) => `{"dependencies":{"ui":"^2.${minor}.0"}}`) as Versions;
  const { resolutions } = await mergeText('package.json', versions);
  expect(resolutions).toContainEqual({ method: 'dependency-version', detail: 'ui: took ^2.3.0 over ^2.1.0' });
});

test('declines binary files, and leaves ours', async () => {
  expect(await mergeText('a.png', ['\0a', '\0b', '\0c'])).toMatchObject({
    declined: 'binary',
    clean: false,
    text: '\0b',
  });
});

test.each(['a.json', 'a.js', 'a.toml'])('declines %s when it is nested too deeply', async (path) => {
  const prefix = path === 'a.json' ? '' : 'a = ';
  const versions = [1, 2, 3].map((value) => `${prefix}${'['.repeat(900)}${value}${']'.repeat(900)}\n`) as Versions;
  expect(await mergeText(path, versions)).toMatchObject({ declined: 'limit', clean: false });
});

const [BASE, OURS, THEIRS, MERGED] = ['é\nb\nc\n', 'é\nB\nc\n', 'é\nb\nü\n', 'é\nB\nü\n'];
const SAVERS: Record<string, (text: string) => Buffer> = {
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'no final newline': (text) => Buffer.from(text.trimEnd()),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'mixed line ends': (text) => Buffer.from(text.replace('\n', '\r\n')),
};

test.each(Object.entries(SAVERS))('a fork saved with %s stays so', async (_, save) => {
  for (const saveOthers of [save, (text: string) => Buffer.from(text)]) {
    const input = { path: 'a.txt', base: saveOthers(BASE), ours: save(OURS), theirs: saveOthers(THEIRS) };
    expect(await mergeFile(input)).toMatchObject({ clean: true, content: save(MERGED) });
  }
});

test('characters that the fork’s code page may lack are a conflict, with their bytes intact', async () => {
  const [ours, theirs] = [Buffer.from('\xe9\nb\nc\n', 'latin1'), Buffer.from('a\nb\n日本\n')];
  const result = await mergeFile({ path: 'a.txt', base: Buffer.from('a\nb\nc\n'), ours, theirs });
  expect(result.clean).toBe(false);
  expect(Buffer.from(result.content).includes('日本')).toBe(true);
  expect(result.content[0]).toBe(0xe9);
});

test('a key that both sides added in different places is kept once, or is a conflict', async () => {
  const base = '{\n"x": 1,\n"b": 2,\n"c": 3\n}\n';
  const ours = base.replace('{', '{\n"n": 0,');
  const same = await mergeText('a.json', [base, ours, base.replace('"c"', '"n": 0,\n"c"')]);
  expect(same).toMatchObject({ clean: true, text: ours });
  const different = await mergeText('a.json', [base, ours, base.replace('"c"', '"n": 9,\n"c"')]);
  expect(different).toMatchObject({ clean: false, notes: ['not settled: the merged file declares "n" twice'] });
});

test('one side sorts keys or imports and the other edits them', async () => {
  const keys = await mergeText('a.json', ['{"c":1,"a":2,"b":3}', '{"a":2,"b":3,"c":1}', '{"c":9,"a":2,"b":3}']);
  expect(keys.text).toBe('{"a":2,"b":3,"c":9}');
  const [a, b, edited] = ["import { a } from 'a';\n", "import { b } from 'b';\n", "import { b, c } from 'b';\n"];
  expect((await mergeText('a.ts', [b + a, a + b, edited + a])).text).toBe(a + edited);
});

test.each([
  ['a.ts', "import { log } from 'log';\n", 'one();\ntwo();\n', 'log();\n'],
  ['a.py', 'import log\n', 'one()\ntwo()\n', 'log.info()\n'],
  ['a.yml', 'x: &log 1\n', 'one: 1\ntwo: 2\n', 'three: *log\n'],
])('in %s, a name that one side removes and the other starts to use is a conflict', async (path, name, rest, use) => {
  const result = await mergeText(path, [name + rest, name + rest + use, rest]);
  expect(result.clean).toBe(false);
  expect(result.notes[0]).toContain('uses "log"');
});
