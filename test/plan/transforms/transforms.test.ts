import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stripKeys } from '../../../src/plan/transforms/strip-keys.js';
import { transformTree } from '../../../src/plan/transforms/transform-tree.js';
import { compileTransforms } from '../../../src/plan/transforms/transformer.js';
import { openRepository } from '../../../src/system/git/repository.js';
import { createRepository, createSandbox, executable, link } from '../../support/sandbox.js';

const rename = { from: 'acme-starter', to: 'my-app' };
const renamer = compileTransforms({ rename });

test.each([
  ['acme-starter acmeStarter AcmeStarter', 'my-app myApp MyApp'],
  ['acme_starter ACME_STARTER Acme Starter', 'my_app MY_APP My App'],
  ['useAcmeStarterTheme(ACME_STARTER_URL, "@acme-starter/ui")', 'useMyAppTheme(MY_APP_URL, "@my-app/ui")'],
  ['"a\\nacme-starter" AcmeStarters', '"a\\nmy-app" MyApps'],
  ['notacme-starter acme-starterish', 'notacme-starter acme-starterish'],
])('renames %s', (before, after) => {
  expect(renamer.text(before)).toBe(after);
});

test.each([
  ['a.ts', 'const kit = useKit(kitName, "kit");', 'const myApp = useMyApp(myAppName, "my-app");'],
  ['a.ts', 'class Kit {} // Kit for the kitchen toolkit', 'class MyApp {} // My App for the kitchen toolkit'],
  ['a.py', 'import kit; kit_id = KIT_ID', 'import my_app; my_app_id = MY_APP_ID'],
  ['a.tsx', '<h1>Kit</h1><Kit />', '<h1>My App</h1><MyApp />'],
  ['a.md', '# Kit\nnpm i @kit/core', '# My App\nnpm i @my-app/core'],
])('a one-word name takes its case from its place: %s %s', (path, before, after) => {
  expect(compileTransforms({ rename: { from: 'kit', to: 'my-app' } }).text(before, path)).toBe(after);
});

test.each([
  [
    '[acme-starter](https://example.com/acme/acme-starter#acme-starter)',
    '[my-app](https://example.com/acme/acme-starter#acme-starter)',
  ],
  ['git@example.com:acme/acme-starter.git acme-starter', 'git@example.com:acme/acme-starter.git my-app'],
  ['"https:\\/\\/acme-starter.dev\\/"', '"https:\\/\\/acme-starter.dev\\/"'],
  ['`https://example.com/$\u007bacmeStarter}`', '`https://example.com/$\u007bmyApp}`'],
  [
    'http://acme-starter:80 http://127.0.0.1/acme-starter https://acme-starter.test',
    'http://my-app:80 http://127.0.0.1/my-app https://my-app.test',
  ],
  ['postgres://db.example.com/acme_starter', 'postgres://db.example.com/my_app'],
])("a rename leaves only links to other people's pages alone: %s", (before, after) => {
  expect(renamer.text(before)).toBe(after);
});

test('a replacement changes a link, unless it only respells the name', () => {
  const replace = [
    { from: 'acme/acme-starter', to: 'me/shop' },
    { from: 'acme-starter', to: 'myapp' },
  ];
  const text = 'acme-starter https://example.com/acme/acme-starter https://acme-starter.dev';
  expect(compileTransforms({ rename, replace }).text(text)).toBe(
    'myapp https://example.com/me/shop https://acme-starter.dev',
  );
});

test('no substitution sees the result of another, and a replacement beats or shields from a rename', () => {
  const transformer = compileTransforms({
    rename: { from: 'acme-starter', to: 'acme-starter-pro', except: ['NOTICE'] },
    replace: [
      { from: 'example.com/acme-starter', to: 'example.com/acme-starter' },
      { from: '3000', to: '$& acme-starter', paths: ['*.env'] },
    ],
  });
  const text = 'acme-starter example.com/acme-starter 3000';
  expect(transformer.text(text, 'a.env')).toBe('acme-starter-pro example.com/acme-starter $& acme-starter');
  expect(transformer.text(text, 'a.txt')).toBe('acme-starter-pro example.com/acme-starter 3000');
  expect(transformer.text(text, 'NOTICE')).toBe(text);
});

