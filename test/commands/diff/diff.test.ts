import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { resume } from '../../../src/commands/upgrade/finish.js';
import { createCopy, createPlainFork, listCodes, take } from '../../support/feature-projects.js';
import { createFork, lines, link } from '../../support/sandbox.js';

const scenario = {
  base: { 'src/app.txt': lines(9), 'src/same.txt': 'same\n', 'old.txt': lines(9, {}, 'old'), 'a-link': 'file\n' },
  ours: { 'src/app.txt': lines(9, { 1: 'ours' }), 'mine.txt': 'mine\n' },
  theirs: {
    'src/app.txt': lines(9, { 9: '-- theirs\rdiff --git a/x b/x' }),
    'old.txt': null,
    'app/[id]/né $(x).txt': lines(9, {}, 'old'),
    'a-link': link('src'),
    'logo.png': Buffer.of(0, 1, 2),
  },
};

test("diff shows upstream's changes with totals, whatever git's settings, and changes nothing", () => {
  const { fork } = createPlainFork(scenario);
  for (const setting of ['color.ui=always', 'diff.noprefix=true', 'diff.external=false', 'diff.renames=false'])
    fork.git('config', ...setting.split('='));
  const refs = fork.git('for-each-ref');
  const { json } = fork.forkline('diff', '--json');
  expect(json.files.map(({ path, change, added, removed, binary }) => [path, change, added, removed, binary])).toEqual([
    ['a-link', 'edited', 1, 1, false],
    ['app/[id]/né $(x).txt', 'renamed', 0, 0, false],
    ['logo.png', 'added', 0, 0, true],
    ['src/app.txt', 'edited', 1, 1, false],
  ]);
  expect(json.totals).toEqual({ files: 4, added: 2, removed: 2 });
  expect(json.files[3].patch).toMatch(/^diff --git a\/src\/app.txt b\/src\/app.txt\n/);
  const { stdout } = fork.forkline('diff');
  expect(stdout).toMatch(/^upstream\/main changed 4 files, \+2 -2 since the base/);
  expect(stdout).not.toMatch(/ours|\r/);
  expect(fork.forkline('diff', '--stat').stdout).not.toContain('@@');
  expect(fork.git('for-each-ref')).toBe(refs);
  expect(fork.status()).toBe('');

  const ours = fork.forkline('diff', '--ours', '--json').json;
  expect(ours.files.map((file) => file.path)).toEqual(['forkline.json', 'mine.txt', 'src/app.txt']);
});

test('a path works with backslashes, from a subfolder and as a glob; a misspelt one is refused', () => {
  const { fork } = createPlainFork(scenario);
  const list = (folder, path) =>
    folder.forkline('diff', path, '--no-fetch', '--json').json.files.map((file) => file.path);
  expect(list(fork, '.\\src\\app.txt')).toEqual(['src/app.txt']);
  expect(list(fork.at('src'), 'app.txt')).toEqual(['src/app.txt']);
  expect(list(fork.at('src'), '../logo.png')).toEqual(['logo.png']);
  expect(list(fork.at('src'), '*.txt')).toEqual(['src/app.txt']);
  expect(list(fork, fork.path('src'))).toEqual(['src/app.txt']);
  expect(list(fork, 'app/[id]/')).toEqual(['app/[id]/né $(x).txt']);
  expect(fork.forkline('diff', 'src/same.txt').stdout).toContain('changed nothing in src/same.txt');
  const misspelt = fork.forkline('diff', 'src/ap.txt');
  expect(misspelt.status).toBe(2);
  expect(misspelt.stderr).toContain('Did you mean "src/app.txt"?');
});

test('offline, diff goes on with what was fetched before, and says so', () => {
  const { fork, upstream } = createPlainFork(scenario);
  renameSync(upstream.dir, `${upstream.dir}-gone`);
  const { status, json } = fork.forkline('diff', '--json');
  expect([status, json.totals.files, listCodes(json)]).toEqual([0, 4, ['not-fetched']]);
});

test('in a template copy, diff shows upstream after transforms', () => {
  const { fork, upstream } = createCopy({
    base: { 'acme-starter.txt': 'AcmeStarter\n', 'docs/a.txt': 'a\n' },
    copy: { 'my-app.txt': 'MyApp\n' },
    manifest: { transforms: { rename: { from: 'acme-starter', to: 'my-app' }, exclude: ['docs/**'] } },
  });
  upstream.commit({ 'acme-starter.txt': 'AcmeStarter\nACME_STARTER\n', 'docs/a.txt': 'b\n' });
  const { files } = fork.forkline('diff', '--json').json;
  expect(files).toMatchObject([{ path: 'my-app.txt', patch: expect.stringContaining('\n+MY_APP\n') }]);
  expect(fork.forkline('diff', '--ours', '--json').json.files.map((file) => file.path)).toEqual(['forkline.json']);
});

const settled = {
  base: { 'a.json': { a: 1, z: 1 } },
  ours: { 'a.json': { a: 1, ours: 1, z: 1 } },
  theirs: { 'a.json': { a: 1, theirs: 1, z: 1 } },
};

function expectReview(fork, source) {
  const { json } = fork.forkline('diff', '--resolved', '--json');
  expect(json).toMatchObject({ source, files: [{ path: 'a.json', resolutions: [{ method: expect.any(String) }] }] });
  expect(json.files[0].patch).toMatch(/\n-<{7} fork\n {3}"ours": 1,\n-={7}\n {3}"theirs": 1,\n->{7} upstream\/main\n/);
}

test('diff --resolved shows the plan, then the attempt, then the promotion', async () => {
  const { fork } = createPlainFork(settled);
  expectReview(fork, 'plan');
  const { worktree } = fork.forkline('upgrade', '--json').json;
  expectReview(fork, 'attempt');
  expectReview(fork.at(worktree), 'attempt');
  await take(fork, resume);
  fork.commit({ 'later.txt': 'later\n' });
  expectReview(fork, 'promoted');
  expect(fork.forkline('diff', '--resolved').stdout).toMatch(/^1 file was settled automatically in the promoted/);
});

test('diff --resolved shows a plain merge, stopped or just made', () => {
  const { fork } = createFork(settled);
  fork.git('merge', '--no-commit', 'upstream/main');
  expectReview(fork, 'merge');
  fork.git('commit', '--no-edit');
  expectReview(fork, 'merge');
});
