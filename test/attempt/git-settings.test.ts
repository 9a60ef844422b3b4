import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { abort, init, pick, planUpgrade, promote, rollback, upgrade } from '../../src/index.js';
import { listOursAttributeKeys } from '../../src/project/ours-attributes.js';
import { openProject } from '../../src/project/project.js';
import { openRepository } from '../../src/system/git/repository.js';
import { findOperation } from '../../src/system/git/status.js';
import { createRepository, createSandbox, type Folder, lines } from '../support/sandbox.js';
import { codesOf, createCleanFork, expectNoAttemptLeft, expectUpgraded } from '../support/upgrade-scenarios.js';

const at = (folder: Folder, options = {}) => ({ cwd: folder.dir, env: folder.env, ...options });

test('merge.verifySignatures refuses what git would, before any check runs', async () => {
  const { sandbox, upstream, fork } = createCleanFork({ manifest: { checks: ['touch "$HOME/ran"'] } });
  const expectRefused = async (why) => {
    await expect(upgrade(at(fork))).rejects.toMatchObject({
      code: 'bad-signature',
      message: expect.stringContaining(why),
    });
    expect(fork.tryGit('merge', 'upstream/main').status).not.toBe(0);
  };
  fork.git('config', 'merge.verifySignatures', 'true');
  await expectRefused('is not signed');
  expect(codesOf(await planUpgrade(at(fork)))).toContain('bad-signature');

  sandbox.write({ signers: '' }).run('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', 'key']);
  upstream.git('-c', 'gpg.format=ssh', 'commit', '-q', '--allow-empty', `-S${sandbox.path('key')}`, '-m', 'Signed');
  fork.git('config', 'gpg.ssh.allowedSignersFile', sandbox.path('signers'));
  await expectRefused('you do not trust');
  expectNoAttemptLeft(fork);
  expect(sandbox.exists('home/ran')).toBe(false);

  sandbox.write({ signers: `test@example.com ${sandbox.read('key.pub')}` });
  expect((await upgrade(at(fork))).status).toBe('ready');
});

test('a merge=ours attribute is named where it does not protect, and a rule is offered', async () => {
  const { fork } = createCleanFork({
    base: { 'brand/a.svg': 'a\n', 'brand/deep/b.svg': 'b\n', 'docs/a': 'a\n', 'docs/b': 'b\n' },
    ours: {
      '.gitattributes': 'app.txt merge=ours\ndocs/* merge=ours\ndocs/b -merge\n',
      'brand/.gitattributes': '*.svg merge=ours\n',
    },
  });
  const noticeOf = ({ notices }) => notices.find(({ code }) => code === 'ours-attribute');
  expect(noticeOf(await planUpgrade(at(fork))).message).toContain('app.txt');
  fork.git('config', 'merge.ours.driver', 'true');
  expect(noticeOf(await planUpgrade(at(fork)))).toBeUndefined();
  expect(await listOursAttributeKeys((await openProject(at(fork))).project)).toEqual([
    'brand/**/*.svg',
    'app.txt',
    'docs/a',
  ]);
  expect(noticeOf(await init(at(fork))).hints[0]).toContain('"app.txt": "keep-ours"');
});

test.skipIf(spawnSync('git-crypt', ['--version']).error)('git-crypt works in the temporary worktree', async () => {
  const { fork } = createCleanFork({ manifest: { checks: ['grep -q plain deploy.secret'] } });
  fork.run('git-crypt', ['init']);
  fork.commit({ '.gitattributes': '*.secret filter=git-crypt\n', 'deploy.secret': 'plain\n' });
  expect((await upgrade(at(fork))).checks).toMatchObject([{ status: 'passed' }]);
  await promote(at(fork));
  expectUpgraded(fork);
  expect(fork.git('show', 'HEAD:deploy.secret')).not.toContain('plain');
  expect(fork.run('find', ['.git', '-name', 'default']).stdout).toBe('.git/git-crypt/keys/default\n');
});