test.each([
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['UTF-8 with a BOM', (text) => Buffer.from(`\ufeff${text}`)],
])('%s and CRLF survive a rename', (_, encode) => {
  expect(renamer.content(encode('café acme-starter\r\n'), 'a.txt')).toEqual(encode('café my-app\r\n'));
});

test.each([
  ['an early NUL', 'a.png', Buffer.from('\0acme-starter')],
  ['a late NUL', 'a.bin', Buffer.from(`${'acme-starter '.repeat(1000)}\0`)],
  ['no NUL', 'a.bin', Buffer.from('\xff\x01\x02 acme-starter', 'latin1')],
  ['a PDF', 'a.pdf', Buffer.from('%PDF-1.4 (acme-starter)')],
  ["forkline's own file", '.forkline/hops/a.json', Buffer.from('acme-starter')],
])('%s is never transformed', (_, path, content) => {
  expect(renamer.content(content, path)).toBe(content);
});

test('stripping keys keeps the layout of the rest', () => {
  const json = '{\n\t"a": 1,\n\t"deps": {\n\t\t"socket.io": "4"\n\t},\n\t"b": [1,  2],\n\t"z": 1\n}\n';
  expect(stripKeys(json, ['a', 'deps.socket.io', 'z', 'none.such'])).toBe('{\n\t"deps": {},\n\t"b": [1,  2]\n}\n');
  expect(stripKeys('{"a": 1, oops', ['a'])).toBe('{"a": 1, oops');
});

test('stripping any keys from any object gives that object without them', () => {
  const key = fc.constantFrom('a', 'b', 'c', 'd');
  const property = fc.property(fc.dictionary(key, fc.jsonValue()), fc.array(key), fc.nat(2), (data, keys, width) => {
    const text = JSON.stringify(data, null, width);
    const expected = Object.entries(JSON.parse(text)).filter(([name]) => !keys.includes(name));
    expect(JSON.parse(stripKeys(text, keys))).toEqual(Object.fromEntries(expected));
  });
  fc.assert(property, { seed: 4 });
});

test('bytes that hold no name come back as they are', () => {
  const property = fc.property(fc.uint8Array(), (bytes) => renamer.content(Buffer.from(bytes), 'a').equals(bytes));
  fc.assert(property, { seed: 4 });
});

async function transform(files, settings) {
  const folder = createRepository(createSandbox(), 'repo', files);
  const repo = await openRepository(folder.dir, folder.env);
  const run = () => transformTree(repo, folder.head('HEAD^{tree}'), compileTransforms({ ...settings }));
  return { folder, repo, run };
}

test('a tree keeps its modes, links follow the rename, and a tree that gc took is made again', async () => {
  const { folder, repo, run } = await transform(
    {
      'acme-starter/run.sh': executable('acme-starter\n'),
      'acme-starter/logo.png': Buffer.from('\0acme-starter'),
      'acme-starter/docs/a.md': 'a',
      latest: link('acme-starter/run.sh'),
      '.gitmodules': 'path = acme-starter/lib\nurl = ../acme-starter-lib\n',
    },
    { rename, exclude: ['my-app/docs'] },
  );
  const tree = await run();
  repo.objects.close();
  folder.git('gc', '-q', '--prune=now');
  expect(await run()).toBe(tree);
  expect(Object.keys(folder.tree(tree))).toEqual(['.gitmodules', 'latest', 'my-app/logo.png', 'my-app/run.sh']);
  expect(folder.tree(tree)['my-app/run.sh']).toMatch(/^100755/);
  expect(folder.tree(tree)['my-app/logo.png']).toBe(folder.tree()['acme-starter/logo.png']);
  expect(folder.git('show', `${tree}:latest`)).toBe('my-app/run.sh');
  expect(folder.git('show', `${tree}:.gitmodules`)).toBe('path = my-app/lib\nurl = ../acme-starter-lib');
});

test.each([
  [{ 'acme-starter.txt': 'a', 'my-app.txt': 'b' }, rename],
  [{ 'acme-starter': 'a', 'my-app/b.txt': 'b' }, rename],
  [{ '.acme-starter/config': 'a' }, { ...rename, to: 'git' }],
])('a rename that would overwrite something is refused: %j', async (files, colliding) => {
  const { run } = await transform(files, { rename: colliding });
  await expect(run()).rejects.toMatchObject({ code: 'transform-collision' });
});
