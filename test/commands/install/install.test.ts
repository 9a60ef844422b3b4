import { chmodSync, cpSync, readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TOOLS } from '../../support/package-managers.js';
import {
  addOrigin,
  createFork,
  createRepository,
  createSandbox,
  executable,
  lines,
  PROJECT,
} from '../../support/sandbox.js';

const setup = {
  base: { kept: 'base\n', app: lines(9) },
  ours: { app: lines(9, { 1: 'billing()' }) },
  theirs: { kept: 'theirs\n', app: lines(9, { 9: 'theirs' }) },
  manifest: { rules: { kept: 'keep-ours' }, mustPreserve: ['billing('] },
};

const logging = (log, name) => `echo "${name} $1 $(cat)" >>"${log}"\n`;
const problems = (fork) => fork.forkline('doctor', '--json').json.problems.map(({ code }) => code);

/** forkline's hooks work: a merge obeys a rule that no driver sees, and pre-push stops a loss. */
function expectGuarded(fork) {
  fork.git('merge', 'upstream/main');
  expect(fork.read('kept')).toBe('base\n');
  fork.git('push', '-q');
  fork.commit({ app: 'lost\n' });
  expect(fork.tryGit('push').stderr).toContain('push refused');
}

function expectPushLogged(sandbox, origin) {
  expect(sandbox.read('log')).toMatch(
    new RegExp(`^pre-push origin refs/heads/main ${origin.head('main')} refs/heads/main \\w{40}$`, 'm'),
  );
}

test('a fresh clone gets the remote and the hooks from `install`, which can be repeated', () => {
  const { sandbox, fork, upstream } = createFork({ ...setup, install: false });
  addOrigin(sandbox, fork);
  sandbox.git('clone', '-q', 'origin.git', 'clone');
  const clone = sandbox.at('clone');
  expect(problems(clone)).toEqual(['no-upstream', 'driver-missing', 'launchers-missing', 'hooks-missing']);
  clone.forkline('install');
  const config = clone.read('.git/config');
  clone.forkline('install');
  expect([clone.read('.git/config'), clone.status(), clone.git('remote', 'get-url', 'upstream')]).toEqual([
    config,
    '',
    upstream.dir,
  ]);
  clone.git('fetch', '-q', 'upstream');
  expect(problems(clone)).toEqual([]);
  expectGuarded(clone);
});

test('existing hooks keep running, with their name, neighbours and input; uninstall restores all', () => {
  const { sandbox, fork } = createFork({ ...setup, install: false });
  const origin = addOrigin(sandbox, fork);
  const hook = executable('#!/bin/sh\n. "$(dirname "$0")/shared.sh"\n');
  fork.write({
    '.git/hooks/pre-push': hook,
    '.git/hooks/post-merge': hook,
    '.git/hooks/shared.sh': logging(sandbox.path('log'), '$(basename "$0")'),
  });
  const snapshot = () => [
    fork.read('.git/config'),
    readdirSync(fork.path('.git/hooks')).map((name) => [name, fork.read(`.git/hooks/${name}`)]),
  ];
  const before = snapshot();
  fork.forkline('install');
  fork.forkline('install');
  expectGuarded(fork);
  expect(sandbox.read('log')).toContain('post-merge 0');
  expectPushLogged(sandbox, origin);
  fork.forkline('uninstall');
  expect(snapshot()).toEqual(before);
  expect(fork.exists('.git/hooks.before-forkline')).toBe(false);
});

test('an existing hook can still refuse', () => {
  const { fork } = createFork({ ...setup, install: false });
  fork.write({ '.git/hooks/pre-commit': executable(`#!${process.execPath}\nprocess.exit(1)\n`) }).forkline('install');
  expect(fork.tryGit('commit', '--allow-empty', '-m', 'No').status).toBe(1);
});

