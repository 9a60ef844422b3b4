import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkOnDisk } from '../../src/isomorphic/check-on-disk.js';
import { addOrigin, createFork, link } from '../support/sandbox.js';

const FILE = 'tools/fork.yaml';
const RULES = 'rules:\n  brand.txt: keep-ours\n  tools/**: accept-upstream\nmustPreserve: [billingTab]\n';
const setup = {
  base: { 'brand.txt': 'plain\n', 'app.js': 'start();\n', 'news.txt': 'old\n', [FILE]: '{}\n' },
  ours: { 'app.js': 'start();\nbillingTab();\n', [FILE]: RULES },
  theirs: { 'brand.txt': 'theirs\n', 'news.txt': 'new\n', [FILE]: 'rules: {}\n' },
  manifest: null,
  install: false,
};

function expectRulesObeyed(fork) {
  expect([fork.read('brand.txt'), fork.read('news.txt'), fork.read(FILE)]).toEqual(['plain\n', 'new\n', RULES]);
}

test('an attempt obeys the committed file, keeps upstream out of it, and remembers it', () => {
  const { fork } = createFork({
    ...setup,
    ours: { ...setup.ours, 'news.txt': 'ours\n', 'forkline.json': { mustPreserve: ['found nowhere'] } },
  });
  fork.write({ [FILE]: '{}\n' });
  const started = fork.at('tools').forkline('upgrade', '--config', 'fork.yaml', '--allow-dirty', '--json');
  const { conflicts, worktree } = JSON.parse(started.stdout);
  expect(conflicts).toEqual(['news.txt']);
  fork.git('checkout', '--', FILE);
  fork.git('-C', worktree, 'checkout', '--theirs', 'news.txt');
  fork.git('-C', worktree, 'add', 'news.txt');

  // forkline.json would fail each of these.
  expect(fork.at('tools').forkline('upgrade', '--resume')).toMatchObject({ status: 0 });
  expect(fork.forkline('upgrade', '--promote')).toMatchObject({ status: 0 });
  expectRulesObeyed(fork);
  fork.commit({ 'later.txt': 'later\n' });
  expect(fork.forkline('rollback')).toMatchObject({ status: 0 });
  expect(fork.read('news.txt')).toBe('ours\n');
});

test('after `install --config` the hooks and commands obey it, until `uninstall`', async () => {
  const { sandbox, fork } = createFork(setup);
  addOrigin(sandbox, fork);
  expect(fork.forkline('install', '--config', FILE).status).toBe(0);
  expect(fork.forkline('install').status).toBe(0);
  expect(fork.forkline('doctor').stdout).toContain(FILE);
  fork.git('merge', '--no-edit', 'upstream/main');
  expectRulesObeyed(fork);

  // The manifest's own text must not count as the pattern.
  fork.commit({ 'app.js': 'start();\n' });
  expect(fork.forkline('check').stdout).toContain('billingTab');
  expect(fork.forkline('check', '--ref', 'HEAD').stdout).toContain('billingTab');
  expect((await checkOnDisk(fork.dir, 'HEAD')).violations).toHaveLength(1);
  expect(fork.tryGit('push', 'origin', 'main').stderr).toContain('billingTab');

  expect(fork.forkline('ci', 'init', '--from', 'https://example.com/forkline.git#v1').status).toBe(0);
  expect(fork.read('.github/workflows/forkline.yml').match(/ci run .* --config tools\/fork.yaml/g)).toHaveLength(2);
  fork.forkline('uninstall');
  expect(JSON.parse(fork.forkline('check', '--json').stdout).patterns).toBe(0);
});

test('a file outside the repository is read from disk, but a link into it is not', () => {
  const { sandbox, fork } = createFork(setup);
  sandbox.write({ 'outside.json': { rules: { 'news.txt': 'keep-ours' }, mustPreserve: ['a', 'start'] } });
  symlinkSync(fork.path('tools'), sandbox.path('shortcut'));
  fork.write({ [FILE]: '{}\n' });
  const countPatterns = (file) =>
    JSON.parse(fork.forkline('check', '--ref', 'HEAD', '--config', file, '--json').stdout).patterns;
  expect(countPatterns('../outside.json')).toBe(2);
  expect(countPatterns('../shortcut/fork.yaml')).toBe(1);

  fork.git('checkout', '--', FILE);
  fork.forkline('install', '--config', '../outside.json');
  expect(JSON.parse(fork.forkline('doctor', '--json').stdout)).toMatchObject({ config: sandbox.path('outside.json') });
  sandbox.write({ 'outside.json': { rules: { 'news.txt': 'keep-ours', [FILE]: 'keep-ours' } } });
  fork.git('merge', '--no-edit', 'upstream/main');
  expect([fork.read('news.txt'), fork.read('brand.txt')]).toEqual(['old\n', 'theirs\n']);
});

test('a missing or bad file is an error, and so is one that only upstream has', () => {
  const { sandbox, fork } = createFork({
    ...setup,
    ours: { ...setup.ours, 'bad.json': '{ "rulez": {} }', away: link('..') },
    theirs: { 'planted.json': {} },
  });
  sandbox.write({ 'outside.json': {} });
  fork.git('merge', '--no-commit', 'upstream/main');
  for (const [command, file, problem] of [
    ['install', 'nothing.json', /nothing.json was not found/],
    ['install', 'bad.json', /unknown key "rulez"/],
    ['check', '../nothing.json', /nothing.json was not found/],
    ['check', 'away/outside.json', /was not found/],
    ['check', 'app.js', /never executed/],
    ['check', 'tools', /is a folder/],
    ['status', 'planted.json', /planted.json was not found in commit/],
  ]) {
    const result = fork.forkline(command, '--config', file);
    expect(result.status).not.toBe(0);
    expect(result.stderr).toMatch(problem);
  }
  expect(fork.exists('.git/forkline/manifest-path')).toBe(false);
});
