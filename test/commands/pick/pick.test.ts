import { expect, test } from 'vitest';
import { pick } from '../../../src/commands/pick/pick.js';
import { skip } from '../../../src/commands/skip/skip.js';
import { resume } from '../../../src/commands/upgrade/finish.js';
import { upgrade } from '../../../src/commands/upgrade/upgrade.js';
import { createCopy, createPlainFork, listCodes, readState, take } from '../../support/feature-projects.js';
import { lines } from '../../support/sandbox.js';

test.each([
  ['a fork', createPlainFork],
  ['a template copy', createCopy],
])('%s picks single changes, and the full upgrade then has no conflict', async (_, create) => {
  const { fork, upstream } = create({ base: { 'app.txt': lines(20) }, manifest: { checks: ['test -f new.txt'] } });
  const start = fork.commit({ 'app.txt': lines(20, { 1: 'ours' }) });
  upstream.commit({ 'app.txt': lines(20, { 5: 'earlier' }) }, 'Earlier (#1)');
  const wanted = upstream.commit(
    { 'app.txt': lines(20, { 5: 'earlier', 10: 'wanted' }), 'new.txt': 'one\n' },
    'Wanted (#2)',
  );
  upstream.commit({ 'other.txt': 'other\n' }, 'Other (#3)');
  upstream.commit({ 'app.txt': lines(20, { 5: 'earlier', 10: 'later' }), 'new.txt': 'two\n' }, 'Later (#4)');

  expect(fork.forkline('pick', '2', '--dry-run', '--json').json.status).toBe('planned');
  expect(fork.head()).toBe(start);
  expect((await take(fork, pick, { ids: ['3', '#2'] })).verified).toBe(true);
  expect(fork.git('log', '--format=%s', `${start}..`)).toBe('Pick 3: Other\nPick 2: Wanted');
  expect(fork.git('log', '-1', '--format=%b', 'HEAD^')).toContain(wanted);
  expect([fork.read('app.txt'), fork.read('new.txt')]).toEqual([lines(20, { 1: 'ours', 10: 'wanted' }), 'one\n']);
  const states = fork.forkline('features', '--json').json.features.map(({ state }) => state);
  expect(states).toEqual(['available', 'picked', 'picked', 'available']);
  expect(fork.forkline('pick', '2').stdout).toContain('it was picked before');

  await take(fork, upgrade);
  expect([fork.read('app.txt'), fork.read('new.txt')]).toEqual([
    lines(20, { 1: 'ours', 5: 'earlier', 10: 'later' }),
    'two\n',
  ]);
  expect(readState(fork).picks).toBeUndefined();
});

test('a reverted pick comes with the next upgrade, whether its record went with it or stayed', async () => {
  const { fork, upstream } = createPlainFork({ base: { 'app.txt': lines(20) } });
  upstream.commit({ 'app.txt': lines(20, { 5: 'one' }), 'one.txt': 'one\n' }, 'One (#1)');
  upstream.commit({ 'two.txt': 'two\n' }, 'Two (#2)');
  upstream.commit({ 'three.txt': 'three\n' }, 'Three (#3)');
  await take(fork, pick, { ids: ['1', '2', '3'] });
  const first = fork.head('HEAD~2');
  fork.git('revert', '--no-edit', 'HEAD');
  fork.tryGit('revert', '--no-commit', first);
  fork.git('checkout', 'HEAD', '--', '.forkline/state.json');
  fork.commit({}, 'Revert the first pick');
  expect(readState(fork).picks.map(({ id }) => id)).toEqual(['1', '2']);
  expect(fork.exists('one.txt')).toBe(false);

  expect(listCodes(await take(fork, upgrade))).toContain('pick-undone');
  expect(fork.git('diff', '--name-only', 'upstream/main', 'HEAD')).toBe('.forkline/state.json\nforkline.json');
});

