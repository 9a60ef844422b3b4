import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { doctor } from '../../../src/index.js';
import { createManagerEnv } from '../../support/package-managers.js';
import { addOrigin, createFork, executable, PROJECT } from '../../support/sandbox.js';

const setup = {
  base: { kept: 'base\n' },
  ours: { app: 'billing()\n', '.gitignore': '.yarn\n.pnp.*\n' },
  theirs: { kept: 'theirs\n' },
  manifest: { rules: { kept: 'keep-ours' }, mustPreserve: ['billing('] },
};
const SETTINGS = '.git/forkline/bin/settings';

test("doctor runs the launchers, and none of the user's own hooks", async () => {
  const { sandbox, fork } = createFork({ ...setup, install: false });
  const touch = `touch ${sandbox.path('ran')}\n`;
  fork.write({ '.git/hooks/pre-push': executable(`#!/bin/sh\n${touch}`) }).forkline('install');
  fork.write({ '.git/hooks/pre-push': executable(fork.read('.git/hooks/pre-push') + touch) });
  const diagnose = async () => (await doctor({ cwd: fork.dir, env: fork.env })).problems;
  expect([await diagnose(), sandbox.exists('ran')]).toEqual([[], false]);

  const settings = fork.read(SETTINGS);
  sandbox.write({ 'cli.js': "require('./lost-chunk.js');\n" });
  fork.write({ [SETTINGS]: `${settings}forkline_cli=${sandbox.path('cli.js')}\n` });
  expect(await diagnose()).toMatchObject([{ code: 'hooks-fail', message: expect.stringContaining('lost-chunk.js') }]);

  fork.write({ [SETTINGS]: settings, '.git/forkline/bin/git-alone.sh': 'exit 0\n' });
  expect(await diagnose()).toMatchObject([{ code: 'launchers-differ' }, { code: 'driver-fails' }]);
});

test("under Yarn Plug'n'Play the hooks work, also after the package's version changes", () => {
  const { sandbox, fork } = createFork({ ...setup, install: false });
  addOrigin(sandbox, fork);
  // These commands load none of the package's dependencies, so no registry is needed.
  const { name, type, bin, exports } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
  for (const part of ['dist', 'drivers', 'hooks'])
    cpSync(join(PROJECT, part), sandbox.path(`package/${part}`), { recursive: true });
  const withYarn = fork.with({
    ...createManagerEnv('berry', sandbox.path('home')),
    YARN_NODE_LINKER: 'pnp',
    YARN_ENABLE_GLOBAL_CACHE: 'false',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  });
  const yarn = (...args) => withYarn.run('yarn', args);
  const addVersion = (version) => {
    sandbox.write({ 'package/package.json': { name, type, bin, exports, version } });
    sandbox.run('tar', ['-czf', `${version}.tgz`, 'package']);
    fork.write({ 'package.json': { devDependencies: { forkline: `file:../${version}.tgz` } }, 'yarn.lock': '' });
    expect(yarn('install').status).toBe(0);
    fork.commit();
  };
  addVersion('1.0.0');
  expect(yarn('forkline', 'install').status).toBe(0);
  expect(yarn('forkline', 'doctor', '--json').json.problems).toEqual([]);

  addVersion('1.0.1');
  fork.git('merge', 'upstream/main');
  expect(fork.read('kept')).toBe('base\n');
  fork.git('push', '-q');
  fork.commit({ app: 'lost\n' });
  expect(fork.tryGit('push').stderr).toContain('push refused');
});
