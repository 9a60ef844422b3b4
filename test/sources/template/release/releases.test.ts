import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { Header, create as pack } from 'tar';
import { expect, test } from 'vitest';
import { importRelease } from '../../../../src/sources/template/release/import-release.js';
import { readTarball } from '../../../../src/sources/template/release/read-tarball.js';
import { openRepository } from '../../../../src/system/git/repository.js';
import { createRepository, createSandbox, executable, lines, link } from '../../../support/sandbox.js';
import {
  cloneAfresh,
  MY_APP,
  squashSince,
  starterFiles,
  succeed,
  upgradeAndPromote,
} from '../../../support/templates.js';

function publish(sandbox, version, changes = {}) {
  const name = `starter-${version}`;
  sandbox.at(name).write({ ...starterFiles(), 'package.json': { name: 'acme-starter', version }, ...changes });
  pack({ sync: true, gzip: true, cwd: sandbox.dir, file: sandbox.path(`${name}.tgz`) }, [name]);
  return `../${name}`;
}

function createFromRelease() {
  const sandbox = createSandbox();
  const project = createRepository(sandbox, 'project').write(starterFiles(MY_APP));
  project.commit({ 'src/app.txt': lines(12, { 1: 'ours' }, 'app') });
  const result = succeed(project, 'init', '--from-dir', `${publish(sandbox, '1.0.0')}.tgz`);
  expect(result).toMatchObject({ remote: null, transforms: { rename: { to: 'my-app' } } });
  project.commit();
  return { sandbox, project };
}

test('the base release survives a fresh clone, a squash merge and a shallow clone', () => {
  const { sandbox, project } = createFromRelease();
  const second = cloneAfresh(sandbox, project, 'second');
  const before = second.head();
  expect(second.forkline('doctor').output).not.toContain('no remote');
  expect(succeed(second, 'diff', '--ours').files.map(({ path }) => path)).toContain('src/app.txt');
  upgradeAndPromote(second, '--from-dir', publish(sandbox, '1.1.0', { 'src/app.txt': lines(12, { 5: 'two' }, 'app') }));
  second.write({ 'src/app.txt': lines(12, { 1: 'ours', 5: 'ours too' }, 'app') }).git('add', '-A');
  squashSince(second, before);

  const third = cloneAfresh(sandbox, second, 'third', '--depth=1');
  const release = publish(sandbox, '1.2.0', { 'src/app.txt': lines(12, { 5: 'two', 9: 'AcmeStarter' }, 'app') });
  upgradeAndPromote(third, '--from-dir', `${release}.tgz`);
  expect(third.read('src/app.txt')).toBe(lines(12, { 1: 'ours', 5: 'ours too', 9: 'MyApp' }, 'app'));
  expect(succeed(third, 'upgrade', '--from-dir', release).status).toBe('up-to-date');
  const older = third.forkline('upgrade', '--from-dir', '../starter-1.0.0', '--json');
  expect(older.json.error.code).toBe('target-older-than-base');
});

test('without the pack, gc spares the release here, and another clone asks for it', () => {
  const { sandbox, project } = createFromRelease();
  project.commit({ '.forkline/release.pack': null });
  project.git('gc', '-q', '--prune=now');
  const args = ['upgrade', '--dry-run', '--from-dir', publish(sandbox, '1.1.0')];
  const { base } = succeed(project, ...args);
  const clone = cloneAfresh(sandbox, project, 'clone');
  expect(clone.forkline(...args, '--json').json.error.code).toBe('release-missing');
  expect(succeed(clone, ...args, '--base', '../starter-1.0.0').base).toBe(base);
});

async function openProject() {
  const sandbox = createSandbox();
  const project = createRepository(sandbox, 'project', { 'a.txt': 'a\n' });
  const repo = await openRepository(project.dir, project.env);
  return { sandbox, project, read: (name) => importRelease(repo, sandbox.path(name), project.head()) };
}

test('a folder and its tarball give one commit, with modes and links, and without ignored files', async () => {
  const { sandbox, project, read } = await openProject();
  const extras = { 'run.sh': executable('run\n'), up: link('../project'), 'é $(x).txt': 'odd\n' };
  publish(sandbox, '1.0.0', { ...extras, '.gitignore': '.env\n', '.env': 'secret\n', 'node_modules/a.js': 'a\n' });
  const { commit } = await read('starter-1.0.0.tgz');
  expect((await read('starter-1.0.0')).commit).toBe(commit);
  const tree = project.tree(commit);
  expect(Object.keys(tree).sort()).toEqual(Object.keys({ ...starterFiles(), ...extras, '.gitignore': '' }).sort());
  expect([tree['run.sh'].slice(0, 6), tree.up.slice(0, 6)]).toEqual(['100755', '120000']);
  expect(project.status()).toBe('');
});

function toTar(entries) {
  const blocks = entries.map((entry) => {
    const block = Buffer.alloc(512);
    new Header({ type: 'File', size: 0, mode: 0o644, mtime: new Date(0), ...entry }).encode(block);
    return block;
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

test('a tarball whose entries leave it, or a file that is no tarball, is refused', async () => {
  const { sandbox, read } = await openProject();
  const outside = sandbox.at('outside').write({ '.keep': '' });
  const releases = [
    toTar([{ path: '../outside/a' }]),
    toTar([{ path: outside.path('a') }]),
    toTar([{ path: 'up', type: 'SymbolicLink', linkpath: outside.dir }, { path: 'up/a' }]),
    toTar([{ path: 'a', type: 'Link', linkpath: '../outside/.keep' }]),
    toTar([{ path: '.git/config' }]),
    Buffer.from('PK\x03\x04 a zip file'),
    Buffer.of(),
  ];
  for (const release of releases) {
    sandbox.write({ 'release.tar': release });
    await expect(read('release.tar')).rejects.toMatchObject({ code: 'bad-release' });
  }
  expect(readdirSync(outside.dir)).toEqual(['.keep']);
});

test('a damaged tarball is refused, or read as it was packed', async () => {
  const sandbox = createSandbox();
  publish(sandbox, '1.0.0');
  const whole = readFileSync(sandbox.path('starter-1.0.0.tgz'));
  const files = await readTarball(sandbox.path('starter-1.0.0.tgz'));
  const property = fc.asyncProperty(fc.nat(whole.length - 1), fc.boolean(), async (at, cut) => {
    sandbox.write({ damaged: cut ? whole.subarray(0, at) : Buffer.from(whole).fill(~whole[at], at, at + 1) });
    const result = await readTarball(sandbox.path('damaged')).catch((error) => error.code);
    expect(result).toEqual(typeof result === 'string' ? 'bad-release' : files);
  });
  await fc.assert(property, { seed: 4 });
});