test('what the user changed in a picked feature survives the upgrade', async () => {
  const { fork, upstream } = createPlainFork({ base: { 'app.txt': lines(9) } });
  upstream.commit({ 'app.txt': lines(9, { 5: 'new' }), 'a.txt': lines(9), 'demo.txt': 'demo\n' }, 'One (#1)');
  await take(fork, pick, { ids: ['1'] });
  fork.commit({ 'a.txt': lines(9, { 2: 'mine' }), 'demo.txt': null });
  await take(fork, upgrade);
  expect([fork.read('a.txt'), fork.exists('demo.txt')]).toEqual([lines(9, { 2: 'mine' }), false]);
});

test.each([
  ["upstream's line", 'first, then second', []],
  ['a line of their own', 'only second', ['app.txt']],
])(
  'a pick that conflicts is resolved with %s, and the earlier change is never lost unseen',
  async (_, resolved, conflicts) => {
    const { fork, upstream } = createPlainFork({ base: { 'app.txt': lines(9) } });
    upstream.commit({ 'app.txt': lines(9, { 1: 'top', 5: 'first' }) }, 'First (#1)');
    upstream.commit({ 'app.txt': lines(9, { 1: 'top', 5: 'first, then second' }) }, 'Second (#2)');
    upstream.commit({ 'app.txt': lines(9, { 1: 'top', 5: 'third' }) }, 'Third (#3)');
    const { status, json } = fork.forkline('pick', '2', '--json');
    expect([status, json.conflicts]).toEqual([1, ['app.txt']]);
    expect(json.notices[0].message).toContain('1 (First)');
    fork.at(json.worktree).write({ 'app.txt': lines(9, { 5: resolved }) });
    await take(fork, resume);
    const plan = fork.forkline('upgrade', '--dry-run', '--json').json;
    expect(plan.conflicts).toEqual(conflicts);
    expect(fork.git('cat-file', 'blob', plan.files[0].result.oid)).toMatch(/^top\n.*third/s);
  },
);

test('a pick follows files that were moved, or moved and rewritten, and puts new files in the moved folder', async () => {
  const names = ['plain', 'heavy', 'traced', 'gone'];
  const version = (changes) =>
    Object.fromEntries(names.map((name) => [`${name}/${name}.txt`, lines(12, changes, name)]));
  const rewrite = (name, changes = {}) => lines(4, changes, name) + lines(30, {}, `own ${name}`);
  const { fork, upstream } = createCopy({ base: { ...version({}), 'stays/a.txt': 'a\n' } });
  fork.git('mv', 'traced/traced.txt', 'stays/renamed.txt');
  fork.commit({
    plain: null,
    heavy: null,
    gone: null,
    'src/plain/plain.txt': lines(12, {}, 'plain'),
    'src/big/heavy.txt': rewrite('heavy'),
  });
  fork.commit({ 'stays/renamed.txt': rewrite('traced') });
  const added = { 'plain/deep/new.txt': 'new\n', 'heavy/new.txt': 'newer\n', 'stays/b.txt': 'b\n' };
  upstream.commit({ ...version({ 1: 'fixed' }), ...added }, 'Fix (#1)');

  await take(fork, pick, { ids: ['1'] });
  expect(Object.keys(fork.tree())).toEqual([
    'forkline.json',
    'src/big/heavy.txt',
    'src/big/new.txt',
    'src/plain/deep/new.txt',
    'src/plain/plain.txt',
    'stays/a.txt',
    'stays/b.txt',
    'stays/renamed.txt',
  ]);
  expect(fork.read('src/plain/plain.txt')).toBe(lines(12, { 1: 'fixed' }, 'plain'));
  expect(fork.read('src/big/heavy.txt')).toBe(rewrite('heavy', { 1: 'fixed' }));
  expect(fork.read('stays/renamed.txt')).toBe(rewrite('traced', { 1: 'fixed' }));
  const picked = fork.tree();
  await take(fork, upgrade);
  expect(fork.tree()).toEqual(picked);
});

