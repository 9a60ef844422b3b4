import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBlakeRecord, updateBlakeRecord } from '../../../src/project/blake-record.js';
import { findChain } from '../../../src/sources/hops/chain.js';
import { draftEdits } from '../../../src/sources/hops/draft-edits.js';
import { editText } from '../../../src/sources/hops/edit-text.js';
import { conformHop, parseHopFile } from '../../../src/sources/hops/parse-hop.js';
import { hasHash, saveLike } from '../../../src/sources/hops/whole-file.js';
import { ForklineError } from '../../../src/system/errors.js';
import { sha256 } from '../../support/hop-template.js';

const SEEDED = { seed: 5, numRuns: 400 };
const add = (fields) => ({ op: 'addText', file: 'f', ...fields });
const swap = (match, replacement, regex = false) => ({ op: 'replaceText', file: 'f', match, with: replacement, regex });
const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 30 });

async function read(content: string | Buffer | object) {
  const bytes = typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content);
  const parsed = await parseHopFile('hop.json', Buffer.from(bytes));
  return parsed && conformHop(parsed);
}

test.each([
  ['a(b)', add({ anchor: '(', position: 'after', text: 'x, ' }), 'a(x, b)'],
  ['a\nb\n', add({ anchor: 'a', position: 'after', text: 'x\n' }), 'a\nx\nb\n'],
  ['a\nb\n', add({ anchor: 'a', position: 'after', text: '\nx' }), 'a\nx\nb\n'],
  ['  a\n', add({ anchor: 'a', position: 'before', text: 'x\n' }), 'x\n  a\n'],
  ['  a();\n', add({ anchor: 'a();', text: 'x();', ensureOnce: false }), '  a();\n  x();\n'],
  ['  a();\n', add({ anchor: 'a(', position: 'before', text: 'x();', ensureOnce: false }), '  x();\n  a();\n'],
  ['import os\n', add({ anchor: 'import os', text: 'import re' }), 'import os\nimport re\n'],
  ['a(); // why\n', add({ anchor: 'a()', text: 'x();\n' }), 'a(); // why\nx();\n'],
  ['a(); // why\n', add({ anchor: 'a();', text: '\nx();' }), 'a(); // why\nx();\n'],
  ['a(); b();\n', add({ anchor: 'a();', text: 'x();\n' }), 'a();\nx();\n b();\n'],
  ['a();', add({ text: 'x();', ensureOnce: false }), 'a();\nx();'],
  ['a()\n', add({ anchor: 'a()', text: '.x()' }), 'a().x()\n'],
  ['"a: 1;"\n', add({ anchor: 'a: 1;', text: 'x: 2;' }), '"a: 1;x: 2;"\n'],
  ['a', add({ position: 'end', text: 'x\n' }), 'a\nx\n'],
  ['a\n', add({ position: 'start', text: 'x\n' }), 'x\na\n'],
  ['x\na\n', add({ anchor: 'a', text: 'x\n', ensureOnce: false }), 'x\na\nx\n'],
  ['a\r\nb\nc\r\n', add({ anchor: 'a\nb', text: 'x\n' }), 'a\r\nb\nx\r\nc\r\n'],
  ['a.b a.b axb', swap('a.b', '$1'), '$1 $1 axb'],
  ['use(); use(); more();', swap('use();', 'use(); more();'), 'use(); more(); use(); more();'],
  ['v1\r\nv2\r\n', swap('^v(\\d)$', 'ver $10', true), 'ver 10\r\nver 20\r\n'],
  ['OLD x', swap('(?i)old (?<n>x)', 'new $\u007bn}$$', true), 'new x$'],
])('%j takes an operation once', (before, op, after) => {
  expect(editText(before, op)).toEqual({ text: after });
  expect(editText(after, op)).toBe('present');
});

test('text that the user indented counts as there, and a missing anchor or match is told apart', () => {
  expect(editText('\tx\n\ty\n', add({ text: '  x\n  y\n' }))).toBe('present');
  expect(editText('a', add({ anchor: 'b', text: 'x' }))).toBe('not-found');
  expect(editText('a b', swap('(x) (y)', '$2 $1', true))).toBe('not-found');
});

test('addText only ever inserts, and only once', () => {
  const position = fc.constantFrom('before', 'after', 'start', 'end');
  const op = fc.record({
    position,
    anchor: textOf('a', '\n').map((text) => text.slice(0, 2)),
    ensureOnce: fc.boolean(),
  });
  fc.assert(
    fc.property(textOf('a', 'b', ' ', '\n', '\r\n'), op, fc.constantFrom('X', 'X\n', '\nX'), (text, fields, added) => {
      const operation = add({ ...fields, text: added });
      const result = editText(text, operation);
      if (typeof result === 'string') return;
      const { length } = text;
      const grown = result.text.length - length;
      const cuts = Array.from(
        { length: length + 1 },
        (_, at) => result.text.slice(0, at) + result.text.slice(at + grown),
      );
      expect(cuts).toContain(text);
      if (fields.ensureOnce) expect(editText(result.text, operation)).toBe('present');
    }),
    SEEDED,
  );
});

