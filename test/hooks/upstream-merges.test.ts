import { expect, test } from 'vitest';
import { mergePlainly } from '../support/merge-ways.js';
import { createFork, lines } from '../support/sandbox.js';

const simple = {
  base: { kept: 'base\n', app: lines(9) },
  ours: { app: lines(9, { 1: 'ours' }) },
  theirs: { kept: 'theirs\n', app: lines(9, { 9: 'theirs' }) },
  manifest: { rules: { kept: 'keep-ours' } },
};
const merged = ['base\n', lines(9, { 1: 'ours', 9: 'theirs' })];
const read = (fork) => [fork.read('kept'), fork.read('app')];

test.each([
  ['the remote', () => ['upstream', 'main']],
  ['its URL', (upstream) => [upstream.dir, 'main']],
  ['a tag', () => ['upstream', 'v2']],
])('git pull from %s obeys the rules', (_, source) => {
  const { fork, upstream } = createFork({ ...simple, theirs: undefined });
  upstream.commit(simple.theirs);
  upstream.git('tag', '-am', 'Two', 'v2');
  fork.git('pull', '--no-edit', ...source(upstream));
  expect([...read(fork), fork.status(), fork.head('HEAD^2')]).toEqual([...merged, '', upstream.head()]);
});

test("a release tag that is on no branch of upstream's obeys the rules", () => {
  const { fork, upstream } = createFork({ ...simple, theirs: undefined });
  upstream.git('switch', '-q', '--detach');
  upstream.commit(simple.theirs);
  upstream.git('tag', '-am', 'Three', 'v3');
  fork.git('fetch', '-q', '--tags', 'upstream');
  fork.git('merge', '--no-edit', 'v3');
  expect(read(fork)).toEqual(merged);
});

test("the merge commit keeps git's message and author", () => {
  const { fork } = createFork(simple);
  fork
    .with({ GIT_AUTHOR_NAME: 'Ünï', GIT_AUTHOR_DATE: '2020-02-02T02:02:02+05:30' })
    .git('merge', '-m', 'Take it\n\nWhy.', 'upstream/main');
  expect(fork.git('log', '-1', '--format=%an %aI %B')).toBe('Ünï 2020-02-02T02:02:02+05:30 Take it\n\nWhy.\n');
});

test('a signed merge stays signed', () => {
  const { sandbox, fork } = createFork(simple);
  const signer =
    '#!/bin/sh\ncat >/dev/null\nprintf "\\n[GNUPG:] SIG_CREATED \\n" >&2\necho "-----BEGIN PGP SIGNATURE-----"\n';
  sandbox.write({ signer }).run('chmod', ['+x', 'signer']);
  fork.git('-c', `gpg.program=${sandbox.path('signer')}`, 'merge', '-S', 'upstream/main');
  expect(read(fork)).toEqual(merged);
  expect(fork.git('cat-file', 'commit', 'HEAD')).toContain('gpgsig');
});

test.each([['--no-commit'], ['--squash']])(
  'git merge %s ends in a commit that obeys the rules and records the base',
  (flag) => {
    const { fork } = createFork(simple);
    fork.git('merge', flag, 'upstream/main');
    fork.git('commit', '--no-edit');
    expect([...read(fork), fork.status()]).toEqual([...merged, '']);
    expect(fork.forkline('upgrade', '--no-fetch', '--json').json.status).toBe('up-to-date');
  },
);

test('git merge -s ours takes nothing, and FORKLINE=0 applies no rule', () => {
  const { fork } = createFork(simple);
  fork.git('merge', '-s', 'ours', 'upstream/main');
  expect(fork.head('HEAD^{tree}')).toBe(fork.head('HEAD^1^{tree}'));
  fork.git('reset', '-q', '--hard', 'HEAD^');
  fork.with({ FORKLINE: '0' }).git('merge', 'upstream/main');
  expect(fork.read('kept')).toBe('theirs\n');
});

