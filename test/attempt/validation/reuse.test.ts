import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { abort, promote, resume, upgrade } from '../../../src/index.js';
import { runCommand } from '../../../src/system/process/run-command.js';
import { createManagerEnv, LOCKFILE_OF, packTarball, startRegistry } from '../../support/package-managers.js';
import { createFork } from '../../support/sandbox.js';
import { startInTerminal } from '../../support/terminal.js';
import { createCleanFork } from '../../support/upgrade-scenarios.js';

/** Runs a library function, and adds what it said as progress. */
async function follow(command, fork, options = {}) {
  const lines = [];
  const result = await command({ cwd: fork.dir, env: fork.env, progress: (line) => lines.push(line), ...options });
  return { ...result, said: lines.join('\n') };
}

const declare = (more = {}) => ({
  'package.json': {
    name: 'app',
    private: true,
    workspaces: ['packages/*'],
    dependencies: { ...more, member: '1.0.0', native: '1.0.0' },
  },
});

/** A workspace that the user has installed, with a package that its install script has built. */
async function createInstalledFork(manager, check) {
  const registry = await startRegistry();
  onTestFinished(() => registry.close());
  const scripts = { postinstall: 'echo > built; echo ran >> "$HOME/scripts"' };
  registry.publish(
    { name: 'native', version: '1.0.0', scripts, bin: { native: 'index.js' }, optionalDependencies: { aix: '1.0.0' } },
    { name: 'native', version: '2.0.0' },
    { name: 'aix', version: '1.0.0', os: ['aix'] },
    { name: 'added', version: '1.0.0', scripts },
  );
  const base = {
    ...declare(),
    'packages/member/package.json': { name: 'member', version: '1.0.0', dependencies: { native: '2.0.0' } },
    'packages/member/word': 'old\n',
    'pnpm-workspace.yaml': 'packages:\n  - packages/*\nlinkWorkspacePackages: true\ndangerouslyAllowAllBuilds: true\n',
    '.yarnrc.yml': 'enableScripts: true\n',
    '.gitignore': 'node_modules\n.yarn\n',
  };
  const made = createFork({ base, manifest: { checks: [check] }, install: false });
  const fork = made.fork.with(createManagerEnv(manager, made.sandbox.path('home'), registry.url));
  const program = { pnpm12: 'pnpm', berry: 'yarn' }[manager] ?? manager;
  if (program === 'yarn') fork.write({ [LOCKFILE_OF[manager]]: '' });
  const installed = await runCommand([program, 'install'], { cwd: fork.dir, env: { ...fork.env, CI: undefined } });
  expect(installed.ok, installed.tail).toBe(true);
  fork.commit({}, 'Lock');
  return { ...made, fork };
}

const SEES_MERGE = 'test -e node_modules/native/built && grep new node_modules/member/word';

test('npm: the merge and the baseline start from a copy, and a resume repeats neither', async () => {
  const check = 'test -e node_modules/native/built && ! grep new node_modules/member/word';
  const { sandbox, upstream, fork } = await createInstalledFork('npm', check);
  upstream.commit({ 'packages/member/word': 'new\n' });
  const first = await follow(upgrade, fork);
  expect(first.checks).toMatchObject([{ status: 'failed', before: { ok: true } }]);
  expect(first.said).toMatch(/your checkout in .*failed in .*\| new\n.*as it was\n {2}copied from your checkout in/s);

  const worktree = fork.at(first.worktree).write({ 'packages/member/word': 'newer\n' });
  const second = await follow(resume, fork);
  expect(second.checks).toMatchObject([{ status: 'failed', before: { ok: true, log: first.checks[0].before.log } }]);
  expect(second.said).not.toMatch(/Installing|Running .* as it was/);

  worktree.write({ 'packages/member/word': 'mended\n', 'packages/member/node_modules': null });
  expect((await follow(resume, fork)).verified).toBe(true);
  expect(worktree.read('packages/member/node_modules/native/index.js')).toContain('2.0.0');
  await follow(promote, fork);
  expect([readdirSync(sandbox.dir).sort(), sandbox.read('home/scripts')]).toEqual([
    ['fork', 'home', 'tmp', 'upstream'],
    'ran\n',
  ]);
});

const MANAGERS = process.env.FORKLINE_INSTALLS === 'all' ? ['npm', 'pnpm', 'pnpm12', 'yarn', 'berry'] : ['pnpm12'];

test.each(MANAGERS)('%s brings the copy up to date, keeps what was built, and runs no script', async (manager) => {
  const { sandbox, upstream, fork } = await createInstalledFork(manager, `${SEES_MERGE} && test -e node_modules/added`);
  upstream.commit({ ...declare({ added: '1.0.0' }), 'packages/member/word': 'new\n' });
  const ready = await follow(upgrade, fork);
  expect(ready.said).toContain('copied from your checkout and checked by');
  expect([ready.verified, sandbox.read('home/scripts'), fork.exists('node_modules/added')]).toEqual([
    true,
    'ran\n',
    false,
  ]);
  expect(fork.at(ready.worktree).run('grep', ['-rlF', `${fork.dir}/`, 'node_modules']).stdout).toBe('');
  expect((await follow(resume, fork)).said).not.toMatch(/Installing|Regenerating/);
  expect((await follow(promote, fork)).notices).toMatchObject([{ hints: [expect.stringMatching(/^\w+ install$/)] }]);
});