test('drafted edits turn the old text into the new', () => {
  const text = textOf('a\n', 'b\n', 'c\n', 'd\n', 'e\n', 'f', '\n', '  g\n');
  let drafted = 0;
  fc.assert(
    fc.property(text, text, (before, after) => {
      const ops = draftEdits('f', before, after);
      if (!ops) return;
      drafted++;
      expect(ops.reduce((current, op) => editText(current, op).text, before)).toBe(after);
    }),
    SEEDED,
  );
  expect(drafted).toBeGreaterThan(100);
});

test('a whole file is compared and saved without regard to line ends or encoding', () => {
  const wide = Buffer.from('\ufeffa\r\n', 'utf16le');
  expect([hasHash(wide, sha256('a\n')), hasHash(wide, sha256('b\n'))]).toEqual([true, false]);
  expect(hasHash(Buffer.from('a\n'), sha256('\ufeffa\r\n').toUpperCase())).toBe(true);
  expect(saveLike(Buffer.from('é\n'), wide)).toEqual(Buffer.from('\ufeffé\r\n', 'utf16le'));
});

test.each([
  ['1.0>1.1 1.1>1.10 1.10>2.0 1.0>2.0', '1.0>2.0', '1.0>1.1 1.1>1.10 1.10>2.0', ''],
  ['1.0>1.1 1.0>2.0', '1.0>2.0', '1.0>2.0', ''],
  ['1.0>1.2 1.2>2.0 2.0>3.0', '1.1>2.0', '1.0>1.2 1.2>2.0', ''],
  ['1.1>1.2 1.3>1.4', '1.0>2.0', '1.1>1.2 1.3>1.4', '1.0>1.1 1.2>1.3 1.4>2.0'],
])('the right chain is found through %s for %s', (hops, span, links, gaps) => {
  const parse = (list: string) =>
    (list.match(/\S+/g) ?? []).map((pair) => ({ from: `${pair.split('>')[0]}.0`, to: `${pair.split('>')[1]}.0` }));
  expect(findChain(parse(hops), parse(span)[0])).toEqual({ links: parse(links), gaps: parse(gaps) });
});

test('a hop is read as people save it', async () => {
  const typed =
    '\ufeff// note\r\n{"From":"v1","to":"1.10","steps":[{"Type":"add-text","file":".\\\\a\\\\b","text":"é",},],}';
  expect(await read(Buffer.from(typed, 'utf16le'))).toEqual({
    from: '1.0.0',
    to: '1.10.0',
    ops: [{ op: 'addText', file: 'a/b', text: 'é' }],
  });
});

test.each([
  [{ from: 1.1 }, 'version in quotes'],
  [{ from: '3.0' }, 'must lead forward'],
  [{ ops: undefined }, 'ops is missing'],
  [{ ops: [{ op: 'runScript' }] }, 'ops[0].op cannot be "runScript"'],
  [{ ops: [add({ text: 'x', ancor: 'a' })] }, 'Did you mean "anchor"'],
  [{ ops: [add({ text: 'x', position: 'before' })] }, 'anchor is missing'],
  [{ ops: [swap('(', '', true)] }, 'is not a regular expression'],
])('%j is refused', async (fields, message) => {
  await expect(read({ from: '1.0', to: '2.0', ops: [], ...fields })).rejects.toThrow(message);
});

test.each([
  ...['../a', 'a/../../b', '..\\a', '/a', 'C:\\a', '\\\\host\\a', '~/a', 'a\0b', 'a/', '.'],
  ...['.git/config', 'a/.GIT/hooks/x', '.git./x', 'GIT~1/x', '.g\u200cit/x', '.git::$INDEX_ALLOCATION/x'],
  ...['forkline.json', './Forkline.YAML', '.forklinerc ', 'forkline.json/a', '.forkline/state.json'],
])('no hop may write to %j', async (to) => {
  const ops = [{ op: 'addFile', fromTemplate: 'a', to }];
  await expect(read({ from: '1.0', to: '2.0', ops })).rejects.toThrow('ops[0].to');
});

test('any input is read as a hop or refused with a message', async () => {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('addText', 'replaceText', 'replaceFile', 'a'));
  const keys = fc.constantFrom('op', 'type', 'file', 'text', 'match', 'regex', 'with', 'fromTemplate', 'guards');
  const shaped = fc.array(fc.dictionary(keys, value), { maxLength: 2 }).map((ops) => ({ from: '1', to: '2', ops }));
  await fc.assert(
    fc.asyncProperty(fc.oneof(shaped, fc.json(), fc.uint8Array().map(Buffer.from)), async (input) => {
      await read(input).catch((error) => expect(error instanceof ForklineError && error.code).toBe('bad-hop'));
    }),
    SEEDED,
  );
});

test('updating a .csproj record changes its values and nothing else', () => {
  const noise = textOf('<a>', '</a>', '<!-- <BlakeTemplate_Version>9</BlakeTemplate_Version> -->', '\r\n', 'é', '<');
  const project = (start: string, version: string, end: string) =>
    Buffer.from(`${start}<blaketemplate.version Condition="x"> ${version} </blaketemplate.version>${end}`, 'latin1');
  fc.assert(
    fc.property(noise, noise, (start, end) => {
      expect(parseBlakeRecord(project(start, '1.0', end))).toEqual({ version: '1.0' });
      expect(updateBlakeRecord(project(start, '1.0', end), { version: '2.0' })).toEqual(project(start, '2.0', end));
    }),
    SEEDED,
  );
});
