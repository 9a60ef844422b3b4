import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../..');
const README = join(ROOT, 'README.md');
const PAGES = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.md'))
  .map((file) => join(ROOT, 'docs', file));

const readProse = (page) => readFileSync(page, 'utf8').replace(/^```[\s\S]*?^```/gm, '');

/** GitHub makes a heading's anchor by dropping its punctuation and joining its words with dashes. */
const listAnchors = (page) =>
  Array.from(readProse(page).matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const listLinks = (page) =>
  Array.from(readProse(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g), ([text, path, anchor]) => ({
    text: `${relative(ROOT, page)}: ${text}`,
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));

test('every link in the manual leads to a file, and to a heading in it', () => {
  const broken = [README, ...PAGES]
    .flatMap(listLinks)
    .filter(({ file, anchor }) => !existsSync(file) || (anchor && !listAnchors(file).includes(anchor)));
  expect(broken.map(({ text }) => text)).toEqual([]);
});

test('the README lists every page of the manual', () => {
  const listed = listLinks(README).map(({ file }) => file);
  expect(PAGES.filter((page) => !listed.includes(page))).toEqual([]);
});
