import { expect, test } from 'vitest';
import { parseFirstManifest } from '../../../src/project/manifest/load.js';
import { createFork } from '../../support/sandbox.js';
import { ask, follow } from '../../support/upgrade-scenarios.js';

const parse = (first, second) =>
  parseFirstManifest([
    { file: 'forkline.json', content: Buffer.from(JSON.stringify(first)) },
    { file: '.forklinerc', content: Buffer.from(second ? JSON.stringify(second) : '') },
  ]);

test.each([
  [{}, { rules: { a: 'keep-ours' } }, 'a'],
  [{ rules: { a: 'keep-ours' } }, { rules: { a: { mustPreserve: ['x'] } } }, 'a'],
  [{ mustPreserve: ['x'] }, { mustPreserve: ['x', 'y'] }, 'mustPreserve'],
])('%j may not stand in front of %j', async (first, second, key) => {
  await expect(parse(first, second)).rejects.toThrow(`what .forklinerc says about ${key} would be ignored`);
});

test.each([
  [{}, undefined],
  [{}, { checks: ['make'], rules: { a: 'merge' } }],
  [{ rules: { a: { strategy: 'review', mustPreserve: ['x', 'y'] } } }, { rules: { './a': { mustPreserve: ['y'] } } }],
])('%j may stand in front of %j', async (first, second) => {
  expect((await parse(first, second)).file).toBe('forkline.json');
});

test('no command passes while a second manifest holds ignored patterns, until one is named', () => {
  const { fork } = createFork({
    base: { 'a.txt': 'a\n' },
    ours: { 'MERGE_MANIFEST.json': { protectedFiles: { 'a.txt': { mustPreserve: ['gone'] } } } },
    install: false,
  });
  const errors = [['check'], ['check', '--ref', 'HEAD'], ['upgrade']].map((args) => ask(fork, 2, ...args).error);
  for (const { message } of errors) expect(message).toMatch(/forkline\.json comes first.*MERGE_MANIFEST\.json/);
  follow(fork, /forkline install.*/.exec(errors[0].hints[1])[0]);
  expect(fork.forkline('check').status).toBe(0);
});
