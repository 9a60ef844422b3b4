import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { findManifests, parseManifest } from '../../../src/project/manifest/load.js';
import { MANIFEST_FILES } from '../../../src/project/manifest/own-files.js';
import { searchDisk } from '../../../src/project/manifest/search-disk.js';
import { readWorkFile } from '../../../src/system/files/work-tree.js';
import { createFork, createSandbox, link } from '../../support/sandbox.js';

const json = '{ "mustPreserve": ["é"] }';
const yaml = 'mustPreserve: [é]\n';
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

async function search(files) {
  const sandbox = createSandbox();
  sandbox.write({ 'forkline.json': '{}', 'elsewhere/forklinerc': '{}', 'project/README.md': '' });
  const project = sandbox.at('project');
  project.write(files);
  const found = await searchDisk(project.dir, MANIFEST_FILES);
  // The reader of commits must choose the same file, and see the same bytes.
  expect(found).toEqual((await findManifests(async (path) => readWorkFile(project.dir, path)))[0]);
  return found;
}

test.each([
  ['.config/forklinerc', json],
  ['.config/forklinerc', yaml],
  ['.config/forklinerc.json', `\ufeff// note\r\n${json}`],
  ['.config/forklinerc.yaml', utf16(yaml)],
  ['.config/forklinerc.yml', utf16(yaml).swap16()],
  ['package.json', utf16(`{ "forkline": ${json}, }`)],
])('%s is found and read', async (file, content) => {
  expect(await parseManifest(await search({ [file]: content }))).toEqual({ mustPreserve: ['é'] });
});

test.each([
  ['the folder above is not searched', {}, undefined],
  ['.config comes last', { 'MERGE_MANIFEST.json': '{}', '.config/forklinerc': json }, 'MERGE_MANIFEST.json'],
  ['a blank manifest is not passed over', { 'forkline.json': ' \n', '.forklinerc': json }, 'forkline.json'],
  ['a blank package.json is', { 'package.json': '', '.config/forklinerc': json }, '.config/forklinerc'],
  ['so is a broken one', { 'package.json': '{', '.config/forklinerc': json }, '.config/forklinerc'],
  ['so is a folder', { 'forkline.json/a': '', '.forklinerc': json }, '.forklinerc'],
  ['a link is not followed', { 'forkline.json': link('../forkline.json'), '.forklinerc': json }, 'forkline.json'],
  ['nor is a linked folder', { '.config': link('../elsewhere') }, undefined],
])('%s', async (_, files, expected) => {
  expect((await search(files))?.file).toBe(expected);
});

test('nothing in the project is executed, and upstream cannot add a manifest in .config', () => {
  const script = "process.getBuiltinModule('fs').writeFileSync(process.env.EXECUTED, '');";
  const names = ['.config/config', '.config/forklinerc', '.forklinerc', 'forkline.config'];
  const scripts = names.flatMap((name) => ['js', 'cjs', 'mjs', 'ts'].map((type) => [`${name}.${type}`, script]));
  const { sandbox, fork } = createFork({
    base: {
      ...Object.fromEntries(scripts),
      'package.json': { cosmiconfig: { searchPlaces: ['forkline.config.cjs'] } },
    },
    ours: { '.config/forklinerc.yaml': 'mustPreserve: [searchPlaces]\n' },
    theirs: { '.config/forklinerc': '{}' },
    manifest: null,
    install: false,
  });
  const watched = fork.with({ EXECUTED: sandbox.path('executed') });
  expect(watched.forkline('install').status).toBe(0);
  watched.git('merge', '--no-edit', 'upstream/main');
  expect(fork.exists('.config/forklinerc')).toBe(false);
  expect(JSON.parse(watched.forkline('check', '--json').stdout)).toMatchObject({ ok: true, patterns: 1 });
  fork.write({ 'forkline.json': { $import: 'forkline.config.cjs' } });
  expect(watched.forkline('check').stderr).toContain('unknown key "$import"');
  expect(sandbox.exists('executed')).toBe(false);

  // The trap is real: cosmiconfig's usual entry runs the script.
  const usual = `require(${JSON.stringify(createRequire(import.meta.url).resolve('cosmiconfig'))}).cosmiconfig('forkline')`;
  fork.write({ 'package.json': {} });
  watched.run(process.execPath, ['-e', usual]);
  expect(sandbox.exists('executed')).toBe(true);
});
