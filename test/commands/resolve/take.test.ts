import { expect, test } from 'vitest';
import { answerConflicts, conflicts, promote, resume, upgrade } from '../../../src/index.js';
import { createFork, executable, lines } from '../../support/sandbox.js';

const optionsOf = (folder) => ({ cwd: folder.dir, env: folder.env });
const version = (word) => lines(30, { 5: `${word} one`, 15: `${word} two`, 25: `${word} three` });
const crlf = (text) => text.replaceAll('\n', '\r\n');

test('--take answers hunks from either folder, keeps hand edits, and changes nothing on a bad answer', async () => {
  const { fork } = createFork({
    base: { 'src/a.txt': executable(crlf(lines(30))), 'gone.txt': lines(5) },
    ours: { 'src/a.txt': executable(crlf(version('ours'))), 'gone.txt': lines(5, { 2: 'ours' }) },
    theirs: { 'src/a.txt': executable(crlf(version('theirs'))), 'gone.txt': null },
    install: false,
  });
  const worktree = fork.at((await upgrade(optionsOf(fork))).worktree);
  const answer = (options, folder = fork) => answerConflicts({ ...optionsOf(folder), ...options });
  const marked = worktree
    .read('src/a.txt')
    .replace('line 1\r', 'typed outside\r')
    .replace('ours three', 'typed inside');
  worktree.write({ 'src/a.txt': executable(marked), 'gone.txt': 'typed over\n' });

  for (const [options, code, hint] of [
    [{ paths: ['src/b.txt'], take: 'ours' }, 'not-a-conflict', 'gone.txt, src/a.txt'],
    [{ paths: ['src/a.txt'], take: 'ours', hunk: 4 }, 'bad-hunk', '1 (line 5), 2'],
    [{ take: 'ours', hunk: 1 }, 'bad-hunk', 'gone.txt, src/a.txt'],
    [{ paths: ['src'], take: 'mine' }, 'bad-choice', 'hunk 1: ours, theirs'],
    [{ paths: ['src/a.txt'], take: 'theirs' }, 'conflict-edited', 'in your editor'],
    [{ paths: ['src/a.txt'], take: 'their-file' }, 'conflict-edited', 'its hunks'],
    [{ paths: ['gone.txt'], take: 'theirs' }, 'conflict-edited', '--take merged'],
    [{ paths: ['src/a.txt'], take: 'ours', hunk: 1, always: true }, 'no-rule', ''],
  ]) {
    const error = await answer(options).catch((thrown) => thrown);
    expect([error.code, error.hints.join()]).toEqual([code, expect.stringContaining(hint)]);
  }
  expect([worktree.read('src/a.txt'), worktree.read('gone.txt')]).toEqual([marked, 'typed over\n']);

  const partly = fork.at('src').forkline('resolve', 'a.txt', '--take', 'theirs', '--hunk', '2', '--json');
  expect([partly.status, partly.json.staged, partly.json.conflicts]).toEqual([1, [], ['gone.txt', 'src/a.txt']]);
  expect((await answer({ paths: ['src/*.txt'], take: 'ours' }, worktree)).staged).toEqual(['src/a.txt']);
  expect(fork.forkline('resolve', '--take', 'merged')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--resume'),
  });

  expect((await resume(optionsOf(fork))).status).toBe('ready');
  expect(worktree.read('src/a.txt')).toBe(
    crlf(lines(30, { 1: 'typed outside', 5: 'ours one', 15: 'theirs two', 25: 'typed inside' })),
  );
  expect(worktree.tree()['src/a.txt']).toMatch(/^100755/);
});

test('--always writes a rule that lands with the upgrade, and the question is not asked again', async () => {
  const settings = (name, port) => ({ name, one: 1, two: 2, three: 3, port });
  const { fork, upstream } = createFork({
    base: { 'a.txt': lines(30), 'app.json': settings('starter', 1) },
    ours: { 'a.txt': version('ours'), 'app.json': settings('shop', 1) },
    theirs: { 'a.txt': version('theirs'), 'app.json': settings('kit', 1) },
    install: false,
  });
  await upgrade(optionsOf(fork));
  await answerConflicts({ ...optionsOf(fork), take: 'ours', always: true });
  expect(await resume(optionsOf(fork))).toMatchObject({ status: 'ready', findings: [] });
  await promote(optionsOf(fork));
  expect(JSON.parse(fork.read('forkline.json')).rules).toEqual({
    'a.txt': { onConflict: 'ours' },
    'app.json': { keys: { name: 'keep-ours' } },
  });

  upstream.commit({ 'a.txt': version('later'), 'app.json': settings('kit 2', 2) });
  const next = await upgrade(optionsOf(fork));
  expect([next.status, JSON.parse(fork.at(next.worktree).read('app.json'))]).toEqual(['ready', settings('shop', 2)]);
});

test('in a stopped merge, only a good answer applies the rules', async () => {
  const files = (word) => ({ 'a.txt': version(word), 'b.txt': version(word), 'brand.txt': `${word}\n` });
  const { fork } = createFork({
    base: { 'a.txt': lines(30), 'b.txt': lines(30), 'brand.txt': 'grey\n' },
    ours: files('ours'),
    theirs: { ...files('theirs'), 'b.txt': `${version('theirs')}clean\n` },
    manifest: { rules: { 'brand.txt': 'keep-ours', 'a.txt': { mustPreserve: ['ours one'] } } },
    install: false,
  });
  await expect(conflicts(optionsOf(fork))).rejects.toMatchObject({ code: 'no-merge' });
  fork.tryGit('merge', 'upstream/main');
  const stopped = fork.status();
  expect((await conflicts(optionsOf(fork))).files.map(({ path }) => path)).toEqual(['a.txt', 'b.txt']);
  await expect(answerConflicts({ ...optionsOf(fork), take: 'neither' })).rejects.toMatchObject({ code: 'bad-choice' });
  expect(fork.forkline('resolve', '-i')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('needs a terminal'),
  });
  expect(fork.status()).toBe(stopped);

  await answerConflicts({ ...optionsOf(fork), paths: ['b.txt'], take: 'our-file' });
  const result = await answerConflicts({ ...optionsOf(fork), take: 'theirs' });
  expect(result).toMatchObject({ conflicts: [], violations: [{ pattern: 'ours one' }] });
  expect(['a.txt', 'b.txt', 'brand.txt'].map((path) => fork.read(path))).toEqual([
    version('theirs'),
    version('ours'),
    'ours\n',
  ]);
});