test('a pick finds a file that upstream renamed earlier, obeys the rules, and leaves nothing behind for the upgrade', async () => {
  const { fork, upstream } = createPlainFork({
    base: { 'old.txt': lines(9), 'brand.txt': 'brand\n' },
    manifest: { rules: { 'brand.txt': 'keep-ours' } },
  });
  upstream.commit({ 'old.txt': null, 'new.txt': lines(9), 'extra.txt': 'one\n' }, 'Rename (#1)');
  upstream.commit({ 'new.txt': lines(9, { 5: 'fixed' }), 'extra.txt': 'two\n', 'brand.txt': 'theirs\n' }, 'Fix (#2)');
  const { notices } = await take(fork, pick, { ids: ['2'] });
  expect(notices.find(({ code }) => code === 'pick-lacks-files').message).toMatch(/extra\.txt.*1 \(Rename\)/);
  expect(Object.keys(fork.tree())).toEqual(['brand.txt', 'forkline.json', 'old.txt']);
  expect([fork.read('old.txt'), fork.read('brand.txt')]).toEqual([lines(9, { 5: 'fixed' }), 'brand\n']);
  await take(fork, pick, { ids: ['1'] });
  await take(fork, upgrade);
  expect([fork.read('new.txt'), fork.read('extra.txt')]).toEqual([lines(9, { 5: 'fixed' }), 'two\n']);
});

test('under accept-upstream a pick undoes no later change, and brings no skipped one', async () => {
  const { fork, upstream } = createPlainFork({
    base: { 'a.txt': lines(9), 'b.txt': lines(9), 'c.txt': lines(9) },
    ours: { 'c.txt': 'mine\n' },
    manifest: { rules: { '*.txt': 'accept-upstream' } },
  });
  upstream.commit({ 'b.txt': lines(9, { 1: 'ads' }) }, 'Ads (#1)');
  const second = { 'a.txt': lines(9, { 5: 'two' }), 'b.txt': lines(9, { 1: 'ads', 5: 'two' }), 'c.txt': 'two\n' };
  upstream.commit(second, 'Two (#2)');
  upstream.commit(
    { 'a.txt': lines(9, { 5: 'two', 9: 'three' }), 'b.txt': lines(9, { 1: 'ads', 5: 'two', 9: 'three' }) },
    'Three (#3)',
  );
  await skip({ cwd: fork.dir, env: fork.env, ids: ['1'] });
  await take(fork, pick, { ids: ['3'] });
  await take(fork, pick, { ids: ['2'] });
  const both = lines(9, { 5: 'two', 9: 'three' });
  expect(['a.txt', 'b.txt', 'c.txt'].map((file) => fork.read(file))).toEqual([both, both, 'two\n']);

  await take(fork, upgrade);
  await take(fork, pick, { ids: ['1'] });
  expect(fork.read('b.txt')).toBe(upstream.read('b.txt'));
});

test('a pick names the earlier features that bring the files, exports and packages it imports', async () => {
  const { fork, upstream } = createPlainFork({
    base: {
      'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
      'package.json': { dependencies: {} },
      'src/lib/index.ts': "export * from './text';\n",
      'src/lib/text.ts': 'export const trim = 1;\n',
    },
    manifest: { install: false },
  });
  upstream.commit({ 'src/toast.ts': 'export const toast = 1;\n' }, 'Toasts (#1)');
  upstream.commit({ 'src/lib/text.ts': 'export const trim = 1;\nexport const slug = 2;\n' }, 'Slugs (#2)');
  upstream.commit({ 'package.json': { dependencies: { charts: '1' } } }, 'Charts (#3)');
  upstream.commit({ 'app/Models/Team.php': '<?php\n' }, 'Teams (#4)');
  upstream.commit({ 'unrelated.txt': 'x\n' }, 'Unrelated (#5)');
  const page = "import './toast.js';\nimport { slug, trim } from '@/lib';\nimport 'charts/pie';\nimport 'node:fs';\n";
  upstream.commit({ 'src/page.ts': page, 'app/Page.php': '<?php\nuse App\\Models\\Team;\n' }, 'Page (#6)');

  const refused = fork.forkline('pick', '6');
  expect(refused.status).toBe(1);
  expect(refused.stdout).toContain('src/page.ts imports slug from "@/lib", which comes with 2');
  expect(refused.stdout).toContain('forkline pick 1 2 3 4 6\n');
  expect(listCodes(fork.forkline('pick', '6', '--alone', '--dry-run', '--json').json)).toEqual(['pick-needs-feature']);
  expect(listCodes(await take(fork, pick, { ids: ['1', '2', '3', '4', '6'] }))).toEqual([]);
});

