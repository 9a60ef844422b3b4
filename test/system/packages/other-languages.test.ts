// Poetry, Bundler and Composer as Debian ships them. Every package comes from a folder or a file.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installProject } from '../../../src/system/packages/install.js';
import { isolateEnv } from '../../../src/system/packages/isolate.js';
import { readLockedVersions } from '../../../src/system/packages/locked-versions.js';
import { regenerateLockfile } from '../../../src/system/packages/regenerate.js';
import { writeFiles } from '../../support/package-managers.js';

const lacks = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0;

function createProject(manager, lockfile) {
  const home = mkdtempSync(join(tmpdir(), 'forkline-packages-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  const root = join(home, 'app');
  const env = { PATH: process.env.PATH, HOME: home, PIP_NO_INDEX: '1', COMPOSER_ALLOW_SUPERUSER: '1' };
  const options = { root, lockfile, env, logFile: join(home, 'log') };
  const read = (path) => readFileSync(join(root, path), 'utf8');
  return {
    home,
    root,
    env,
    read,
    write: (files) => writeFiles(root, files),
    run: (script, given = env) =>
      execFileSync('sh', ['-c', script], { cwd: root, env: given, encoding: 'utf8', stdio: 'pipe' }),
    install: () => installProject({ ...options, folder: '.', manager }),
    regenerate: () => regenerateLockfile(options),
    pins: () =>
      Array.from(readLockedVersions(manager, read(lockfile)), ([name, versions]) => `${name} ${[...versions]}`),
  };
}

test.skipIf(lacks('poetry'))('Poetry leaves the active virtual environment alone', async () => {
  const { home, root, env, write, run, install, regenerate } = createProject('poetry', 'poetry.lock');
  const declare = (dependency) =>
    write({
      'pyproject.toml': `[tool.poetry]\nname="app"\nversion="1"\ndescription=""\nauthors=[]\n[tool.poetry.dependencies]\npython="^3.8"\n${dependency}\n`,
    });
  declare('');
  write({
    'poetry.lock': 'package = []\n[metadata]\nlock-version = "2.0"\npython-versions = "^3.8"\ncontent-hash = "old"\n',
    'wheel/lib.py': 'print(__file__)',
    'wheel/lib-1.0.dist-info/METADATA': 'Metadata-Version: 2.1\nName: lib\nVersion: 1.0\n',
    'wheel/lib-1.0.dist-info/WHEEL': 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
    'wheel/lib-1.0.dist-info/RECORD': '',
  });
  run('python3 -m venv --without-pip ../mine && cd wheel && python3 -m zipfile -c ../lib-1.0-py3-none-any.whl *');
  Object.assign(env, { VIRTUAL_ENV: join(home, 'mine'), PATH: `${home}/mine/bin:${env.PATH}` });
  const mine = readdirSync(join(home, 'mine'), { recursive: true });

  declare('lib={path="lib-1.0-py3-none-any.whl"}');
  expect(await install()).toMatchObject({ ok: false, reason: expect.stringContaining('poetry.lock') });
  expect(await regenerate()).toMatchObject({ ok: true, changed: true });
  expect(await install()).toEqual({ ok: true });
  expect(run('python -m lib', isolateEnv('poetry', root, env))).toContain('app/.venv/');
  expect(readdirSync(join(home, 'mine'), { recursive: true })).toEqual(mine);
});

test.skipIf(lacks('bundle'))(
  "Bundler regenerates under frozen settings, and leaves the user's gems alone",
  async () => {
    const { home, root, env, write, read, run, install, regenerate, pins } = createProject('bundler', 'Gemfile.lock');
    env.GEM_HOME = join(home, 'gems');
    const frozen = '---\nBUNDLE_FROZEN: "true"\n';
    write({
      Gemfile: `source "file://${root}/source"\n`,
      'source/lib/coin.rb': 'puts __FILE__',
      'source/coin.gemspec':
        'Gem::Specification.new("coin", "1.0") { |s| s.summary = s.author = "a"; s.files = ["lib/coin.rb"] }',
    });
    run(
      'cd source && mkdir gems && gem build coin.gemspec -o gems/coin-1.0.gem && gem generate_index && cd .. && bundle lock',
    );
    write({ Gemfile: `${read('Gemfile')}gem "coin"\n`, '.bundle/config': frozen });

    expect(await install()).toMatchObject({ ok: false });
    expect(await regenerate()).toMatchObject({ ok: true, changed: true });
    expect(await install()).toEqual({ ok: true });
    expect([pins(), read('.bundle/config'), existsSync(env.GEM_HOME)]).toEqual([['coin 1.0'], frozen, false]);
    expect(run(`bundle exec ruby -e 'require "coin"'`, isolateEnv('bundler', root, env))).toContain(
      'app/.forkline-gems/',
    );
  },
);

test.skipIf(lacks('composer'))('Composer moves only the pins that stand in the way', async () => {
  const { write, run, install, regenerate, pins } = createProject('composer', 'composer.lock');
  const release = (name, version, require = {}) => ({ name: `shop/${name}`, version, require, type: 'metapackage' });
  const releases = [
    ...['core', 'pinned', 'dropped'].map((name) => release(name, '1.0.0')),
    release('addon', '1.0.0', { 'shop/core': '^1' }),
  ];
  const declare = (more) =>
    write({
      'composer.json': {
        repositories: [{ type: 'package', package: releases }, { 'packagist.org': false }],
        require: { 'shop/pinned': '^1', 'shop/addon': '^1', ...more },
      },
    });
  declare({ 'shop/core': '^1', 'shop/dropped': '^1' });
  run('composer update --no-install --no-audit');

  releases.push(release('core', '2.0.0'), release('pinned', '1.1.0'), release('addon', '1.1.0', { 'shop/core': '^2' }));
  declare({ 'shop/core': '^2' });
  expect(await install()).toMatchObject({ ok: false });
  expect(await regenerate()).toMatchObject({ ok: true, changed: true });
  expect(pins()).toEqual(['shop/addon 1.1.0', 'shop/core 2.0.0', 'shop/pinned 1.0.0']);
  expect(await install()).toEqual({ ok: true });
});
