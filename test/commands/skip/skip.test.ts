import { expect, test } from 'vitest';
import { pick } from '../../../src/commands/pick/pick.js';
import { upgrade } from '../../../src/commands/upgrade/upgrade.js';
import { createCopy, createPlainFork, listCodes, readState, take } from '../../support/feature-projects.js';
import { createFork, lines } from '../../support/sandbox.js';

test("a skip is committed alone, with none of the user's work, and can be taken back", async () => {
  const { fork, upstream } = createPlainFork({ base: { 'a.txt': 'a\n', 'b.txt': 'b\n' } });
  upstream.commit({ 'ads.txt': 'ads\n' }, 'Ads (#1)');
  fork.write({ 'a.txt': 'staged\n', 'b.txt': 'edited\n' }).git('add', 'a.txt');
  const dirty = fork.status();
  expect(fork.forkline('skip', '1', '--json').json).toMatchObject({ status: 'skipped', commit: fork.head() });
  expect(fork.git('show', '--name-only', '--format=', 'HEAD')).toBe('.forkline/state.json');
  expect(fork.status()).toBe(dirty);
  expect(fork.forkline('skip', '1', '--json').json.status).toBe('unchanged');
  expect(fork.forkline('features').stdout).toContain('Ads  [skipped]');

  const state = fork.read('.forkline/state.json');
  fork.write({ '.forkline/state.json': `${state}\n` });
  expect(fork.forkline('skip', '--undo', '1', '--json').json.error.code).toBe('uncommitted-changes');
  fork.write({ '.forkline/state.json': state });
  expect(fork.forkline('skip', '--undo', '1', '--json').json.status).toBe('unskipped');
  expect(fork.forkline('skip', '--undo', '1', '--json').json.error.code).toBe('not-skipped');
  fork.commit();
  await take(fork, upgrade);
  expect(fork.exists('ads.txt')).toBe(true);
  expect(fork.forkline('skip', '1', '--json').json.error.code).toBe('feature-already-taken');
});

function commitAroundSkip(upstream) {
  upstream.commit({ 'app.txt': lines(20, { 5: 'earlier' }), 'young.txt': lines(9) }, 'Earlier (#1)');
  const skipped = { 'young.txt': lines(9, { 2: 'ads' }), 'ads.txt': 'ads\n', 'kept.txt': null };
  upstream.commit({ 'app.txt': lines(20, { 5: 'earlier, with ads' }), ...skipped }, 'Ads (#2)');
  const later = { 'young.txt': lines(9, { 2: 'ads', 8: 'later' }), 'ads.txt': 'more ads\n' };
  upstream.commit({ 'app.txt': lines(20, { 5: 'earlier, with ads', 15: 'later' }), ...later }, 'Later (#3)');
}

function expectWithoutAds(fork) {
  expect(fork.read('app.txt')).toBe(lines(20, { 1: 'ours', 5: 'earlier', 15: 'later' }));
  expect(fork.read('young.txt')).toBe(lines(9, { 8: 'later' }));
  expect([fork.exists('ads.txt'), fork.exists('kept.txt')]).toEqual([false, true]);
  expect(readState(fork).skips).toBeUndefined();
}

const base = { 'app.txt': lines(20), 'kept.txt': 'kept\n' };

test('an upgrade takes the edits before and after a skipped change, and neither it nor the next brings that back', async () => {
  const { fork, upstream } = createCopy({ base });
  fork.commit({ 'app.txt': lines(20, { 1: 'ours' }) });
  commitAroundSkip(upstream);
  fork.forkline('skip', '2');
  expect(listCodes(await take(fork, upgrade))).toEqual(['skips-left-out']);
  expectWithoutAds(fork);
  upstream.commit({ 'ads.txt': 'even more ads\n' });
  await take(fork, upgrade);
  expectWithoutAds(fork);

  await take(fork, pick, { ids: ['2'] });
  expect(fork.read('ads.txt')).toBe('ads\n');
});

test('plain git merge heeds a skip', () => {
  const { fork, upstream } = createFork({ base, ours: { 'app.txt': lines(20, { 1: 'ours' }) } });
  commitAroundSkip(upstream);
  fork.forkline('skip', '2');
  fork.git('merge', 'upstream/main');
  expectWithoutAds(fork);
  expect(fork.status()).toBe('');
});

test('a later edit to the very lines of a skipped change is a conflict, not a silent return', () => {
  const { fork, upstream } = createPlainFork({ base: { 'a.txt': lines(9), 'b.txt': lines(9) } });
  upstream.commit({ 'b.txt': lines(9, { 5: 'first' }) }, 'Earlier (#1)');
  upstream.commit({ 'a.txt': lines(9, { 5: 'ads' }), 'b.txt': lines(9, { 5: 'ads' }) }, 'Ads (#2)');
  upstream.commit({ 'a.txt': lines(9, { 5: 'adverts' }), 'b.txt': lines(9, { 5: 'adverts' }) }, 'Later (#3)');
  fork.forkline('skip', '2');
  expect(fork.forkline('upgrade', '--dry-run', '--json').json.conflicts).toEqual(['a.txt', 'b.txt']);
});

test('a skip outlasts an upgrade that stops short of it, and one that leaves its file out', async () => {
  const { fork, upstream } = createPlainFork({ base: { 'a.txt': lines(9) } });
  const short = upstream.commit({ 'b.txt': 'b\n' }, 'Earlier (#1)');
  upstream.commit({ 'a.txt': lines(9, { 1: 'ads' }) }, 'Ads (#2)');
  upstream.commit({ 'a.txt': lines(9, { 1: 'ads', 9: 'later' }) }, 'Later (#3)');
  fork.forkline('skip', '2');
  await take(fork, upgrade, { to: short });
  await take(fork, upgrade, { exclude: ['a.txt'] });
  await take(fork, upgrade);
  expect(fork.read('a.txt')).toBe(lines(9, { 9: 'later' }));
  expect(readState(fork).skips).toBeUndefined();
});

test('the maintenance group has one id, a pick lifts a skip, and a picked feature cannot be skipped', async () => {
  const { fork, upstream } = createPlainFork({ base: { 'a.txt': 'a\n' } });
  upstream.commit({ 'b.txt': 'b\n' }, 'chore: one (#1)');
  upstream.commit({ 'c.txt': 'c\n' }, 'ci: two (#2)');
  upstream.commit({ 'd.txt': 'd\n' }, 'Feature (#3)');
  expect(fork.forkline('skip', 'maintenance', '--json').json.features.map(({ id }) => id)).toEqual(['1', '2']);
  await take(fork, pick, { ids: ['1'] });
  expect(readState(fork)).toMatchObject({ picks: [{ id: '1' }], skips: [{ id: '2' }] });
  expect(fork.forkline('skip', '1', '--json').json.error.code).toBe('feature-already-taken');
});

test('a skip whose commit upstream rewrote is reported', () => {
  const { fork, upstream } = createPlainFork({ base: { 'a.txt': 'a\n' } });
  upstream.commit({ 'ads.txt': 'ads\n' }, 'Ads (#1)');
  fork.forkline('skip', '1');
  upstream.git('commit', '--amend', '-m', 'Adverts (#1)');
  expect(listCodes(fork.forkline('upgrade', '--dry-run', '--json').json)).toEqual(['skip-lost']);
});
