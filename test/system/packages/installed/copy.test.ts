import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { copyInstalled } from '../../../../src/system/packages/installed/copy.js';
import { fingerprintInputs, fingerprintResult } from '../../../../src/system/packages/installed/fingerprint.js';

const HOUR = 3600;
const PACKAGES = {
  'node_modules/lib': { version: '1.0.0', integrity: 'sha512-lib' },
  'node_modules/tool': { version: '1.0.0', dev: true },
  'node_modules/member': { link: true, resolved: 'packages/member' },
  'packages/member': { version: '1.0.0' },
  'packages/member/node_modules/lib': { version: '2.0.0' },
};
const lock = (more = {}) => ({ 'package-lock.json': { packages: { '': {}, ...PACKAGES, ...more } } });
const TRACKED = { 'package.json': { workspaces: ['packages/*'] }, 'packages/member/package.json': {}, ...lock() };

/** `age` is in seconds. A string that starts with `->` makes a link. */
function write(root, files, age = 0) {
  for (const [path, content] of Object.entries(files)) {
    const file = join(root, path);
    fs.rmSync(file, { recursive: true, force: true });
    if (content === null) continue;
    fs.mkdirSync(dirname(file), { recursive: true });
    const text = typeof content === 'string' ? content : JSON.stringify(content, null, 2);
    if (text.startsWith('->')) fs.symlinkSync(text.slice(2), file);
    else fs.writeFileSync(file, text);
    const time = Date.now() / 1000 - age;
    for (let each = file; each !== root; each = dirname(each)) fs.lutimesSync(each, time, time);
  }
}

/** A checkout whose packages were unpacked three hours ago, and whose record is an hour old. */
function createCheckouts() {
  const dir = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'forkline-copy-')));
  onTestFinished(() => fs.rmSync(dir, { recursive: true }));
  const [user, root, staging] = ['fork', 'fork-worktree', 'staging'].map((name) => join(dir, name));
  for (const checkout of [user, root]) write(checkout, TRACKED);
  const installed = {
    'node_modules/lib/package.json': {},
    'node_modules/lib/index.js': 'lib',
    'node_modules/lib/dist/node_modules/.shipped': '',
    'node_modules/tool/package.json': { scripts: { install: 'build' } },
    'node_modules/member': `->${user}/packages/member`,
    'node_modules/.bin/lib': `export NODE_PATH="${user}/node_modules/lib:$NODE_PATH"`,
    'packages/member/node_modules/lib/package.json': {},
  };
  write(user, installed, 3 * HOUR);
  write(user, { 'node_modules/tool/build/tool.node': 'native' }, 2 * HOUR);
  write(user, { 'node_modules/.package-lock.json': { packages: PACKAGES } }, HOUR);
  const project = { root, folder: '.', manager: 'npm', lockfile: 'package-lock.json', paths: Object.keys(TRACKED) };
  const reasons = [];
  const copy = (more = {}) =>
    copyInstalled(project, {
      sources: [user],
      reserveFolder: () => staging,
      showDetail() {},
      onRefusal: (_source, reason) => reasons.push(reason),
      ...more,
    });
  return { user, root, staging, project, copy, reasons };
}

test('a copy has the packages and their builds, no caches, and nothing that leads back', async () => {
  const { user, root, copy } = createCheckouts();
  const foreign = ['node_modules/.vite/deps', 'node_modules/.prisma/client', 'packages/member/node_modules/.cache/a'];
  write(user, Object.fromEntries(foreign.map((path) => [path, 'stale'])));
  const made = await copy();
  expect([made.isComplete, fs.existsSync(join(root, 'node_modules'))]).toEqual([true, false]);
  made.moveIn();

  const kept = ['tool/build/tool.node', 'lib/dist/node_modules/.shipped', 'member/node_modules/lib/package.json'];
  expect(kept.filter((path) => !fs.existsSync(join(root, 'node_modules', path)))).toEqual([]);
  expect(foreign.filter((path) => fs.existsSync(join(root, dirname(path))))).toEqual([]);
  expect(fs.realpathSync(join(root, 'node_modules/member'))).toBe(join(root, 'packages/member'));
  expect(fs.readFileSync(join(root, 'node_modules/.bin/lib'), 'utf8')).toContain(`"${root}/node_modules/lib:`);
  fs.appendFileSync(join(root, 'node_modules/lib/index.js'), ' changed by a check');
  expect(fs.readFileSync(join(user, 'node_modules/lib/index.js'), 'utf8')).toBe('lib');

  made.moveOut();
  expect(fs.readdirSync(root).concat(fs.readdirSync(join(root, 'packages/member')))).not.toContain('node_modules');
});

