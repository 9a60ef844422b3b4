import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  createSite,
  hop,
  listCodes,
  listHops,
  release,
  sha256,
  upgradeFully,
  upgradeIn,
} from '../../support/hop-template.js';
import { link } from '../../support/sandbox.js';

const HOP_FILE = '.forkline/hops/1.0.0-to-1.1.0.json';
const guarded = (to: string, onMismatch: string) => ({
  op: 'replaceFile',
  fromTemplate: 'new.txt',
  to,
  guards: { expectedBaseVersionHash: sha256('old\n'), onMismatch },
});

test('operations that need a person stop as conflicts, and --resume goes on to the next hop', () => {
  const { upstream, fork } = createSite(
    { 'a.txt': 'old\n', 'b.txt': 'old\n' },
    { 'a.txt': 'mine\n', 'b.txt': 'mine\n' },
  );
  release(upstream, '1.2.0', {
    'new.txt': 'new\n',
    ...hop(
      '1.0.0',
      '1.1.0',
      { op: 'replaceText', file: 'a.txt', match: 'old', with: 'new', fallback: 'error' },
      guarded('b.txt', 'error'),
      { op: 'replaceText', file: '*.css', match: 'x', with: 'y', fallback: 'error' },
    ),
    ...hop('1.1.0', '1.2.0', { op: 'addText', file: 'a.txt', text: 'more\n' }),
  });
  const start = fork.head();
  const stopped = fork.forkline('upgrade', '--hops-only', '--json');
  expect([stopped.status, stopped.json.conflicts]).toEqual([1, [HOP_FILE, 'a.txt', 'b.txt']]);
  expect(fork.forkline('upgrade', '--resume').status).toBe(1);
  expect(fork.forkline('upgrade', '--promote').status).not.toBe(0);
  expect(fork.head()).toBe(start);

  const worktree = fork.at(stopped.json.worktree).write({ 'a.txt': 'mine, by hand\n' });
  worktree.git('checkout', '--theirs', '--', 'b.txt');
  worktree.git('add', 'a.txt', 'b.txt', HOP_FILE);
  expect(fork.forkline('upgrade', '--resume', '--json').json.status).toBe('ready');
  fork.forkline('upgrade', '--promote');
  expect([fork.read('a.txt'), fork.read('b.txt')]).toEqual(['mine, by hand\nmore\n', 'new\n']);
  expect(fork.git('rev-list', '--count', `${start}..`)).toBe('2');
});

test('whatever is skipped is reported, and defaults keep hops out of .env and lockfiles', async () => {
  const ours = { 'a.txt': 'mine\n', 'gone.txt': null, '.env': 'A=1\n', 'yarn.lock': 'x\n' };
  const { upstream, fork } = createSite({ 'a.txt': 'old\n', 'gone.txt': 'old\n' }, ours, { install: false });
  release(upstream, '1.1.0', {
    'new.txt': 'new\n',
    ...hop(
      '1.0.0',
      '1.1.0',
      { op: 'replaceText', file: 'a.txt', match: 'old', with: 'new' },
      guarded('a.txt', 'skip'),
      guarded('gone.txt', 'stash'),
      { op: 'addText', file: 'gone.txt', text: 'x' },
      { op: 'addText', file: '{.env,yarn.lock,forkline.json}', text: 'B=2\n' },
    ),
  });
  const before = fork.tree();
  const result = await upgradeFully(fork, { hopsOnly: true });
  expect(listCodes(result).filter((code) => code === 'hop-skipped')).toHaveLength(4);
  expect(result.files.map((file) => `${file.path} ${file.outcome}`)).toEqual(['.env held-back', 'yarn.lock held-back']);
  expect(fork.tree()).toEqual(before);
});

test('nothing is written through a link, into the manifest in package.json, or in a wrong code page', () => {
  const { sandbox, upstream, fork } = createSite({ 'a.txt': 'a\n' });
  sandbox.write({ 'outside/file.txt': 'outside\n' });
  fork.commit({
    folder: link(sandbox.path('outside')),
    'file.txt': link(sandbox.path('outside/file.txt')),
    'package.json': { forkline: { checks: ['true'] } },
    'latin.txt': Buffer.from('café\n', 'latin1'),
  });
  release(
    upstream,
    '1.1.0',
    hop(
      '1.0.0',
      '1.1.0',
      { op: 'addFile', fromTemplate: 'a.txt', to: 'Folder/new.txt' },
      { op: 'addText', file: 'file.txt', text: 'x' },
      { op: 'replaceText', file: 'package.json', match: 'true', with: 'false' },
      { op: 'addText', file: 'latin.txt', text: 'thé\n' },
    ),
  );
  const { status, json } = fork.forkline('upgrade', '--in-place', '--json');
  expect([status, json.conflicts]).toEqual([1, [HOP_FILE, 'latin.txt', 'package.json']]);
  expect(json.files.find((file) => file.path === HOP_FILE).reason).toMatch(
    /folder is a symlink.*file.txt is a symlink/,
  );
  expect([readdirSync(sandbox.path('outside')), sandbox.read('outside/file.txt')]).toEqual([['file.txt'], 'outside\n']);
  expect(fork.read('package.json')).toContain('true');
  expect(fork.forkline('upgrade', '--abort').status).toBe(0);
  expect([fork.status(), fork.git('branch', '--show-current')]).toEqual(['', 'main']);
});

