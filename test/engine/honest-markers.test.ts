import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findHunks, findMergeProblems } from '../../src/engine/index.js';
import { joinChunks } from '../../src/engine/lines/chunks.js';
import { mergeLines } from '../../src/engine/lines/merge-lines.js';
import { mergeText, toInput, type Versions } from './merge-text.js';

const BLOCK = /^<{7} .*\n([\s\S]*?)^={7}\n([\s\S]*?)^>{7} .*\n/gm;
const squeeze = (text) => text.replace(/[\s,;]+/g, '');

const call = fc.record({
  helper: fc.constantFrom('load', 'save', 'send'),
  first: fc.nat(2),
  second: fc.nat(2),
  wrapped: fc.boolean(),
});
const edits = fc.array(fc.tuple(fc.nat(2), call, fc.constantFrom('helper', 'first', 'second', 'wrapped')), {
  maxLength: 5,
});

/** A module that imports just the helpers that it calls. */
function write(calls, changes) {
  const edited = calls.map((own) => ({ ...own }));
  for (const [at, other, field] of changes) edited[at][field] = other[field];
  const imports = [...new Set(edited.map(({ helper }) => helper))]
    .sort()
    .map((name) => `import { ${name} } from './${name}';\n`);
  const steps = edited.map(({ helper, first, second, wrapped }, at) => {
    const line = `${helper}({ first: ${first}, second: ${second} }, 'step${at}');`;
    return `\nexport function step${at}() {\n${wrapped ? `  if (ready) {\n    ${line}\n  }` : `  ${line}`}\n}\n`;
  });
  return [...imports, ...steps].join('');
}

test('each side of a conflict is that side’s text, and taking it throughout breaks nothing that a line merge keeps', async () => {
  let partlySettled = 0;
  await fc.assert(
    fc.asyncProperty(fc.tuple(call, call, call), edits, edits, async (calls, mine, other) => {
      const texts = { base: write(calls, []), ours: write(calls, mine), theirs: write(calls, other) };
      const versions: Versions = [texts.base, texts.ours, texts.theirs];
      const { text, clean, resolutions } = await mergeText('a.ts', versions);
      if (clean) return;
      if (resolutions.length > 0) partlySettled++;
      const check = (result) => findMergeProblems(toInput('a.ts', versions), Buffer.from(result));
      for (const [side, group] of [
        ['ours', 1],
        ['theirs', 2],
      ] as const) {
        for (const block of text.matchAll(BLOCK)) expect(squeeze(texts[side])).toContain(squeeze(block[group]));
        if ((await check(joinChunks(mergeLines(texts), side))).length === 0)
          expect(await check(text.replace(BLOCK, `$${group}`))).toEqual([]);
      }
    }),
    { seed: 1, numRuns: 400 },
  );
  expect(partlySettled).toBeGreaterThan(0);
});

test('an import stays in conflict while one side of another conflict needs it', async () => {
  const write = (names, body) => `import { ${names} } from './x';\n\nexport const a = 1;\n\nrun(${body});\n`;
  const versions: Versions = [write('old, run', 'old(1)'), write('old, run, z', 'old(2)'), write('run', '3')];
  const { text } = await mergeText('a.ts', versions);
  expect(text.replace(BLOCK, '$1')).toBe(versions[1]);
});

test('a bracket and its partner are in one hunk', async () => {
  const body = 'a\nb\nc\nd\ne\n';
  const versions: Versions = ['old\n', `if (x) {\n${body}}\n`, `start\n${body}stop\n`];
  expect(await findHunks(toInput('a.txt', versions), (await mergeText('a.txt', versions)).text)).toHaveLength(1);
});
