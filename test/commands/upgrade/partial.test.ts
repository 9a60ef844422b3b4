import { expect, test } from 'vitest';
import { createFork, lines } from '../../support/sandbox.js';

function take(fork, ...flags) {
  const { json } = fork.forkline('upgrade', '--json', ...flags);
  expect(json.status, JSON.stringify(json)).toBe('ready');
  expect(fork.forkline('upgrade', '--promote').status).toBe(0);
  return json;
}

const listLeftOut = ({ files }) => files.filter(({ outcome }) => outcome === 'deferred').map(({ path }) => path);

test('what --exclude leaves out is offered again, though upstream has no new commit', () => {
  const moved = lines(20, {}, 'moved');
  const { fork } = createFork({
    install: false,
    base: { 'a.txt': 'a\n', 'lib/edit.txt': lines(9), 'lib/gone.txt': 'gone\n', 'lib/from.txt': moved },
    ours: { 'lib/edit.txt': lines(9, { 1: 'ours' }) },
    theirs: {
      'a.txt': 'b\n',
      'lib/edit.txt': lines(9, { 9: 'theirs' }),
      'lib/gone.txt': null,
      'lib/new.txt': 'new\n',
      'lib/from.txt': null,
      'to.txt': moved,
    },
  });
  const lib = fork.head('HEAD:lib');
  expect(listLeftOut(take(fork, '--exclude', 'lib/**'))).toEqual([
    'lib/edit.txt',
    'lib/from.txt',
    'lib/gone.txt',
    'lib/new.txt',
  ]);
  expect([fork.read('a.txt'), fork.head('HEAD:lib'), fork.exists('to.txt')]).toEqual(['b\n', lib, false]);

  const { json } = fork.forkline('status', '--json');
  expect(json).toMatchObject({ status: 'behind', behind: 0 });
  expect(json.deferred).toEqual(['lib/edit.txt', 'lib/from.txt', 'lib/gone.txt', 'lib/new.txt', 'to.txt']);
  expect(fork.forkline('status', '--all').stdout).toMatch(
    /no new commit, but 4 files are still to take[\s\S]*Left out earlier/,
  );

  take(fork);
  expect(fork.read('lib/edit.txt')).toBe(lines(9, { 1: 'ours', 9: 'theirs' }));
  expect(Object.keys(fork.tree())).toEqual(['a.txt', 'forkline.json', 'lib/edit.txt', 'lib/new.txt', 'to.txt']);
  expect(fork.forkline('status', '--json').json).toMatchObject({ status: 'up-to-date', deferred: [] });
});

test('a file left out twice, while upstream moves on, still gets every change', () => {
  const { fork, upstream } = createFork({
    install: false,
    base: { 'a.txt': lines(9) },
    ours: { 'a.txt': lines(9, { 1: 'ours' }) },
    theirs: { 'a.txt': lines(9, { 5: 'first' }) },
  });
  take(fork, '--exclude', 'a.txt');
  upstream.commit({ 'a.txt': lines(9, { 5: 'first', 9: 'second' }) });
  take(fork, '--exclude', 'a.txt');
  expect(fork.read('a.txt')).toBe(lines(9, { 1: 'ours' }));
  take(fork);
  expect(fork.read('a.txt')).toBe(lines(9, { 1: 'ours', 5: 'first', 9: 'second' }));
});

test('--only-risk takes an update in stages, and the conflict comes last', () => {
  const { fork } = createFork({
    install: false,
    manifest: { mustPreserve: ['keepMe'] },
    base: { 'clash.txt': 'a\n', 'hook.txt': 'keepMe\n' },
    ours: { 'clash.txt': 'b\n' },
    theirs: { 'clash.txt': 'c\n', 'hook.txt': 'gone\n', 'README.md': 'docs\n', 'db/schema.sql': 'create table t;\n' },
  });
  expect(listLeftOut(take(fork, '--only-risk', 'low'))).toEqual(['clash.txt', 'db/schema.sql', 'hook.txt']);
  expect([fork.exists('README.md'), fork.exists('db')]).toEqual([true, false]);
  expect(fork.forkline('report').stdout).toMatch(/## Left out for now \(3\)\n\n- \[ \] `clash.txt`/);

  expect(listLeftOut(take(fork, '--only-risk', 'medium'))).toEqual(['clash.txt', 'hook.txt']);
  expect(fork.exists('db/schema.sql')).toBe(true);
  expect(fork.forkline('upgrade', '--only-risk', 'medium').stdout).toMatch(
    /^Nothing was changed.*2 files are still left out/s,
  );
  expect(fork.forkline('upgrade', '--json').json).toMatchObject({ status: 'conflicts', conflicts: ['clash.txt'] });
});

test('--only-risk leaves out a file that git would move into a folder that the fork renamed', () => {
  const [a, b] = [lines(9, {}, 'a'), lines(9, {}, 'b')];
  const { fork } = createFork({
    install: false,
    base: { 'old/a.txt': a, 'old/b.txt': b },
    ours: { old: null, 'new/a.txt': a, 'new/b.txt': b },
    theirs: { 'old/c.txt': 'c\n', 'README.md': 'docs\n' },
  });
  expect(fork.forkline('status', '--json').json.conflicts).toEqual(['new/c.txt']);
  expect(listLeftOut(take(fork, '--only-risk', 'low'))).toEqual(['old/c.txt']);
});

test('"track": "tags" follows stable releases, and a fork past the newest one is up to date', () => {
  const { fork, upstream } = createFork({ install: false, manifest: { track: 'tags' }, base: { 'a.txt': '0\n' } });
  expect(fork.forkline('upgrade', '--json').json.error.code).toBe('no-releases');
  for (const tag of ['v1.9.0', 'v1.10.0', 'v2.0.0-rc.1']) {
    upstream.commit({ 'a.txt': `${tag}\n` });
    upstream.git('tag', '-a', '-m', tag, tag);
  }
  upstream.commit({ 'a.txt': 'unreleased\n' });
  expect(fork.forkline('status', '--json').json).toMatchObject({ label: 'upstream v1.10.0', behind: 2 });
  take(fork);
  expect(fork.read('a.txt')).toBe('v1.10.0\n');

  take(fork, '--to', 'main');
  const again = fork.forkline('upgrade', '--json');
  expect([again.status, again.json.status]).toEqual([0, 'up-to-date']);
  expect(fork.forkline('status', '--json').json).toMatchObject({
    status: 'up-to-date',
    lastTaken: { commit: upstream.head() },
  });
});
