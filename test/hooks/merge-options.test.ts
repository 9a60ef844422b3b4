import { expect, test } from 'vitest';
import { resolve, upgrade } from '../../src/index.js';
import { CLI, createFork, createRepository, createSandbox, executable, lines } from '../support/sandbox.js';

const ODD = 'my [odd] "é" name';
const side = (word) => ({ clash: lines(9, { 5: word }), [ODD]: `${word}\n`, 'logo.png': Buffer.from(`\0${word}`) });
const clashing = {
  base: { ...side('base'), kept: 'base\n', 'a.json': { a: 1 } },
  ours: { ...side('ours'), kept: 'ours\n', 'a.json': { a: 1, ours: 1 } },
  theirs: { ...side('theirs'), kept: 'theirs\n', 'a.json': { a: 1, theirs: 1 } },
  manifest: { rules: { kept: 'keep-ours' } },
};

function expectFavoured(fork, word) {
  expect([fork.read('clash'), fork.read(ODD), fork.read('logo.png')]).toEqual(Object.values(side(word)).map(String));
  expect([fork.read('kept'), fork.status()]).toEqual(['ours\n', '']);
  expect(JSON.parse(fork.read('a.json'))).toEqual({ a: 1, ours: 1, theirs: 1 });
  fork.git('reset', '-q', '--hard', 'HEAD^');
}

/** As on Windows, where a hook is told that git's process id is 1. */
function hideArguments(sandbox, fork) {
  const start = `[ "$2" != before-merge ] || set -- "$1" "$2" "$3" "$4" "$5" 1\nexec node "${CLI}" "$@"\n`;
  sandbox.write({ cli: executable(`#!/bin/sh\n${start}`) });
  const settings = '.git/forkline/bin/settings';
  fork.write({ [settings]: `${fork.read(settings)}forkline_cli=${sandbox.path('cli')}\n` });
}

test('-X ours and -X theirs decide what no rule and no engine does, however they are given', () => {
  const { sandbox, fork } = createFork(clashing);
  fork.write({ '.git/info/attributes': '*.md text\n' });
  expect(fork.tryGit('merge', '-Xtheirs', 'upstream/main').stderr).toContain("git's result stands");
  expectFavoured(fork, 'theirs');

  fork.git('-c', 'branch.main.mergeOptions=--strategy-option=ours', 'merge', '--no-commit', 'upstream/main');
  fork.git('commit', '--no-edit');
  expectFavoured(fork, 'ours');

  hideArguments(sandbox, fork);
  fork.git('pull', '--no-edit', '-X', 'theirs', 'upstream', 'main');
  expectFavoured(fork, 'theirs');
  expect(fork.read('.git/info/attributes')).toBe('*.md text\n');
});

test("where git's arguments are hidden, a merge without options still ends as planned", async () => {
  const { sandbox, fork } = createFork(clashing);
  hideArguments(sandbox, fork);
  fork.tryGit('merge', 'upstream/main');
  const report = await resolve({ cwd: fork.dir, env: fork.env });
  expect([report.conflicts, report.notices]).toEqual([['clash', 'logo.png', ODD], []]);
  expect(fork.read('clash')).toContain('<<<<<<< fork');
});

test('a pattern that an option loses stops the commit', () => {
  const { fork } = createFork({
    base: { app: 'base\n' },
    ours: { app: 'billing()\n' },
    theirs: { app: 'theirs\n' },
    manifest: { mustPreserve: ['billing('] },
  });
  const before = fork.head();
  expect(fork.tryGit('merge', '-Xtheirs', 'upstream/main').stderr).toContain('billing(');
  expect(fork.tryGit('commit', '--no-edit').status).toBe(1);
  expect([fork.head(), fork.read('app')]).toEqual([before, 'theirs\n']);
});

test('-X ignore-space-change merges what it can, and -X find-renames keeps its conflict', async () => {
  const { fork } = createFork({
    base: { spaced: 'a b\n', old: lines(20) },
    ours: { spaced: 'a   b\n', old: lines(20, { 1: 'ours' }) },
    theirs: { spaced: 'a c\n', old: null, new: lines(20, { 20: 'theirs' }) },
  });
  fork.tryGit('merge', '-Xignore-space-change', '-Xfind-renames=100%', 'upstream/main');
  expect((await resolve({ cwd: fork.dir, env: fork.env })).conflicts).toEqual(['old']);
  expect([fork.read('spaced'), fork.read('new')]).toEqual(['a c\n', lines(20, { 20: 'theirs' })]);
});

test('after a strategy that records no result, nothing is changed, and the summary says so', () => {
  const { fork } = createFork({ ...clashing, ours: {}, theirs: { kept: 'theirs\n' } });
  fork.write({ '.git/AUTO_MERGE': `${fork.head('HEAD~1^{tree}')}\n` });
  fork.git('merge', '-s', 'resolve', '--no-commit', 'upstream/main');
  const { output } = fork.forkline('resolve');
  expect(output).toContain('With the merge strategy that you chose');
  expect(output).not.toContain('rules are applied');
  expect(fork.read('kept')).toBe('theirs\n');
});

test("an update of a subtree stays in its folder, and never touches the repository's own files", async () => {
  const sandbox = createSandbox();
  const shared = { '.nvmrc': '20\n', '.editorconfig': 'root = true\n' };
  const sources = Object.fromEntries(['a', 'b', 'brand'].map((name) => [name, lines(20, {}, name)]));
  const upstream = createRepository(sandbox, 'upstream', { ...shared, ...sources });
  const mono = createRepository(sandbox, 'mono', shared);
  mono.git('remote', 'add', '-f', 'upstream', upstream.dir);
  // What `git subtree add` and `git subtree pull` do. Not every git comes with that command.
  mono.git('merge', '-s', 'ours', '--no-commit', '--allow-unrelated-histories', 'upstream/main');
  mono.git('read-tree', '--prefix=shop/', '-u', 'upstream/main');
  const rules = { 'shop/brand': 'keep-ours', '.editorconfig': 'accept-upstream' };
  mono.commit({ 'forkline.json': { upstream: { branch: 'main' }, rules } });
  mono.forkline('install');
  upstream.commit({ '.nvmrc': '22\n', '.editorconfig': null, notes: 'new\n', a: 'fixed\n', brand: 'theirs\n' });

  await expect(upgrade({ cwd: mono.dir, env: mono.env })).rejects.toMatchObject({
    code: 'upstream-in-subtree',
    hints: [expect.stringContaining('forkline init --into shop'), expect.any(String)],
  });
  mono.git('merge', '--no-ff', '-Xsubtree=shop', 'upstream/main');
  expect(mono.git('diff', '--name-status', 'HEAD^', 'HEAD').split('\n')).toEqual([
    'A\t.forkline/state.json',
    'D\tshop/.editorconfig',
    'M\tshop/.nvmrc',
    'M\tshop/a',
    'A\tshop/notes',
  ]);
  expect(mono.status()).toBe('');
});

test('a fork that moved its files into a folder is no subtree', async () => {
  const { fork } = createFork({
    base: { app: lines(20) },
    ours: { app: null, 'web/app': lines(20) },
    theirs: { app: lines(20, { 1: 'theirs' }) },
    install: false,
  });
  expect((await upgrade({ cwd: fork.dir, env: fork.env })).status).toBe('ready');
});