test('a fast-forward that would break a rule becomes a merge commit', () => {
  const { fork, upstream } = createFork({ ...simple, theirs: undefined });
  upstream.git('pull', '-q', fork.dir, 'main');
  upstream.commit({ kept: 'theirs\n' });
  fork.git('pull', 'upstream', 'main');
  expect([fork.read('kept'), fork.head('HEAD^2'), fork.status()]).toEqual(['base\n', upstream.head(), '']);
});

test('an autostash comes back whole, even on a kept path that the merge also touches', () => {
  const { fork } = createFork({
    ...simple,
    manifest: { rules: { app: 'accept-upstream' } },
    ours: { app: lines(9, { 8: 'ours' }) },
  });
  fork.write({ app: lines(9, { 1: 'uncommitted', 8: 'ours' }) });
  fork.git('merge', '--autostash', 'upstream/main');
  expect(fork.read('app')).toBe(lines(9, { 1: 'uncommitted', 9: 'theirs' }));
});

test('uncommitted work elsewhere is left alone', () => {
  const { fork } = createFork({ ...simple, ours: { ...simple.ours, mine: '1\n' } });
  fork.write({ mine: '2\n', untracked: '3\n' });
  fork.git('merge', 'upstream/main');
  expect(fork.status()).toBe(' M mine\n?? untracked');
});

