import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchId } from '../../../src/sources/picks/choose.js';
import { readTitle } from '../../../src/sources/picks/titles.js';
import { createCopy, createPlainFork } from '../../support/feature-projects.js';
import { lines } from '../../support/sandbox.js';

test('features lists pull requests and commits, with marks, and groups the maintenance', () => {
  const { fork, upstream } = createPlainFork({
    base: { 'app.txt': lines(9), 'package.json': { version: '1.0.0', dependencies: { a: '1' } } },
    ours: { 'app.txt': lines(9, { 1: 'ours', 9: 'the same fix' }) },
  });
  upstream.git('switch', '-qc', 'teams');
  upstream.commit({ 'db/migrations/001.sql': 'create table teams;\n' }, 'wip');
  upstream.commit({ 'teams.txt': 'teams\n' }, 'more wip');
  upstream.git('switch', '-q', 'main');
  upstream.git('merge', '--no-ff', 'teams', '-m', 'Merge pull request #12 from acme/teams\n\nAdd teams');
  upstream.commit({ 'package.json': { version: '1.1.0', dependencies: { a: '1' } } }, '📦 chore: release');
  upstream.commit({ 'package.json': { version: '1.1.0', dependencies: { a: '2' } } }, 'chore: security update (#13)');
  const fix = upstream.commit({ 'app.txt': lines(9, { 9: 'the same fix' }) }, 'Fix the \x1b[2Jlast line');
  upstream.commit(Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`ui/${i}`, `${i}\n`])), 'New look (#14)');
  upstream.commit({ '.github/workflows/ci.yml': 'on: push\n' }, 'Run on push');
  const again = upstream.commit({ 'ui/0': 'again\n' }, 'Finish the new look (#14)');

  const { json } = fork.forkline('features', '--json');
  expect(json.features.map(({ id, files, marks }) => [id, files.length, marks])).toEqual([
    ['12', 2, ['migration']],
    ['13', 1, ['dependencies']],
    [fix.slice(0, 7), 1, ['present']],
    ['14', 20, ['large']],
    [again.slice(0, 7), 1, []],
  ]);
  expect(json.maintenance.map(({ title, marks }) => [title, marks])).toEqual([
    ['📦 chore: release', []],
    ['Run on push', []],
  ]);
  const { stdout } = fork.forkline('features');
  expect(stdout).toMatch(/12 +2 files {2}Add teams {2}\[adds a migration\]/);
  expect(stdout).not.toContain('\x1b');
  expect(stdout).not.toContain('Run on push');
  expect(fork.forkline('features', '--all').stdout).toContain('Run on push');
});

test('features counts files after transforms', () => {
  const { fork, upstream } = createCopy({
    base: { 'acme-starter.txt': 'AcmeStarter\n' },
    copy: { 'my-app.txt': 'MyApp\nMY_APP\n' },
    manifest: { transforms: { rename: { from: 'acme-starter', to: 'my-app' }, exclude: ['site/**'] } },
  });
  upstream.commit({ 'acme-starter.txt': 'AcmeStarter\nACME_STARTER\n', 'site/a.txt': 'a\n' }, 'Shout (#1)');
  upstream.commit({ 'site/a.txt': 'b\n' }, 'New site (#2)');
  expect(fork.forkline('features', '--json').json).toMatchObject({
    features: [{ id: '1', files: ['my-app.txt'], marks: ['present'] }],
    maintenance: [{ id: '2', files: [] }],
  });
});

test.each([
  ['Add teams (#12)\n\n* wip', 'Add teams', '12'],
  ['Merge pull request #12 from a/b\r\n\r\nAdd teams\r\n', 'Add teams', '12'],
  ['Merge pull request #12 from a/b', 'Merge pull request #12 from a/b', '12'],
  ["Merge pull request 'Add teams' (#12) from b into main", 'Add teams', '12'],
  ["Merge branch 'b' into 'main'\n\nAdd teams\n\nSee merge request a/b!12", 'Add teams', '12'],
  ['Merged in b (pull request #12)\n\nAdd teams', 'Add teams', '12'],
  ['Merged PR 12: Add teams', 'Add teams', '12'],
  ['Revert "Add teams (#12)"', 'Revert "Add teams (#12)"', undefined],
  ['Fix #12\n\nDetails', 'Fix #12', undefined],
  ['', '(no message)', undefined],
])('the message %j gives a title and a number', (message, title, pullRequest) => {
  expect(readTitle(message)).toEqual({ title, pullRequest });
});

test('any message gives one short line, and a number of digits only', () => {
  const piece = fc.oneof(
    fc.string(),
    fc.constantFrom('\n', ' (#1)', 'Merged PR 2: ', 'See merge request !3', 'x'.repeat(300)),
  );
  const holds = (pieces) => {
    const { title, pullRequest = '1' } = readTitle(pieces.join(''));
    return /^[^\n]{1,200}$/.test(title) && /^\d+$/.test(pullRequest);
  };
  fc.assert(fc.property(fc.array(piece), holds), { seed: 1, numRuns: 500 });
});

test('an id is text: a number never finds a commit by chance', () => {
  const known = [
    { id: '12', to: 'abcdef01' },
    { id: '0123456', to: '01234567' },
  ];
  const find = (id) => matchId(id, known).map((one) => one.id);
  expect(['#12', 'ABCD', '0123456', '0123', '123456'].map(find)).toEqual([['12'], ['12'], ['0123456'], [], []]);
});