const { 'node_modules/tool': _, ...WITHOUT_DEV } = PACKAGES;

test.each([
  [
    'an install without dev dependencies',
    { 'node_modules/.package-lock.json': { packages: WITHOUT_DEV } },
    0,
    'record',
  ],
  ['a lockfile pulled since', lock({ 'node_modules/lib': { version: '1.0.0', integrity: 'sha512-new' } }), 0, 'record'],
  ['a deleted package', { 'node_modules/lib': null }, 0, 'record'],
  ['a deleted file', { 'node_modules/lib/index.js': null }, 0, 'node_modules/lib was changed'],
  ['a broken record', { 'node_modules/.package-lock.json': '{' }, 0, 'record'],
  ['an edit', { 'node_modules/tool/index.js': 'edited' }, 0, 'was changed'],
  ['an edit before the last install', { 'node_modules/lib/index.js': 'edited' }, 2 * HOUR, 'lib/index.js was changed'],
  ['a generated package', { 'node_modules/@app/client/index.js': '' }, 3 * HOUR, '@app/client is not in the lockfile'],
  ['a package linked in', { 'node_modules/lib': '->../packages/member' }, 3 * HOUR, 'lib is not in the lockfile'],
  ['a link out', { 'node_modules/member': '->../../global/member' }, 3 * HOUR, 'leads out of the checkout'],
  ['a moved checkout', { 'node_modules/.bin/lib': 'export NODE_PATH="/old/node_modules"' }, 0, 'another folder'],
  ['patches', { 'packages/member/package.json': { scripts: { postinstall: 'patch-package' } } }, 0, 'postinstall'],
])('there is no copy after %s', async (_name, files, age, reason) => {
  const { user, staging, copy, reasons } = createCheckouts();
  write(user, files, age);
  expect([await copy(), reasons, fs.existsSync(staging)]).toEqual([
    undefined,
    [expect.stringContaining(reason)],
    false,
  ]);
});

test('a copy that fails half way is deleted', async () => {
  const { root, staging, copy, reasons } = createCheckouts();
  write(staging, { '1': 'in the way' });
  expect([await copy(), reasons.length]).toEqual([undefined, 1]);
  expect([staging, join(root, 'node_modules')].filter((path) => fs.existsSync(path))).toEqual([]);
});

const optional = (more) => ({ version: '1.0.0', optional: true, ...more });
const wanting = { '': { optionalDependencies: { native: '1' } } };

test.each([
  ['a new package', lock({ 'node_modules/added': { version: '1.0.0' } }), false],
  ['other settings', { '.npmrc': 'bin-links=false' }, false],
  [
    'an optional package for this machine',
    lock({ ...wanting, 'node_modules/native': optional({ os: [process.platform] }) }),
    false,
  ],
  [
    'an optional package for another, and its own dependency',
    lock({
      ...wanting,
      'node_modules/native': optional({ os: [`!${process.platform}`], dependencies: { helper: '1' } }),
      'node_modules/helper': optional({}),
    }),
    true,
  ],
])(
  'when the merge brings %s, npm must run unless the copy has all that it would install',
  async (_name, files, isComplete) => {
    const { root, copy } = createCheckouts();
    write(root, files);
    expect((await copy()).isComplete).toBe(isComplete);
  },
);

test('the fingerprints change with each input and with the result, and with nothing else', async () => {
  const { root, project, copy } = createCheckouts();
  (await copy()).moveIn();
  project.paths.push('patches/lib.diff', 'app.js');
  const env = { HOME: join(root, 'home'), PATH: join(root, 'bin') };
  const describe = () => [fingerprintInputs(project, env), fingerprintResult(project)].join();
  const changes = (files) => {
    const before = describe();
    write(root, files);
    return describe() !== before;
  };
  const inputs = ['packages/member/package.json', 'patches/lib.diff', '.npmrc', '.nvmrc', 'home/.npmrc', 'bin/node'];
  expect(inputs.filter((path) => !changes({ [path]: { changed: true } }))).toEqual([]);
  expect([changes({ 'app.js': 'edit' }), changes({ 'node_modules/.cache/a': '' })]).toEqual([false, false]);
  expect(changes(lock({ 'node_modules/added': {} }))).toBe(true);
  expect(changes({ 'node_modules/lib/index.js': null })).toBe(true);
  expect(changes({ 'packages/member/node_modules': null })).toBe(true);
  expect(fingerprintInputs(project, { ...env, npm_config_omit: 'optional' })).not.toBe(fingerprintInputs(project, env));

  // An install that packs a local folder depends on every file in it.
  write(root, lock({ 'node_modules/packed': { resolved: 'file:packed' } }));
  expect(fingerprintInputs(project, env)).toBeUndefined();
});