test('a filter that fails in a second worktree points to --in-place', async () => {
  const { fork } = createCleanFork({ ours: { '.gitattributes': 'other.txt filter=keyed\n' } });
  fork.write({ '.git/key': 'key' });
  for (const way of ['smudge', 'clean']) fork.git('config', `filter.keyed.${way}`, 'test -f .git/key && cat');
  fork.git('config', 'filter.keyed.required', 'true');
  await expect(upgrade(at(fork))).rejects.toMatchObject({ hints: [expect.stringContaining('--in-place')] });
  await abort(at(fork));
  expect((await upgrade(at(fork, { inPlace: true }))).status).toBe('ready');
});

test.each([['--sparse-index'], ['--no-cone']])(
  'a sparse checkout (%s) is validated whole, and stays sparse',
  async (mode) => {
    const { fork } = createCleanFork({
      base: { 'web/a': 'a\n', 'api/package.json': '{}\n' },
      theirs: { 'api/new': 'new\n' },
      manifest: { install: false, checks: ['test -f api/package.json && test -f api/new'] },
    });
    fork.git('sparse-checkout', 'set', mode, ...(mode === '--no-cone' ? ['/*', '!/api'] : ['web']));
    await expect(upgrade(at(fork, { inPlace: true }))).rejects.toMatchObject({ code: 'sparse-checkout' });
    expect((await upgrade(at(fork))).checks).toMatchObject([{ status: 'passed' }]);
    await promote(at(fork));
    expectUpgraded(fork);
    expect(fork.exists('api')).toBe(false);
  },
);

test('a partial clone fetches new files in batches', async () => {
  const sandbox = createSandbox();
  const upstream = createRepository(sandbox, 'upstream', { 'a.txt': lines(9) });
  upstream.git('config', 'uploadpack.allowFilter', 'true');
  sandbox.git('clone', '-q', '--filter=blob:none', '-o', 'upstream', `file://${upstream.dir}`, 'fork');
  const fork = sandbox.at('fork');
  fork.commit({ 'a.txt': lines(9, { 1: 'ours' }) });
  upstream.commit(
    Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`new/${i}.js`, `export const a = ${i};\n`])),
  );
  expect((await upgrade(at(fork.with({ GIT_TRACE: sandbox.path('trace') })))).status).toBe('ready');
  expect(sandbox.read('trace').match(/built-in: git fetch /g).length).toBeLessThan(5);
});

const hasReftable = spawnSync('git', ['init', '-h'], { encoding: 'utf8' }).stdout.includes('ref-format');

test.for(['files', 'reftable'])(
  'with %s, a cherry-pick or revert that has stopped is noticed',
  async (format, { skip }) => {
    if (format === 'reftable' && !hasReftable) skip();
    const flags = hasReftable ? [`--ref-format=${format}`] : [];
    const folder = createRepository(createSandbox(), 'repo', { a: '0\n' }, ...flags);
    const [one, two] = ['1', '2', '3'].map((text) => folder.commit({ a: `${text}\n` }));
    const repo = await openRepository(folder.dir, folder.env);
    for (const operation of ['cherry-pick', 'revert']) {
      folder.tryGit(operation, one);
      expect(findOperation(repo)).toBe(operation);
      folder.git(operation, '--abort');
    }
    expect(findOperation(repo)).toBeUndefined();
    folder.tryGit('cherry-pick', one, two);
    folder.commit({ a: 'resolved\n' });
    expect(findOperation(repo)).toBe('cherry-pick');
  },
);

test("the manifest words and signs off forkline's commits", async () => {
  const { upstream, fork } = createCleanFork({ manifest: { commit: { message: 'chore: {subject}', signOff: true } } });
  const ids = [upstream.head().slice(0, 7)];
  for (const undo of [false, true]) {
    await pick(at(fork, { ids, undo }));
    await promote(at(fork));
    expect(fork.exists('new.txt')).toBe(!undo);
  }
  const signOff = 'Signed-off-by: Test <test@example.com>';
  await upgrade(at(fork));
  await promote(at(fork));
  expect(fork.git('log', '-1', '--format=%B')).toBe(
    `chore: merge upstream/main\n\nUpstream-Commit: ${upstream.head()}\n${signOff}\n`,
  );
  fork.commit();
  await rollback(at(fork));
  expect(fork.git('log', '-1', '--format=%s|%(trailers)')).toBe(`chore: roll back "Merge upstream/main"|${signOff}\n`);
});
