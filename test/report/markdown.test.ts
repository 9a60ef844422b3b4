import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toCode } from '../../src/report/markdown/escape.js';
import { renderMarkdown } from '../../src/report/markdown/render.js';
import { sampleFile, sampleReport } from './sample-report.js';

const PIECES = [
  ...['@someone', 'Fixes #12', 'closes org/repo#3', 'resolves GH-4', 'fixed: https://example.com/o/r/issues/5'],
  ...[
    '<img src=x>',
    '</details>',
    '<!--',
    '[a](b)',
    '![a](b)',
    'www.example.com',
    '&#64;someone',
    '\x1b[31m',
    '\u202e',
  ],
  ...['`', '``', '```', '\\', '\n', '\n\n', '\r', '|', ' ', '# ', '~~~', 'https://user:hunter2@example.com/'],
];

/** What a Markdown reader would take as prose: everything outside fenced blocks, code spans and escapes. */
function findProse(markdown) {
  const outsideBlocks = markdown.replace(/^(`{3,})text\n[\s\S]*?\n\1`*$/gm, '');
  return outsideBlocks.replace(/\\.|(`+)(?!`).*?(?<!`)\1(?!`)/g, '');
}

test("upstream's text makes no mention, closing reference, link, tag or escape sequence", () => {
  const texts = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 }).map((parts) => parts.join(''));
  const property = fc.property(texts, (text) => {
    const markdown = renderMarkdown(sampleReport(text));
    const prose = findProse(markdown);
    const ownMarkup = /^<details><summary>[^<]*<\/summary>$|^<\/details>$|^ *- \[[ x]\]/gm;
    expect(prose.replace(ownMarkup, '')).not.toMatch(/@\w|#\d|\bGH-\d|:\/\/|\bwww\.|[<[`]/);
    expect(prose.match(/^<details>/gm).length).toBe(prose.match(/^<\/details>/gm).length);
    expect(markdown).not.toMatch(
      /\b(Fixes #12|closes org\/repo#3|resolves GH-4|fixed: https:\/\/example)|\u202e|[^\P{Cc}\n\t]/u,
    );
    expect(markdown).not.toContain('hunter2');
  });
  fc.assert(property, { seed: 6, numRuns: 400 });
});

test('paths and package names in code can be copied as they are', () => {
  expect(toCode('@types/node')).toBe('`@types/node`');
  expect(toCode('app/[id]/__init__.py')).toBe('`app/[id]/__init__.py`');
});

test("the resolver's files have a section of their own, and a task to review them", () => {
  const markdown = renderMarkdown(sampleReport('a.ts'));
  expect(markdown).toContain('## Written by your resolver (1)\n\n- [x] `by-resolver.ts`');
  expect(markdown).toContain('- [ ] Review 1 file that your resolver wrote');
});

test('a size limit cuts routine lists first, says so, and leaves no markup open', () => {
  const files = Array.from({ length: 5000 }, (_, i) => sampleFile(`src/größe/${i}.ts`));
  const report = sampleReport('clash.ts', files);
  expect(renderMarkdown(report, { limit: 10 ** 7 })).toBe(renderMarkdown(report));

  const body = renderMarkdown(report, { limit: 65_536 });
  expect(Buffer.byteLength(body)).toBeGreaterThan(65_000);
  const [shown, more] = [body.match(/größe/g).length, Number(/_and (\d+) more_/.exec(body)[1])];
  expect(shown + more).toBe(5000);
  expect(body).toMatch(/## Conflicts[\s\S]*## How to undo[\s\S]*Shortened to fit/);

  for (const limit of [0, 30, 200, 600, 1200, 2500, 65_536]) {
    const cut = renderMarkdown(report, { limit });
    expect(Buffer.byteLength(cut)).toBeLessThanOrEqual(limit);
    expect(cut.split('<details>').length).toBe(cut.split('</details>').length);
    expect(cut.split('```').length % 2).toBe(1);
    if (limit >= 200) expect(cut).toContain('1 conflict needs you');
  }
});
