import { expect, test } from 'vitest';
import { renderLosses, renderSettled } from '../../../src/report/terminal/files.js';
import { groupPaths, nameEveryPath } from '../../../src/report/terminal/names.js';
import { countLines, fitPage, renderWhole } from '../../../src/report/terminal/page.js';
import { joinSections, renderList, renderNext, renderNotices } from '../../../src/report/terminal/sections.js';
import { clipText, dim, toTerminal } from '../../../src/system/text/terminal.js';

const rows = (stem, amount) => Array.from({ length: amount }, (_, i) => `${stem} ${i + 1}`);

function shorten(...sections) {
  const { text, shortened } = fitPage(joinSections(...sections), { width: 100, seeAll: 'forkline more' });
  return { text: toTerminal(text, false), shortened };
}

test('a page that fits is shown whole, and so is one that is barely too long', () => {
  for (const amount of [3, 24]) {
    const page = joinSections('Verdict', renderList('Files', rows('file', amount)));
    expect(shorten(page)).toEqual({ text: toTerminal(renderWhole(page), false), shortened: false });
  }
});

test('what needs the user gets the room, the rest is counted, and the next step stays last', () => {
  const { text, shortened } = shorten(
    'Verdict',
    renderList('Chores', rows('chore', 50), { count: 'chores (50)' }),
    renderList('Conflicts', rows('conflict', 50)),
    renderNext('forkline upgrade'),
  );
  expect([shortened, countLines(text, 100)]).toEqual([true, 24]);
  expect(text).not.toContain('chore 1');
  expect(text).toMatch(
    /conflict 14\n {2}and 36 more\n\nNot shown: chores \(50\)\.\nTo see everything: forkline more\n\nNext\n.*$/,
  );
});

test('a line that wraps counts as several', () => {
  const { text } = shorten(renderList('Findings', rows('x'.repeat(250), 20)));
  expect(text).toContain('and 14 more');
  expect(countLines(text, 100)).toBeLessThanOrEqual(24);
});

test('a section that is only shown on request is not missed', () => {
  const page = joinSections('Verdict', renderList('Other files', ['a.txt'], { onRequest: true }));
  expect(shorten(page)).toEqual({ text: 'Verdict', shortened: false });
  expect(renderWhole(page)).toContain('a.txt');
});

test('routine notices can be counted, and no other can', () => {
  const notices = (code) => rows(code, 40).map((message) => ({ code, message }));
  const { text } = shorten(renderNotices([...notices('rule-unmatched'), ...notices('hop-skipped')]));
  expect([text.match(/rule-unmatched/g).length, text.match(/hop-skipped/g).length]).toEqual([2, 40]);
});

test("a conflict that was settled by giving up a side's change is named, however full the screen", () => {
  const settle = (path, method, detail) => ({
    path,
    outcome: 'settled',
    reason: method,
    resolutions: [{ method, detail }],
  });
  const files = [
    ...rows('merged', 40).map((path) => settle(path, 'imports')),
    settle('longer.js', 'contained-addition', 'line 3'),
    settle('linted.js', 'deletion', 'upstream deleted it, and you had only reformatted or linted it'),
    settle('package.json', 'dependency-version', 'ui: took ^2.3.0 over ^2.1.0'),
  ];
  const { text } = shorten(renderLosses(files), renderSettled(files), renderList('Conflicts', rows('conflict', 50)));
  expect(text).toMatch(/longer\.js.*linted\.js.*package\.json.*Not shown: settled conflicts \(40\)/s);
});

test('naming paths by folder is shorter, and each can be read back', () => {
  const paths = ['README.md', 'src/a', 'src/a/b.ts', '/odd//x'];
  for (const folder of ['public/images/icons', 'public/images/logos/dark', 'docs'])
    paths.push(...rows('page', 30).map((name) => `${folder}/${name.replace(' ', '-')}.png`));
  const [byFolder, inFull] = nameEveryPath(groupPaths(paths.map((path) => ({ label: 'Kept', path }))), 100);
  const readBack = (lines) =>
    lines
      .join('\n')
      .split(/^ {4}in /m)
      .flatMap((run, i) => {
        const [lead, names] = run.split(':');
        return (names.match(/[^\s,]+/g) ?? []).map((name) => (i === 0 ? name : lead + name));
      });
  expect(readBack(byFolder).sort()).toEqual(paths.toSorted());
  expect(readBack(inFull)).toEqual(paths);
  expect(byFolder.length).toBeLessThan(inFull.length * 0.7);
  expect(Math.max(...[...byFolder, ...inFull].map((line) => line.length))).toBeLessThanOrEqual(100);
});

test('clipping counts no style, and closes those that it cuts into', () => {
  expect(toTerminal(clipText(`ab ${dim('cdefgh')}`, 6), true)).toBe('ab \x1b[2mcd\x1b[22m…');
  expect(toTerminal(clipText(dim('abcdef'), 6), false)).toBe('abcdef');
});