test('husky and forkline both run, also after husky has rewritten its folder', () => {
  const { sandbox, fork } = createFork({ ...setup, install: false });
  const origin = addOrigin(sandbox, fork);
  const husky = () => fork.run(process.execPath, [join(TOOLS, 'husky/bin.js')]);
  const script = `${logging(sandbox.path('log'), 'pre-push')}exit 0\n`;
  husky();
  fork.commit({ '.husky/pre-push': script });
  expect(fork.forkline('install', '--json').json.changedFiles).toContain('.husky/pre-push');
  fork.commit();
  husky();
  expect([problems(fork), fork.git('config', 'core.hooksPath')]).toEqual([[], '.husky/_']);
  expectGuarded(fork);
  expectPushLogged(sandbox, origin);

  fork.git('worktree', 'add', '-q', '../linked');
  expect(problems(sandbox.at('linked'))).toEqual(['husky-missing']);
  fork.forkline('uninstall');
  expect([readdirSync(fork.path('.husky')), fork.read('.husky/pre-push')]).toEqual([['_', 'pre-push'], script]);
});

test('lefthook and forkline both run, whichever was installed last', () => {
  const { sandbox, fork: plain } = createFork({ ...setup, install: false });
  const lefthook = join(TOOLS, '.bin/lefthook');
  const fork = plain.with({ LEFTHOOK_BIN: lefthook });
  addOrigin(sandbox, fork);
  fork.commit({
    'lefthook.yml': `pre-push:\n  commands:\n    log:\n      run: echo lefthook >>${sandbox.path('log')}\n`,
  });
  for (let round = 0; round < 2; round++) {
    expect(fork.run(lefthook, ['install']).status).toBe(0);
    expect(problems(fork)).toContain('hooks-missing');
    fork.forkline('install');
  }
  fork.run(lefthook, ['install']);
  expectGuarded(fork);
  expect(sandbox.read('log')).toBe('lefthook\n');
});

test('a global hooks folder keeps running, is never written to, and other repositories are unaffected', () => {
  const { sandbox, fork } = createFork({ ...setup, install: false });
  const origin = addOrigin(sandbox, fork);
  const hook = (name) => executable(`#!/bin/sh\n${logging(sandbox.path('log'), name)}`);
  sandbox.write({ 'home/my hooks/pre-push': hook('pre-push'), 'home/my hooks/commit-msg': hook('commit-msg') });
  sandbox.git('config', '--global', 'core.hooksPath', '~/my hooks');
  const before = [fork.read('.git/config'), sandbox.read('home/.gitconfig')];
  fork.forkline('install');
  fork.forkline('install');
  expect(problems(fork)).toEqual([]);
  expectGuarded(fork);
  expectPushLogged(sandbox, origin);
  expect(sandbox.read('log')).toContain('commit-msg');
  expect(readdirSync(sandbox.path('home/my hooks'))).toEqual(['commit-msg', 'pre-push']);
  fork.forkline('uninstall');
  expect([fork.read('.git/config'), sandbox.read('home/.gitconfig')]).toEqual(before);
});

test("a project's own hooks folder keeps running, and its setting comes back", () => {
  const { sandbox, fork } = createFork({ ...setup, install: false });
  const origin = addOrigin(sandbox, fork);
  fork.commit({ '.githooks/pre-push': executable(`#!/bin/sh\n${logging(sandbox.path('log'), 'pre-push')}`) });
  fork.git('config', 'core.hooksPath', '.githooks');
  fork.forkline('install');
  fork.forkline('install');
  expect(fork.status()).toBe('');
  expectGuarded(fork);
  expectPushLogged(sandbox, origin);
  fork.forkline('uninstall');
  expect(fork.git('config', 'core.hooksPath')).toBe('.githooks');
});

test.for(['before', 'after'])('Git LFS, set up %s forkline, still uploads', (order, { skip }) => {
  const { sandbox, fork } = createFork({ ...setup, install: order === 'after' });
  if (!process.env.CI && fork.tryGit('lfs', 'version').status !== 0) skip();
  const origin = addOrigin(sandbox, fork);
  fork.tryGit('lfs', 'install', '--local');
  if (order === 'before') fork.forkline('install');
  fork.commit({ '.gitattributes': '*.bin filter=lfs diff=lfs merge=lfs -text\n', 'big.bin': 'large\n' });
  expectGuarded(fork);
  expect(readdirSync(origin.path('lfs/objects'))).toHaveLength(1);
});

