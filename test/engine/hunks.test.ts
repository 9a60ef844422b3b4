import { expect, test } from 'vitest';
import { findHunks } from '../../src/engine/index.js';
import { mergeText, toInput, type Versions } from './merge-text.js';

async function describe(path, versions: Versions, options?) {
  const { text } = await mergeText(path, versions, options);
  return { text, hunks: await findHunks(toInput(path, versions), text) };
}

const GREETINGS: Versions = [
  'top\nsay hello to all of them\nend\n',
  'new\n\ntop\nsay goodbye to all of them\nend\n',
  'top\nsay hello to all of us\nend\n',
];

test.each([{}, { style: 'diff3' }, { style: 'zdiff3', markerSize: 12 }])(
  'a hunk is placed, with %o',
  async (options) => {
    const { text, hunks } = await describe('a.txt', GREETINGS, options);
    expect(hunks).toMatchObject([
      {
        base: 'say hello to all of them\n',
        place: { line: 4 },
        lines: { base: { start: 2, count: 1 }, ours: { start: 4, count: 1 }, theirs: { start: 2, count: 1 } },
      },
    ]);
    const [{ place, choices }] = hunks;
    const reapplied = choices.find(({ name }) => name === 'reapplied');
    expect(text.slice(0, place.start) + reapplied.text + text.slice(place.end)).toBe(
      'new\n\ntop\nsay goodbye to all of us\nend\n',
    );
  },
);

test('choices have the line ends of the file', async () => {
  const { hunks } = await describe('a.txt', GREETINGS.map((text) => text.replaceAll('\n', '\r\n')) as Versions);
  expect(hunks[0].base).toBe('say hello to all of them\r\n');
  expect(hunks[0].choices).toContainEqual({ name: 'reapplied', text: 'say goodbye to all of us\r\n' });
});

test('a last line without a line end is not given one', async () => {
  const { hunks } = await describe('a.txt', ['a', 'b', 'c\n']);
  expect(hunks[0].choices.slice(0, 2).map(({ text }) => text)).toEqual(['b', 'c\n']);
});

test('the base is found after edits by hand around the block and inside it', async () => {
  const marked =
    'my note\ntop\n<<<<<<< HEAD\nsay bye to all of them\n=======\nsay hello to all of us\n>>>>>>> up\nend\n';
  expect(await findHunks(toInput('a.txt', GREETINGS), marked)).toMatchObject([{ base: 'say hello to all of them\n' }]);
});

test('lines that only look like markers are text', async () => {
  const example = '<<<<<<< a\nx\n=======\ny\n>>>>>>> b\n\n';
  const { hunks } = await describe('a.rst', [`${example}old\n`, `${example}Mine\n=======\n`, `${example}new\n`]);
  expect(hunks).toMatchObject([{ ours: 'Mine\n=======\n', theirs: 'new\n' }]);
});

test('a choice that does not parse is left out', async () => {
  const write = (value) => `{\n  "a": ${value}\n}\n`;
  const { hunks } = await describe('a.json', [write(1), write(2), write(3)]);
  expect(hunks[0].choices.map(({ name }) => name)).toEqual(['ours', 'theirs']);
});

test.each([
  ['both', 'a.json', ['[\n  0,\n  9\n]\n', '[\n  0,\n  1,\n  9\n]\n', '[\n  0,\n  2,\n  9\n]\n'], '  1,\n  2,\n'],
  ['combined', 'a.txt', ['a\nb\n', 'x\nb\ny\n', 'z\n'], 'x\ny\nz\n'],
  ['theirs-plus', 'a.txt', ['set a 1\n', 'set a 2\nmine\n', 'set a 3\n'], 'set a 3\nmine\n'],
])('the choice %s in %s', async (name, path, versions, text) => {
  const { hunks } = await describe(path, versions as Versions);
  expect(hunks[0].choices.find((choice) => choice.name === name)?.text).toBe(text);
});

test.each([
  ['run(a, b)', 'run(b, a)', 'start(c)', 'theirs', 'layout or order'],
  ['badge 10 tests', 'badge 12 tests', 'badge 15 tests', 'theirs', 'figures of a badge'],
  ['v 1.2.0', 'v 1.9.0', 'v 1.10.0', null, null],
  ['port 80', 'port 81', 'port 82', null, null],
  ['use a', 'use a b', 'use a b c', 'theirs', 'your edit too'],
  ['if a.b', 'if a?.b', 'when c', 'theirs', 'punctuation'],
  ['mail: on', '// mail: on', 'mail: on, daily', null, null],
  ['send the mail daily', '// send the mail daily', '', 'theirs', 'upstream has replaced'],
  ['see https://a.test', 'see https://mine.test', 'see https://b.test', 'ours', 'mine.test'],
  ['track the user every day', '', 'track the user every week', 'ours', 'You deleted'],
  ['track the user every day', 'track the user every week', '', null, null],
  ['', 'apples', 'pears', 'both', 'different lines'],
  ['red car is fast', 'blue car is fast', 'red car is slow', null, null],
])('%j, changed to %j and %j, suggests %s', async (base, ours, theirs, suggested, why) => {
  const versions = [base, ours, theirs].map((line) => `top\n${line && `${line}\n`}end\n`) as Versions;
  const { hunks } = await describe('a.txt', versions);
  expect(hunks).toMatchObject([{ suggested, why: why && expect.stringContaining(why) }]);
});

test('a line too long to read gets no suggestion', async () => {
  const versions = ['a', 'mine', 'b'].map((host) => `see https://${host}.test ${'x '.repeat(600)}\n`) as Versions;
  expect((await describe('a.txt', versions)).hunks).toMatchObject([{ suggested: null }]);
});