const lacksComposer = spawnSync('sh', ['-c', 'command -v composer']).status !== 0;

test.skipIf(lacksComposer)(
  "Composer starts from a copy, and maps the merge's classes and not the old ones",
  async () => {
    const lib = { name: 'acme/lib', version: '1.0.0', dist: { type: 'tar', url: 'lib.tar.gz' } };
    const base = {
      'composer.json': {
        repositories: [{ type: 'package', package: lib }, { 'packagist.org': false }],
        require: { 'acme/lib': '1.0.0' },
        autoload: { classmap: ['src'] },
      },
      'lib.tar.gz': packTarball({ name: 'lib', version: '1.0.0' }),
      'src/Old.php': '<?php class Old {}',
      'test.php':
        '<?php require "vendor/autoload.php"; new Fresh; echo Composer\\InstalledVersions::getVersion("acme/lib");',
      '.gitignore': 'vendor\n',
    };
    const theirs = { 'src/Fresh.php': '<?php class Fresh {}' };
    const made = createFork({ base, theirs, manifest: { checks: ['php test.php'] }, install: false });
    const fork = made.fork.with({ COMPOSER_ALLOW_SUPERUSER: '1', COMPOSER_NO_AUDIT: '1' });
    const installed = await runCommand(['composer', 'install'], { cwd: fork.dir, env: fork.env });
    expect(installed.ok, installed.tail).toBe(true);
    fork.commit({}, 'Lock');
    const { said, verified } = await follow(upgrade, fork);
    expect([said, verified]).toEqual([
      expect.stringContaining('copied from your checkout and checked by composer'),
      true,
    ]);
  },
);

test('a baseline is kept until its commit, its files or a cause outside the code changes', async () => {
  const fail = (name) => `echo "${name}.ts(1,1): error TS2307: Cannot find it."`;
  const check = `test -e "$HOME/database" || { ${fail('read')}; ${fail('write')}; exit 1; }; test -e old.txt || { ${fail('write')}; exit 1; }`;
  const { sandbox, fork } = createCleanFork({ manifest: { checks: [check], copy: ['.env'] } });
  const run = async (command, folder = fork) => {
    const { said, checks } = await follow(command, folder);
    return [checks[0].status, /Running .* as it was/.test(said) ? 'ran' : 'kept'];
  };
  expect(await run(upgrade)).toEqual(['already-failing', 'ran']);
  await follow(abort, fork);
  expect(await run(upgrade)).toEqual(['already-failing', 'kept']);
  // The old baseline would excuse the error in write.ts, which the merge has really caused.
  sandbox.write({ 'home/database': '' });
  expect(await run(resume)).toEqual(['failed', 'ran']);
  fork.write({ '.env': 'KEY=1\n' });
  expect(await run(resume)).toEqual(['failed', 'ran']);
  expect(await run(resume, fork.with({ FORKLINE_FRESH: '1' }))).toEqual(['failed', 'ran']);
  fork.commit({ 'old.txt': null });
  expect(await run(resume)).toEqual(['already-failing', 'ran']);
});

test('a kept baseline that named no failure excuses only the failure that the merge had at the time', async () => {
  const check = 'test -e "$HOME/database" || { echo "no database for $PWD, process $$"; exit 1; }; ls old.txt';
  const { sandbox, fork } = createCleanFork({ manifest: { checks: [check] } });
  expect((await follow(upgrade, fork)).status).toBe('ready');
  expect((await follow(resume, fork)).said).not.toMatch(/Running .* as it was/);
  sandbox.write({ 'home/database': '' });
  expect(await follow(resume, fork)).toMatchObject({ status: 'failed', checks: [{ before: { ok: true } }] });
});

test('a baseline that timed out is run again once the merge fails in time', async () => {
  const run = 'test -e old.txt || exit 1; test -e "$HOME/idle" || sleep 60';
  const { sandbox, fork } = createCleanFork({ manifest: { checks: [{ run, timeout: 1 }] } });
  expect((await follow(upgrade, fork)).checks).toMatchObject([{ before: { timedOut: true } }]);
  sandbox.write({ 'home/idle': '' });
  expect(await follow(resume, fork)).toMatchObject({ status: 'failed', checks: [{ before: { ok: true } }] });
});

test("a terminal shows a check's time and latest line while it runs, and erases them", async () => {
  const checks = [{ name: 'build', run: 'echo compiling; until test -e "$HOME/seen"; do sleep 0.1; done' }];
  const { sandbox, fork } = createCleanFork({ manifest: { checks } });
  const terminal = startInTerminal(fork, 'upgrade');
  await terminal.waitFor(' s  compiling');
  sandbox.write({ 'home/seen': '' });
  await terminal.waitFor('\x1b[K  build passed in');
  expect(await terminal.exit).toBe(0);
});
