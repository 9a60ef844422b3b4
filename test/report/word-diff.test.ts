import { expect, test } from 'vitest';
import { diffWords, shortenRows, writeRow } from '../../src/report/conflicts/word-diff.js';

const show = (before, after, most = 20) => shortenRows(diffWords(before, after), most).map((row) => writeRow(row));
const many = (stem, amount) => Array.from({ length: amount }, (_, i) => `${stem}${i}\n`).join('');

test('a changed line shows only its changed words', () => {
  expect(show('    const retries = 2;\n', '    const retries = 5;\n')).toEqual(['~ const retries = [-2-]{+5+};']);
  const [row] = show(`${'word '.repeat(40)}old\n`, `${'word '.repeat(40)}new\n`);
  expect(row).toMatch(/^~ ….{22}\[-old-]\{\+new\+}$/);
});

test('unlike lines are shown whole, and spacing alone is no change', () => {
  expect(show('start();\n', 'await boot(options);\n')).toEqual(['- start();', '+ await boot(options);']);
  expect(show('a();\nb();\n', '  a();\r\n\r\n  b();\r\n')).toEqual([]);
});

test('a long removal leaves room for what replaced it', () => {
  expect(show(many('old', 30), many('new', 30), 4)).toEqual([
    '- old0',
    '- … 29 more lines',
    '+ new0',
    '+ … 29 more lines',
  ]);
});

test('a URL with credentials stays in one piece, so that it can be redacted', () => {
  expect(show('url = "https://me:one@host/x"\n', 'url = "https://me:two@host/x"\n')[1]).toBe(
    '+ url = "https://me:two@host/x"',
  );
});
