import { expect, test } from 'vitest';
import { suggest } from '../../../src/commands/suggest/suggest.js';
import { createFork, lines } from '../../support/sandbox.js';

test('own releases and replaced migrations get rules; a bumped version and an added migration get none', async () => {
  const migrations = { 'db/migrations/01_a.sql': lines(5, {}, 'a'), 'db/migrations/02_b.sql': lines(5, {}, 'b') };
  const { fork } = createFork({
    base: { 'package.json': { name: 'kit', version: '1.0.0' }, 'CHANGELOG.md': '1.0.0\n', ...migrations },
  });
  const listSuggestions = async () => (await suggest({ cwd: fork.dir, env: fork.env })).suggestions;
  fork.git('fetch', '-q', 'upstream');
  fork.commit({
    'package.json': { name: 'kit', version: '1.0.1' },
    'CHANGELOG.md': '1.0.1\n',
    'db/migrations/03_c.sql': 'c\n',
  });
  expect(await listSuggestions()).toEqual([]);

  fork.commit({
    'package.json': { name: 'shop', version: '0.1.0' },
    'db/migrations/01_a.sql': null,
    'db/migrations/02_b.sql': null,
    'db/migrations/01_all.sql': lines(5, { 5: 'and b' }, 'a'),
  });
  const suggestions = await listSuggestions();
  expect(Object.fromEntries(suggestions.map(({ path, reason: _, ...rule }) => [path, rule]))).toEqual({
    'package.json': { keys: { version: 'keep-ours' } },
    'CHANGELOG.md': { onConflict: 'ours' },
    'db/migrations/**': { strategy: 'keep-ours' },
  });
});

test('a README that was cut down keeps its cuts, and a file is judged against its own older base', async () => {
  const release = (name) => ({ 'package.json': { name, version: name === 'kit' ? '1.0.0' : '0.1.0' } });
  const readme = (length) => lines(length, {}, 'about the template, part');
  const { fork, upstream } = createFork({
    base: { ...release('kit'), 'CHANGELOG.md': '1.0.0\n', 'README.md': readme(40) },
    install: false,
  });
  const older = upstream.head();
  const commit = upstream.commit({ 'CHANGELOG.md': null });
  fork.git('fetch', '-q', 'upstream');
  fork.commit({
    ...release('shop'),
    'CHANGELOG.md': '0.1.0\n',
    'README.md': readme(20),
    '.forkline/state.json': { version: 1, upstream: { commit }, deferred: { 'CHANGELOG.md': older } },
  });
  expect((await suggest({ cwd: fork.dir, env: fork.env })).suggestions).toMatchObject([
    { path: 'CHANGELOG.md', onConflict: 'ours' },
    { path: 'README.md', onConflict: 'ours' },
    { path: 'package.json' },
  ]);
});