test("replacing package.json keeps the project's manifest in it", async () => {
  const forkline = { mustPreserve: ['kept'] };
  const { upstream, fork } = createSite(
    { 'a.txt': 'kept\n' },
    { 'package.json': { forkline } },
    { ...forkline, install: false },
  );
  release(upstream, '1.1.0', {
    'package.json': { name: 'new', forkline: { checks: ['false'] } },
    ...hop('1.0.0', '1.1.0', { op: 'replaceFile', fromTemplate: 'package.json' }),
  });
  await upgradeFully(fork, { hopsOnly: true });
  expect(JSON.parse(fork.read('package.json'))).toEqual({ name: 'new', forkline });
});

test('a binary file with no early NUL is neither edited as text nor given other line ends', async () => {
  const pdf = (word: string) => `%PDF-1.4\n(${word})\nstream\r\n`;
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 9\n`;
  const { upstream, fork } = createSite(
    { 'terms.pdf': pdf('one') },
    { 'web/a.pdf': pdf('size'), 'web/b.mp4': pointer },
  );
  const rename = { op: 'replaceText', file: 'web/', match: 'size', with: 'length' };
  release(upstream, '1.1.0', {
    'terms.pdf': pdf('two'),
    ...hop('1.0.0', '1.1.0', rename, { op: 'replaceFile', fromTemplate: 'terms.pdf' }),
  });
  const { files } = await upgradeIn(fork, { hopsOnly: true, dryRun: true });
  expect(files.map(({ path, result }) => [path, result.oid])).toEqual([['terms.pdf', upstream.head('HEAD:terms.pdf')]]);
});

test("a review rule makes a hop's edit wait for a person", () => {
  const { upstream, fork } = createSite({ 'a.txt': 'a\n' }, {}, { rules: { 'a.txt': 'review' } });
  release(upstream, '1.1.0', hop('1.0.0', '1.1.0', { op: 'addText', file: 'a.txt', text: 'b\n' }));
  const { status, json } = fork.forkline('upgrade', '--json');
  expect([status, json.conflicts, fork.at(json.worktree).read('a.txt')]).toEqual([1, ['a.txt'], 'a\nb\n']);
});

test('a regex that runs away is stopped', () => {
  const { upstream, fork } = createSite({ 'a.txt': `${'a'.repeat(60)}!\n` });
  release(upstream, '1.1.0', hop('1.0.0', '1.1.0', { op: 'replaceText', file: '*', regex: '^(a+)+$', with: 'b' }));
  const { status, json } = fork.forkline('upgrade', '--json');
  expect([status, json.conflicts]).toEqual([1, ['a.txt']]);
  expect(json.files.find((file) => file.path === 'a.txt').reason).toContain('was stopped');
});

test('a replacement that makes a file enormous is stopped', async () => {
  const { upstream, fork } = createSite({ 'a.txt': 'a'.repeat(400) });
  const op = { op: 'replaceText', file: 'a.txt', match: 'a', with: 'b'.repeat(100_000) };
  release(upstream, '1.1.0', hop('1.0.0', '1.1.0', op));
  expect((await upgradeIn(fork, { dryRun: true })).conflicts).toEqual(['a.txt']);
});

test('a bad hop is refused before anything changes, and the manifest can turn hops off', async () => {
  const { upstream, fork } = createSite({ 'a.txt': 'a\n', link: link('a.txt') });
  release(upstream, '1.1.0', {});
  for (const [files, message] of [
    [hop('1.0.0', '1.1.0', { op: 'addFile', fromTemplate: 'a.txt', to: '../b.txt' }), 'is outside the project'],
    [hop('1.0.0', '1.1.0', { op: 'addFile', fromTemplate: 'link', to: 'b.txt' }), 'is not a file of the template'],
    [{ [HOP_FILE]: '{ "from": ' }, 'is not valid JSON'],
  ] as const) {
    upstream.commit(files);
    await expect(upgradeIn(fork)).rejects.toMatchObject({
      exitCode: 2,
      code: 'bad-hop',
      message: expect.stringContaining(message),
    });
  }
  expect(fork.git('branch', '--format=%(refname:short)')).toBe('main');
  fork.commit({ 'forkline.json': { hops: false } });
  expect(listHops(await upgradeFully(fork))).toEqual([]);
});

test('a hop that loses a mustPreserve pattern fails validation, though the stash holds it', () => {
  const { upstream, fork } = createSite({ 'a.txt': 'old\n' }, { 'a.txt': 'mine\n' }, { mustPreserve: ['mine'] });
  release(upstream, '1.1.0', { 'new.txt': 'new\n', ...hop('1.0.0', '1.1.0', guarded('a.txt', 'stash')) });
  const { status, json } = fork.forkline('upgrade', '--json');
  expect([status, json.status, json.violations[0].pattern]).toEqual([1, 'failed', 'mine']);
});