/** A PATH with git and the POSIX tools, as a GUI client has it. */
function withoutNode(sandbox, fork) {
  sandbox.write({ 'bin/.keep': '' });
  for (const tool of 'git sh cat cp rm mv mkdir mktemp grep sed tr wc cmp'.split(' ')) {
    symlinkSync(sandbox.run('sh', ['-c', `command -v ${tool}`]).stdout.trim(), sandbox.path(`bin/${tool}`));
  }
  return fork.with({ PATH: sandbox.path('bin') });
}

function override(fork, assignments) {
  fork.write({ '.git/forkline/bin/settings': fork.read('.git/forkline/bin/settings') + assignments });
}

test('node is found without PATH, also after it was upgraded', () => {
  const { sandbox, fork } = createFork(setup);
  addOrigin(sandbox, fork);
  const gui = withoutNode(sandbox, fork);
  gui.git('merge', 'upstream/main');
  expect(fork.read('kept')).toBe('base\n');
  fork.git('reset', '-q', '--hard', 'HEAD^');

  override(fork, 'forkline_node=/gone/node\nforkline_node_places=\n');
  sandbox.write({
    'home/.nvm/versions/node/v22.1.0/bin/node': executable(`#!/bin/sh\nexec "${process.execPath}" "$@"\n`),
  });
  expectGuarded(gui);
});

test.each([
  ['node', 'forkline_node=/gone/node\nforkline_node_places=\n', 'cannot find node'],
  ['the package', 'forkline_cli=/gone/cli.js\n', 'moved or removed'],
])('without %s, git merges alone with a warning, and pre-push blocks', (_, assignments, warning) => {
  const { sandbox, fork } = createFork({ ...setup, theirs: { app: lines(9, { 1: 'theirs', 9: 'theirs' }) } });
  addOrigin(sandbox, fork);
  override(fork, assignments);
  const gui = withoutNode(sandbox, fork);
  expect(gui.tryGit('merge', 'upstream/main').stderr).toContain(warning);
  expect(fork.read('app')).toMatch(/^<{7} HEAD\nbilling\(\)\n={7}\ntheirs\n>{7} upstream\/main\n[\s\S]*theirs\n$/);
  gui.commit({ app: 'billing()\n' });
  const push = gui.tryGit('push');
  expect([push.status, push.stderr]).toEqual([1, expect.stringContaining('could not check')]);
});

test('with the launchers deleted, a conflict still has its markers', () => {
  const { fork } = createFork({ ...setup, theirs: { app: lines(9, { 1: 'theirs' }) } });
  rmSync(fork.path('.git/forkline'), { recursive: true });
  expect(fork.tryGit('merge', 'upstream/main').stderr).toContain('driver is missing');
  expect(fork.read('app')).toMatch(/billing\(\)\n={7}\ntheirs/);
});

test('without a repository, `install` leaves a note and succeeds', () => {
  const sandbox = createSandbox();
  const { status, stdout } = sandbox.forkline('install');
  expect([status, stdout]).toEqual([0, expect.stringContaining('Nothing was installed')]);
  expect(sandbox.with({ PATH: '' }).forkline('install').status).toBe(0);
  expect(createRepository(sandbox, 'empty').forkline('install', '--json').json.status).toBe('installed');
});

test('installed as a dependency of another project, it leaves that project alone', () => {
  const project = createRepository(createSandbox(), 'project', { 'node_modules/fork/package.json': {} });
  expect(project.at('node_modules/fork').forkline('install', '--json').json.status).toBe('skipped');
});

