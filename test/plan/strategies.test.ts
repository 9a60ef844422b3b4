import { expect, test } from 'vitest';
import { mergeBothWays } from '../support/merge-ways.js';
import { executable, lines } from '../support/sandbox.js';

const text = (name, changes = {}) => lines(12, changes, name);

/** Every kind of change, under one folder. */
const every = {
  base: Object.fromEntries(
    ['edit', 'delete', 'rename', 'mode', 'both', 'clash', 'we-deleted', 'we-edited', 'only-ours'].map((name) => [
      `d/${name}`,
      text(name),
    ]),
  ),
  ours: {
    'd/both': text('both', { 1: 'ours' }),
    'd/clash': text('clash', { 5: 'ours' }),
    'd/we-deleted': null,
    'd/we-edited': text('we-edited', { 1: 'ours' }),
    'd/only-ours': text('only-ours', { 1: 'ours' }),
    'd/our-file': 'ours\n',
  },
  theirs: {
    'd/edit': text('edit', { 1: 'theirs' }),
    'd/delete': null,
    'd/rename': null,
    'd/renamed': text('rename'),
    'd/mode': executable(text('mode')),
    'd/both': text('both', { 12: 'theirs' }),
    'd/clash': text('clash', { 5: 'theirs' }),
    'd/we-deleted': text('we-deleted', { 1: 'theirs' }),
    'd/we-edited': null,
    'd/add': 'new\n',
  },
};

const under = (tree) => Object.fromEntries(Object.entries(tree).filter(([path]) => path.startsWith('d/')));

test('merge: takes every one-sided change, keeps a deletion, and stops on real conflicts', () => {
  const { fork, outcomes } = mergeBothWays(every);
  expect(outcomes).toEqual({
    'd/add': 'new',
    'd/both': 'merged',
    'd/clash': 'conflict',
    'd/delete': 'removed-upstream',
    'd/edit': 'updated',
    'd/mode': 'updated',
    'd/renamed': 'updated',
    'd/we-deleted': 'deleted-by-you',
    'd/we-edited': 'conflict',
  });
  expect(fork.exists('d/we-deleted')).toBe(false);
  expect(fork.read('d/we-edited')).toBe(every.ours['d/we-edited']);
});

test.each(['keep-ours', 'lockfile-never'])('%s: no edit, add, delete, rename or mode change gets in', (strategy) => {
  const { fork, outcomes, output } = mergeBothWays({ ...every, manifest: { rules: { 'd/**': strategy } } });
  expect(fork.tree()).toEqual(fork.tree('HEAD^1'));
  expect(fork.head('HEAD^2')).toBe(fork.head('upstream/main'));
  expect(new Set(Object.values(outcomes))).toEqual(new Set(['held-back']));
  for (const path of Object.keys(outcomes)) expect(output).toContain(path);
  expect(output + fork.forkline('more').stdout).toContain('d/add  upstream added it');
  expect(fork.status()).toBe('');
});

test("accept-upstream: upstream's state stands where it changed, and only there", () => {
  const { fork, outcomes } = mergeBothWays({ ...every, manifest: { rules: { 'd/**': 'accept-upstream' } } });
  const ours = fork.tree('HEAD^1');
  const own = { 'd/only-ours': ours['d/only-ours'], 'd/our-file': ours['d/our-file'] };
  expect(under(fork.tree())).toEqual({ ...fork.tree('upstream/main'), ...own });
  const overwritten = Object.keys(outcomes).filter((path) => outcomes[path] === 'overwritten');
  expect(overwritten).toEqual(['d/both', 'd/clash', 'd/we-deleted', 'd/we-edited']);
  expect(fork.status()).toBe('');
});

test('review: a conflict wherever both sides changed, holding the merged text', () => {
  const { fork, conflicts } = mergeBothWays({ ...every, manifest: { rules: { 'd/**': 'review' } } });
  expect(conflicts).toEqual(['d/both', 'd/clash', 'd/we-deleted', 'd/we-edited']);
  expect(fork.read('d/both')).toBe(text('both', { 1: 'ours', 12: 'theirs' }));
});

