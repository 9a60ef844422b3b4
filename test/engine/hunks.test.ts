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