test('a pick arrives renamed, and a pull request is taken whole', async () => {
  const { fork, upstream } = createCopy({
    base: { 'acme-starter.txt': 'AcmeStarter\n' },
    copy: { 'my-app.txt': 'MyApp\n' },
    manifest: { transforms: { rename: { from: 'acme-starter', to: 'my-app' } } },
  });
  upstream.git('switch', '-qc', 'topic');
  upstream.commit({ 'acme-starter.txt': 'AcmeStarter\nACME_STARTER\n' });
  upstream.commit({ 'acme_starter.py': 'acmeStarter\n' });
  upstream.git('switch', '-q', 'main');
  upstream.commit({ 'meanwhile.txt': 'x\n' });
  upstream.git('merge', 'topic', '-m', 'Merge pull request #7 from acme/topic\n\nTopic');
  upstream.commit({ 'acme_starter.py': 'acmeStarter()\n' });
  await take(fork, pick, { ids: ['7'] });
  expect(Object.keys(fork.tree())).toEqual(['forkline.json', 'my-app.txt', 'my_app.py']);
  expect(fork.read('my-app.txt')).toBe('MyApp\nMY_APP\n');
  await take(fork, upgrade);
  expect(fork.read('my_app.py')).toBe('myApp()\n');
});

test('a pick that loses a mustPreserve pattern fails; a missing or unknown id is refused', () => {
  const { fork, upstream } = createPlainFork({
    base: { 'a.txt': 'billing\n' },
    manifest: { mustPreserve: ['billing'] },
  });
  upstream.commit({ 'a.txt': 'none\n' }, 'Remove it (#1)');
  expect(fork.forkline('pick', '--json')).toMatchObject({ status: 2, json: { error: { code: 'usage' } } });
  expect(fork.forkline('pick', '1', '9', '--json').json.error.code).toBe('unknown-feature');
  expect(fork.forkline('pick', '1', '--json')).toMatchObject({ status: 1, json: { status: 'failed' } });
});

test('pick --undo takes an earlier pick out again, with the file that it deleted', async () => {
  const { fork, upstream } = createPlainFork({ base: { 'old.txt': 'old\n' } });
  upstream.commit({ 'old.txt': 'edited before it went\n' }, 'Edit (#1)');
  upstream.commit({ 'old.txt': null, 'two.txt': 'two\n' }, 'Two (#2)');
  upstream.commit({ 'three.txt': 'three\n' }, 'Three (#3)');
  await take(fork, pick, { ids: ['2', '3'] });
  expect(fork.exists('old.txt')).toBe(false);
  const { files } = await take(fork, pick, { ids: ['2'], undo: true });
  expect(files.at(-1).reason).toBe('the removal deleted it');
  expect(Object.keys(fork.tree())).toEqual(['forkline.json', 'old.txt', 'three.txt']);
  expect([fork.read('old.txt'), readState(fork).picks.map(({ id }) => id)]).toEqual(['old\n', ['3']]);
  expect(fork.forkline('pick', '--undo', '2', '--json').json.error.code).toBe('not-picked');
});