test('review stops a merge that no driver sees: a mode against an edit', () => {
  const { conflicts, output } = mergeBothWays({
    base: { a: text('a') },
    ours: { a: text('a', { 1: 'ours' }) },
    theirs: { a: executable(text('a')) },
    manifest: { rules: { a: 'review' } },
  });
  expect(conflicts).toEqual(['a']);
  expect(output).toContain('asks for review');
});

test('lockfiles and .env files are kept by default, their samples are not, and a missing lockfile stays missing', () => {
  const files = (content) =>
    Object.fromEntries(
      ['package-lock.json', 'api/Cargo.lock', '.env.production', '.env.example'].map((path) => [path, content]),
    );
  const { fork } = mergeBothWays({
    base: files('1\n'),
    theirs: { ...files('2\n'), 'yarn.lock': 'new\n', '.env': 'A=1\n' },
  });
  expect(Object.keys(files('')).map((path) => fork.read(path))).toEqual(['1\n', '1\n', '1\n', '2\n']);
  expect([fork.exists('yarn.lock'), fork.exists('.env')]).toEqual([false, false]);
});

test('an exact path beats a glob, and the last glob wins', () => {
  const { outcomes } = mergeBothWays({
    base: { 'a/x': '1', 'a/b/y': '2', 'a/b/z': '3' },
    theirs: { 'a/x': '4', 'a/b/y': '5', 'a/b/z': '6' },
    manifest: { rules: { 'a/b/z': 'keep-ours', 'a/**': 'keep-ours', 'a/b/**': 'merge' } },
  });
  expect(outcomes).toEqual({ 'a/x': 'held-back', 'a/b/y': 'updated', 'a/b/z': 'held-back' });
});

test('upstream can neither change nor outrank the manifest, nor write the state file', () => {
  const { fork } = mergeBothWays({
    base: { a: '1\n' },
    ours: { '.forklinerc': 'upstream: { branch: main }\nrules: { "**": accept-upstream, a: keep-ours }\n' },
    theirs: {
      a: '2\n',
      '.forklinerc': '{}',
      'forkline.json': '{}',
      '.forkline/state.json': '{"version":1,"skills":{}}',
    },
    manifest: null,
  });
  expect(fork.tree()).toEqual(fork.tree('HEAD^1'));
  expect(JSON.parse(fork.read('.forkline/state.json'))).toEqual({
    version: 1,
    upstream: { commit: fork.head('upstream/main'), branch: 'main' },
  });
});

test.each(['merge', 'accept-upstream'])('a manifest inside package.json survives %s of that file', (strategy) => {
  const forkline = { upstream: { branch: 'main' }, rules: { 'package.json': strategy } };
  const rest = { private: true, a: 1, b: 2 };
  const { fork } = mergeBothWays({
    base: { 'package.json': { version: '1', ...rest } },
    ours: { 'package.json': { version: '1', ...rest, forkline } },
    theirs: { 'package.json': { version: '2', ...rest, forkline: { checks: ['false'] } } },
    manifest: null,
  });
  expect(JSON.parse(fork.read('package.json'))).toEqual({ version: '2', ...rest, forkline });
});

test('the manifest turns the engine off, for all files or by rule', () => {
  const json = (extra) => ({ 'a.json': { a: 1, ...extra }, 'b.json': { b: 1, ...extra } });
  const setup = { base: json({}), ours: json({ ours: 1 }), theirs: json({ theirs: 1 }) };
  expect(mergeBothWays(setup).outcomes).toEqual({ 'a.json': 'settled', 'b.json': 'settled' });
  expect(mergeBothWays({ ...setup, manifest: { rules: { 'a.json': { engine: false } } } }).conflicts).toEqual([
    'a.json',
  ]);
  expect(mergeBothWays({ ...setup, manifest: { engine: false } }).conflicts).toEqual(['a.json', 'b.json']);
});