test('the worktree that `install` ran in, with its copy of the package, can be deleted', () => {
  const { sandbox, fork } = createFork({
    ...setup,
    ours: { ...setup.ours, '.gitignore': 'node_modules\n' },
    install: false,
  });
  addOrigin(sandbox, fork);
  fork.git('worktree', 'add', '-q', '../linked');
  const linked = sandbox.at('linked');
  for (const checkout of [fork, linked]) {
    for (const part of ['package.json', 'dist', 'drivers', 'hooks'])
      cpSync(join(PROJECT, part), checkout.path(`node_modules/forkline/${part}`), { recursive: true });
  }
  expect(linked.run(process.execPath, ['node_modules/forkline/dist/cli.js', 'install']).status).toBe(0);
  fork.git('worktree', 'remove', '--force', linked.dir);
  expectGuarded(fork);
});

test('the repository can be moved', () => {
  const { sandbox, fork } = createFork(setup);
  addOrigin(sandbox, fork);
  renameSync(fork.dir, sandbox.path('moved'));
  expectGuarded(sandbox.at('moved'));
});

test('doctor names each silent fault, and `install` mends those it can', () => {
  const { fork } = createFork(setup);
  fork.git('config', '--unset', 'merge.default');
  chmodSync(fork.path('.git/hooks/post-merge'), 0o644);
  fork.git('remote', 'rename', 'upstream', 'template');
  fork.commit({ 'forkline.json': { upstream: { remote: 'template', branch: 'main' } }, '.forklinerc': '{}' });
  fork.git('config', 'pull.rebase', 'true');
  const doctor = fork.with({ FORKLINE: '0' }).forkline('doctor', '--json');
  expect(doctor.status).toBe(1);
  expect(doctor.json.problems.map(({ code }) => code)).toEqual([
    'turned-off',
    'pull-rebases',
    'manifest-shadowed',
    'driver-unused',
    'upstream-changed',
    'hooks-missing',
  ]);
  fork.forkline('install');
  expect(problems(fork)).toEqual(['pull-rebases', 'manifest-shadowed']);
});

test('doctor notices attributes that keep every file from the driver', () => {
  const { fork } = createFork(setup);
  expect(problems(fork.write({ '.gitattributes': 'kept merge=text\n' }))).toEqual([]);
  expect(problems(fork.write({ '.gitattributes': '* merge=text\n' }))).toEqual(['driver-bypassed']);
});

test('what a person wrote into a launcher outlives `install` and `uninstall`', () => {
  const { fork } = createFork(setup);
  const [appended, edited] = ['.git/hooks/pre-commit', '.git/hooks/post-merge'];
  fork.write({
    [appended]: executable(`${fork.read(appended)}exit 1 # mine\n`),
    [edited]: executable(fork.read(edited).replace('\n', '\n# mine\n')),
  });
  expect(fork.forkline('install', '--json').json.notices).toMatchObject([{ code: 'launcher-replaced' }]);
  expect(fork.tryGit('commit', '--allow-empty', '-m', 'No').status).toBe(1);
  fork.forkline('uninstall');
  const left = readdirSync(fork.path('.git/hooks'));
  expect(left.map((name) => fork.read(`.git/hooks/${name}`).includes('# mine'))).toEqual([true, true]);
});

test("a husky folder beside the checkout is not taken for the project's own", () => {
  const { sandbox, fork } = createFork({ ...setup, install: false });
  sandbox.write({ 'fork-hooks/.husky/pre-push': executable('#!/bin/sh\n') });
  fork.git('config', 'core.hooksPath', sandbox.path('fork-hooks/.husky'));
  expect(fork.forkline('install', '--json').json).toMatchObject({ hooks: 'shared', changedFiles: [] });
});

test("the user's own default driver is left in place", () => {
  const { fork } = createFork({ ...setup, install: false });
  fork.git('config', 'merge.default', 'union');
  fork.forkline('install');
  fork.git('merge', 'upstream/main');
  expect([fork.git('config', 'merge.default'), fork.read('kept')]).toEqual(['union', 'base\n']);
});