test('a clean merge that loses a pattern is not committed, and says which and why', () => {
  const { fork } = createFork({
    base: { app: lines(9, { 5: 'loadPlugins()' }) },
    theirs: { app: lines(9) },
    manifest: { rules: { app: { intent: 'Our plugins need it', mustPreserve: ['loadPlugins('] } } },
  });
  const before = fork.head();
  const merge = fork.tryGit('merge', 'upstream/main');
  expect(merge.status).toBe(1);
  expect(merge.stderr).toMatch(/app no longer holds {2}loadPlugins\(\n +intent: Our plugins need it/);
  expect(fork.tryGit('commit', '--no-edit').status).toBe(1);
  expect(fork.head()).toBe(before);
  fork.commit({ app: lines(9, { 6: 'loadPlugins()' }) });
  expect(fork.head('HEAD^2')).toBe(fork.head('upstream/main'));
});

test('a merge that would overwrite an ignored file is stopped before it starts', () => {
  const { fork } = createFork({ ...simple, ours: { '.gitignore': '.env\n' }, theirs: { '.env': 'SECRET=upstream\n' } });
  fork.write({ '.env': 'SECRET=mine\n' });
  const merge = fork.tryGit('merge', 'upstream/main');
  expect(merge.status).not.toBe(0);
  expect(merge.stderr).toContain('ignored: .env');
  expect(fork.forkline('upgrade').status).toBe(0);
  expect(fork.forkline('upgrade', '--promote').status).toBe(0);
  expect([fork.read('.env'), fork.status()]).toEqual(['SECRET=mine\n', '']);
});

const stopping = {
  base: { clash: 'base\n', kept: 'base\n', gone: lines(9) },
  ours: { clash: 'ours\n', gone: null },
  theirs: { clash: 'theirs\n', kept: 'theirs\n', gone: lines(9, { 1: 'theirs' }) },
  manifest: { rules: { kept: 'keep-ours' } },
};

test('without `resolve`, the concluding commit applies the rules, and keeps what was decided by hand', () => {
  const { fork } = createFork(stopping);
  expect(fork.tryGit('merge', 'upstream/main').stderr).toContain('forkline resolve');
  fork.write({ clash: 'both\n' }).git('add', 'clash', 'gone');
  fork.git('commit', '--no-edit');
  expect([fork.read('clash'), fork.read('kept'), fork.exists('gone'), fork.status()]).toEqual([
    'both\n',
    'base\n',
    true,
    '',
  ]);
});

test('`resolve` can be repeated, and neither it nor the commit undoes work by hand', () => {
  const { fork } = createFork(stopping);
  fork.tryGit('merge', 'upstream/main');
  fork.write({ clash: 'half done\n' });
  expect(fork.forkline('resolve', '--json').json.conflicts).toEqual(['clash']);
  expect([fork.read('clash'), fork.read('kept'), fork.exists('gone')]).toEqual(['half done\n', 'base\n', false]);
  fork.git('checkout', 'upstream/main', '--', 'kept');
  fork.git('add', 'clash');
  expect(fork.forkline('resolve').status).toBe(0);
  expect(fork.tryGit('commit', '-a', '--no-edit').stderr).toContain(
    'differs from what the rules give, and stands: kept',
  );
  expect(fork.git('show', 'HEAD:kept')).toBe('theirs');
});

test('a merge that is dropped after `resolve` leaves nothing, and can be made again', () => {
  const { fork } = createFork(stopping);
  mergePlainly(fork);
  fork.git('merge', '--abort');
  expect(fork.status()).toBe('');
  mergePlainly(fork);
  expect(fork.read('kept')).toBe('base\n');
});

test('a `git commit -a` that fails leaves the rules applied for the next try, and the merge can still be dropped', () => {
  const { fork } = createFork({
    base: { clash: 'base\n', 'brand/edited': 'a\n', 'brand/deleted': 'b\n' },
    ours: { clash: 'ours\n' },
    theirs: { clash: 'theirs\n', 'brand/edited': 'A\n', 'brand/deleted': null, 'brand/new': 'c\n' },
    manifest: { rules: { brand: 'keep-ours' } },
  });
  fork.tryGit('merge', 'upstream/main');
  expect(fork.tryGit('commit', '-am', 'With markers').status).toBe(1);
  expect(fork.exists('.forkline')).toBe(false);
  fork.git('merge', '--abort');
  expect(fork.status()).toBe('');

  fork.tryGit('merge', 'upstream/main');
  fork.write({ clash: 'ours\n' });
  expect(fork.with({ GIT_EDITOR: 'false' }).tryGit('commit', '-a').status).toBe(1);
  fork.git('add', 'clash');
  fork.git('commit', '--no-edit');
  expect([fork.tree(), fork.status()]).toEqual([fork.tree('HEAD^1'), '']);
  expect(fork.git('show', 'HEAD:.forkline/state.json')).toContain(fork.head('upstream/main'));
});

test('uncommitted changes to the manifest are not obeyed, and a merge says so', () => {
  const { fork } = createFork({ ...simple, manifest: {} });
  fork.write({ 'forkline.json': simple.manifest });
  for (const { output } of [fork.forkline('upgrade', '--dry-run'), fork.tryGit('merge', 'upstream/main')]) {
    expect(output).toContain('forkline.json has uncommitted changes, which are not obeyed');
  }
});

test('staged markers stop the concluding commit', () => {
  const { fork } = createFork(stopping);
  mergePlainly(fork);
  const commit = fork.tryGit('commit', '-a', '--no-edit');
  expect(commit.status).toBe(1);
  expect(commit.stderr).toContain('clash:1  leftover conflict marker');
});

test("conflicts come in the user's style and marker size", () => {
  const { fork } = createFork({
    ...stopping,
    ours: { clash: 'ours\n', '.gitattributes': 'clash conflict-marker-size=9\n' },
  });
  fork.git('config', 'merge.conflictStyle', 'diff3');
  fork.tryGit('merge', 'upstream/main');
  expect(fork.read('clash')).toBe(
    '<<<<<<<<< fork\nours\n||||||||| base\nbase\n=========\ntheirs\n>>>>>>>>> upstream/main\n',
  );
});

test('`resolve` refuses outside an upstream merge', () => {
  const { fork } = createFork(stopping);
  expect(fork.forkline('resolve', '--json').json.error.code).toBe('no-merge');
  fork.git('switch', '-qc', 'feature');
  fork.commit({ kept: 'teammate\n' });
  fork.git('switch', '-q', 'main');
  fork.commit({ kept: 'mine\n' });
  fork.tryGit('merge', 'feature');
  expect(fork.forkline('resolve', '--json').json.error.code).toBe('not-an-upstream-merge');
  expect(fork.read('kept')).toContain('teammate');
});

test('with a broken manifest git merges alone, loses no side, and does not commit', () => {
  const { fork } = createFork({ ...simple, manifest: { rules: { kept: 'keep-our' } } });
  const merge = fork.tryGit('merge', 'upstream/main');
  expect(merge.status).toBe(1);
  expect(merge.stderr).toContain('Did you mean "keep-ours"?');
  expect(read(fork)).toEqual(['theirs\n', merged[1]]);
});

test('with the driver scoped by attributes, every rule still holds and other attributes keep their meaning', () => {
  const { fork } = createFork({
    base: { 'src/a.json': { a: 1 }, kept: 'base\n', log: 'base\n' },
    ours: {
      'src/a.json': { a: 1, ours: 1 },
      log: 'base\nours\n',
      '.gitattributes': 'src/** merge=forkline\nlog merge=union\n',
    },
    theirs: { 'src/a.json': { a: 1, theirs: 1 }, kept: 'theirs\n', log: 'base\ntheirs\n' },
    manifest: simple.manifest,
  });
  expect(fork.tryGit('config', 'merge.default').status).toBe(1);
  fork.git('merge', 'upstream/main');
  expect([fork.read('kept'), fork.read('log')]).toEqual(['base\n', 'base\nours\ntheirs\n']);
  expect(JSON.parse(fork.read('src/a.json'))).toEqual({ a: 1, ours: 1, theirs: 1 });
});

const manyFiles = (changes) =>
  Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`f${i}`, lines(9, changes, `file${i}`)]));

test("in a large merge git keeps the files that it merges well, and the user's attributes are as before", () => {
  const { fork } = createFork({
    base: manyFiles({}),
    ours: manyFiles({ 1: 'ours' }),
    theirs: manyFiles({ 9: 'theirs' }),
    manifest: { rules: { f0: 'keep-ours' } },
  });
  const countCalls = () =>
    fork
      .with({ GIT_TRACE: '1' })
      .tryGit('merge', 'upstream/main')
      .stderr.match(/run_command: .*forkline_bin=/g).length;
  expect([countCalls(), fork.exists('.git/info/attributes')]).toEqual([1, false]);
  const tree = fork.tree();
  fork.git('reset', '-q', '--hard', 'HEAD^');
  fork.write({ '.git/info/attributes': '*.png binary\n' });
  expect([countCalls(), fork.read('.git/info/attributes'), fork.tree()]).toEqual([30, '*.png binary\n', tree]);
});

test('after a squash-merged upgrade git keeps no file for itself, because its older base would conflict', () => {
  const { fork, upstream } = createFork({
    base: manyFiles({}),
    ours: manyFiles({ 1: 'ours' }),
    theirs: manyFiles({ 9: 'first' }),
  });
  fork.git('merge', '--squash', 'upstream/main');
  fork.git('commit', '--no-edit');
  upstream.commit(manyFiles({ 9: 'second' }));
  fork.git('pull', '--no-edit', 'upstream', 'main');
  expect([fork.read('f7'), fork.status()]).toEqual([lines(9, { 1: 'ours', 9: 'second' }, 'file7'), '']);
});

test('where no hook runs, the driver still obeys, and `resolve` finishes the commit', () => {
  const { fork } = createFork(simple);
  const merge = fork.tryGit('-c', 'core.hooksPath=/nonexistent', 'merge', 'upstream/main');
  expect(merge.stderr).toContain('hooks do not run');
  expect(fork.forkline('doctor', '--json').json.problems).toMatchObject([
    { code: 'rules-not-applied', fix: 'forkline resolve' },
  ]);
  expect(fork.forkline('resolve').status).toBe(0);
  expect([...read(fork), fork.status()]).toEqual([...merged, '']);
});
