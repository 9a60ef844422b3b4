import { expect, test } from 'vitest';
import { initCi } from '../../src/commands/ci/init-ci.js';
import { diff, init, replay, status, upgrade } from '../../src/index.js';
import { requireInsideFolder } from '../../src/plan/plan-in-folder.js';
import { openProject } from '../../src/project/project.js';
import { createRepository, createSandbox, type Files, type Folder, lines } from '../support/sandbox.js';

const SHARED = { '.nvmrc': '20\n', LICENSE: lines(20, {}, 'licence') };
const TEMPLATE = {
  ...SHARED,
  'README.md': 'shop\n',
  'src/a': lines(20, {}, 'a'),
  'src/b': lines(20, {}, 'b'),
  'src/c': 'c\n',
  'src/d': 'd\n',
};
const ROOT = { ...SHARED, 'README.md': 'monorepo\n', 'packages/ui/button': 'button\n' };

const under = (folder: string, files: Files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
const at = ({ dir, env }: Folder) => ({ cwd: dir, env });
const listChanged = (repo: Folder, from: string, to = 'HEAD') =>
  repo.git('diff', '--name-status', '--no-renames', from, to, '--', ':!.forkline/state.json').split('\n');

function createMonorepo(template: Files = TEMPLATE) {
  const sandbox = createSandbox();
  const upstream = createRepository(sandbox, 'upstream', template);
  const mono = createRepository(sandbox, 'mono', ROOT);
  mono.commit(under('apps/shop', template), 'Copy the template');
  return { sandbox, upstream, mono };
}

async function setUp(mono: Folder, options: object, settings: object = {}) {
  const result = await init({ ...at(mono), ...options });
  mono.commit({ 'forkline.json': { ...JSON.parse(mono.read('forkline.json')), ...settings } }, 'Set up');
  return result;
}

function promote(mono: Folder, ...args: string[]) {
  for (const command of [args, ['upgrade', '--promote']]) {
    const result = mono.forkline(...command);
    expect(result.status, result.output).toBe(0);
  }
}

test('init finds a copied folder, and an upgrade changes nothing outside it', async () => {
  const { upstream, mono } = createMonorepo();
  const base = upstream.head();
  // The monorepo's own LICENSE and the moved file both look like renames to git.
  mono.commit({
    'apps/shop/src/a': lines(20, { 1: 'ours' }, 'a'),
    'apps/shop/LICENSE': null,
    'apps/shop/src/b': null,
    'packages/ui/b': TEMPLATE['src/b'],
  });
  upstream.commit({
    '.nvmrc': null,
    'README.md': 'new shop\n',
    LICENSE: lines(20, { 1: 'theirs' }, 'licence'),
    'src/a': lines(20, { 20: 'theirs' }, 'a'),
    'src/b': lines(20, { 20: 'theirs' }, 'b'),
    notes: 'new\n',
  });
  const rules = { 'apps/shop/README.md': 'keep-ours', '.nvmrc': 'keep-ours' };
  expect(await setUp(mono, { url: upstream.dir }, { rules })).toMatchObject({ into: 'apps/shop', base });
  expect(JSON.parse(mono.read('forkline.json')).upstream.into).toBe('apps/shop');
  const start = mono.head();

  const { notices } = await status(at(mono));
  expect(notices.find(({ code }) => code === 'rule-outside-folder')?.hints?.[0]).toContain('"apps/shop/.nvmrc"');
  const ours = await diff({ ...at(mono), ours: true });
  expect(ours.files.map(({ path }) => path)).toEqual(['apps/shop/LICENSE', 'apps/shop/src/a', 'apps/shop/src/b']);

  promote(mono, 'upgrade');
  expect(listChanged(mono, start)).toEqual(['D\tapps/shop/.nvmrc', 'A\tapps/shop/notes', 'M\tapps/shop/src/a']);
  expect(mono.read('apps/shop/src/a')).toBe(lines(20, { 1: 'ours', 20: 'theirs' }, 'a'));
  expect((await upgrade(at(mono))).status).toBe('up-to-date');

  const { project } = await openProject(at(mono));
  const trees = { base: start, ours: `${start}~2`, theirs: start };
  await expect(requireInsideFolder(project, { trees, tree: start, conflicts: [] })).rejects.toMatchObject({
    code: 'outside-folder',
    message: expect.stringContaining('packages/ui/b'),
  });
});

test('picks, skills and hops go into the folder', async () => {
  const { upstream, mono } = createMonorepo();
  upstream.git('tag', 'v1.0.0');
  await setUp(mono, { url: upstream.dir });
  const start = mono.head();
  upstream.git('switch', '-qc', 'skill/chat');
  upstream.commit({ 'src/chat': 'chat\n', 'README.md': 'shop\nwith chat\n' });
  upstream.git('switch', '-q', 'main');
  const feature = upstream.commit({ '.nvmrc': '22\n' }, 'Use Node 22');

  expect(mono.forkline('features', '--json').json.features[0].files).toEqual(['apps/shop/.nvmrc']);
  promote(mono, 'pick', feature);
  promote(mono, 'skills', 'add', 'chat');
  expect(listChanged(mono, start)).toEqual(['M\tapps/shop/.nvmrc', 'M\tapps/shop/README.md', 'A\tapps/shop/src/chat']);
  promote(mono, 'skills', 'remove', 'chat');
  expect(listChanged(mono, start)).toEqual(['M\tapps/shop/.nvmrc']);

  const ops = [{ op: 'replaceText', file: '**/LICENSE', match: 'licence 20', with: 'hopped' }];
  upstream.commit({ '.forkline/hops/1.1.0.json': { from: '1.0.0', to: '1.1.0', ops } });
  upstream.git('tag', 'v1.1.0');
  promote(mono, 'upgrade');
  expect(mono.read('apps/shop/LICENSE')).toContain('hopped');
  expect(listChanged(mono, start).filter((line) => !line.includes('\tapps/shop/'))).toEqual([]);
});

test('plain merges of a subtree obey the rules in the folder, or are refused before they start', async () => {
  const sandbox = createSandbox();
  const upstream = createRepository(sandbox, 'upstream', TEMPLATE);
  const mono = createRepository(sandbox, 'mono', ROOT);
  mono.git('remote', 'add', '-f', 'upstream', upstream.dir);
  // What `git subtree add` does. Not every git comes with that command.
  mono.git('merge', '-s', 'ours', '--no-commit', '--allow-unrelated-histories', 'upstream/main');
  mono.git('read-tree', '--prefix=apps/shop/', '-u', 'upstream/main');
  mono.commit();
  mono.commit({ 'apps/shop/src/a': lines(20, { 1: 'ours' }, 'a'), 'apps/shop/src/b': lines(20, { 1: 'ours' }, 'b') });
  const result = await setUp(mono, {}, { rules: { 'apps/shop/src/b': 'accept-upstream' } });
  expect(result).toMatchObject({ into: 'apps/shop', base: upstream.head() });
  const start = mono.head();
  const theirs = lines(20, { 20: 'theirs' }, 'b');
  upstream.commit({ '.nvmrc': '22\n', 'README.md': 'new shop\n', notes: 'new\n', 'src/b': theirs });
  mono.git('fetch', '-q', 'upstream');

  for (const options of [[], ['-Xsubtree=apps/shop']]) {
    mono.git('reset', '-q', '--hard', start);
    mono.git('merge', ...options, 'upstream/main');
    expect(listChanged(mono, start)).toEqual(
      ['M\t.nvmrc', 'M\tREADME.md', 'A\tnotes', 'M\tsrc/b'].map((line) => line.replace('\t', '\tapps/shop/')),
    );
    expect(mono.read('apps/shop/src/b')).toBe(theirs);
    expect(mono.status()).toBe('');
  }

  const merged = mono.head();
  upstream.commit({ '.nvmrc': '24\n', 'src/a': lines(20, { 1: 'theirs' }, 'a') }, 'Reword the first line');
  mono.git('fetch', '-q', 'upstream');
  expect(mono.tryGit('merge', 'upstream/main').stderr).toContain('git merge -X subtree=apps/shop');
  expect([mono.head(), mono.status()]).toEqual([merged, '']);
  mono.tryGit('merge', '-X', 'subtree=apps/shop', 'upstream/main');
  expect(mono.status()).toBe('M  apps/shop/.nvmrc\nUU apps/shop/src/a');
  const [{ hunks }] = mono.forkline('conflicts', '--json').json.files;
  expect(hunks[0].commits.theirs).toMatchObject([{ subject: 'Reword the first line' }]);

  mono.commit({ 'apps/shop/src/a': lines(20, { 1: 'ours\ntheirs' }, 'a') }, 'Merge');
  expect((await replay(at(mono))).merges).toMatchObject([
    { conflicts: ['apps/shop/src/a'] },
    { conflicts: [], files: [] },
  ]);
});

test('two folders follow one template, each from its own base', async () => {
  const { upstream, mono } = createMonorepo();
  const base = upstream.head();
  mono.commit(under('apps/outlet', TEMPLATE));
  await expect(init({ ...at(mono), url: upstream.dir })).rejects.toMatchObject({ code: 'folder-unknown' });
  await setUp(mono, { into: './apps/shop/' }, { transforms: { exclude: ['notes'] } });
  upstream.commit({ '.nvmrc': '22\n', notes: 'new\n' });
  promote(mono, 'upgrade');

  const second = await setUp(mono, { url: upstream.dir, upstreamRemote: 'outlet' });
  expect(second).toMatchObject({ into: 'apps/outlet', base });
  expect(JSON.parse(mono.read('forkline.json')).upstreams.outlet).toMatchObject({ into: 'apps/outlet' });
  const { file } = await initCi({ ...at(mono), upstreamRemote: 'outlet', from: 'https://example.com/forkline.git#v1' });
  expect(file).toBe('.github/workflows/forkline-outlet.yml');
  expect(mono.read(file).match(/ci run .* --upstream-remote outlet/g)).toHaveLength(2);
  const start = mono.commit();
  promote(mono, 'upgrade', '--upstream-remote', 'outlet');
  expect(listChanged(mono, start)).toEqual(['M\tapps/outlet/.nvmrc', 'A\tapps/outlet/notes']);

  const upgraded = mono.head();
  upstream.commit({ 'src/a': lines(20, { 1: 'theirs' }, 'a') });
  mono.git('fetch', '-q', 'outlet');
  mono.git('merge', '-Xsubtree=apps/outlet', 'outlet/main');
  expect(listChanged(mono, upgraded)).toEqual(['M\tapps/outlet/src/a']);
  promote(mono, 'upgrade');
  expect(listChanged(mono, upgraded)).toEqual(['M\tapps/outlet/src/a', 'M\tapps/shop/src/a']);
});

test("one template's skill does not count as installed in another's folder", async () => {
  const { upstream, mono } = createMonorepo();
  mono.commit(under('apps/outlet', TEMPLATE));
  await setUp(mono, { url: upstream.dir, into: 'apps/shop' });
  await setUp(mono, { url: upstream.dir, upstreamRemote: 'outlet' });
  const before = mono.head();
  upstream.git('switch', '-qc', 'skill/chat');
  upstream.commit({ chat: 'chat\n' });
  promote(mono, 'skills', 'add', 'chat');
  promote(mono, 'skills', 'add', 'outlet/chat', '--upstream-remote', 'outlet');
  expect(listChanged(mono, before)).toEqual(['A\tapps/outlet/chat', 'A\tapps/shop/chat']);
});

test('a folder that the manifest lacks, or that has moved, is refused until init records it', async () => {
  const { upstream, mono } = createMonorepo({
    ...TEMPLATE,
    'app.json': '{}\n',
    'main.ts': 'main\n',
    'run.sh': 'run\n',
  });
  const state = { version: 1, upstream: { commit: upstream.head(), branch: 'main' } };
  mono.commit({ 'forkline.yaml': `# Ours\nupstream:\n  url: ${upstream.dir}\n`, '.forkline/state.json': state });
  upstream.commit({ '.nvmrc': '22\n' });
  await expect(upgrade(at(mono))).rejects.toMatchObject({ code: 'upstream-in-subtree' });
  await expect(init({ ...at(mono), into: '../elsewhere' })).rejects.toMatchObject({ code: 'folder-missing' });
  await init(at(mono));
  expect(mono.read('forkline.yaml')).toBe(`# Ours\nupstream:\n  url: ${upstream.dir}\n  into: apps/shop\n`);
  mono.commit();

  mono.git('mv', 'apps/shop', 'apps/store');
  mono.commit();
  await expect(upgrade(at(mono))).rejects.toMatchObject({ code: 'folder-missing' });
  await init({ ...at(mono), into: 'apps/store' });
  const start = mono.commit();
  promote(mono, 'upgrade');
  expect(listChanged(mono, start)).toEqual(['M\tapps/store/.nvmrc']);
});

test('two templates that ship as releases each keep their base through a fresh clone', async () => {
  const sandbox = createSandbox();
  const blog = { post: lines(9, {}, 'post'), feed: lines(9, {}, 'feed'), tags: 'tags\n' };
  sandbox.write({
    ...under('shop-1', TEMPLATE),
    ...under('blog-1', blog),
    ...under('blog-2', { ...blog, tags: 'new\n' }),
  });
  sandbox.write(under('shop-2', { ...TEMPLATE, 'src/c': 'new\n' }));
  const mono = createRepository(sandbox, 'mono', {
    ...ROOT,
    ...under('apps/shop', TEMPLATE),
    ...under('apps/blog', blog),
  });
  await setUp(mono, { fromDir: '../shop-1' });
  await setUp(mono, { fromDir: '../blog-1', upstreamRemote: 'blog' });
  sandbox.git('clone', '-q', `file://${mono.dir}`, 'clone');
  const clone = sandbox.at('clone');
  promote(clone, 'upgrade', '--from-dir', '../blog-2', '--upstream-remote', 'blog');
  promote(clone, 'upgrade', '--from-dir', '../shop-2');
  expect(listChanged(clone, mono.head())).toEqual([
    'M\t.forkline/release-blog.pack',
    'M\t.forkline/release.pack',
    'M\tapps/blog/tags',
    'M\tapps/shop/src/c',
  ]);
});

test("a file that was copied from a later version of upstream's follows upstream, unless upstream took that back", async () => {
  const { upstream, mono } = createMonorepo();
  await setUp(mono, { url: upstream.dir });
  const copied = {
    'src/a': lines(20, { 5: 'fix' }, 'a'),
    'src/b': lines(20, { 5: 'fix', 15: 'too' }, 'b'),
    notes: 'one\n',
  };
  upstream.commit(copied);
  mono.commit(under('apps/shop', copied));
  upstream.commit({
    'src/a': lines(20, { 5: 'better' }, 'a'),
    'src/b': lines(20, { 5: 'better' }, 'b'),
    notes: 'two\n',
  });
  const { files } = await upgrade({ ...at(mono), dryRun: true });
  expect(files).toMatchObject([
    { path: 'apps/shop/notes', outcome: 'settled', result: { oid: upstream.head('HEAD:notes') } },
    { path: 'apps/shop/src/a', outcome: 'settled', result: { oid: upstream.head('HEAD:src/a') } },
    { path: 'apps/shop/src/b', outcome: 'conflict' },
  ]);
});

test('a regenerate command changes nothing outside the folder', async () => {
  const { upstream, mono } = createMonorepo();
  const rules = { '**/built': { regenerate: 'cp apps/shop/src/c built; cp built apps/shop/built' } };
  await setUp(mono, { url: upstream.dir }, { rules });
  upstream.commit({ 'src/c': 'new\n' });
  const { branch, notices } = await upgrade(at(mono));
  expect(listChanged(mono, 'HEAD', branch)).toEqual(['A\tapps/shop/built', 'M\tapps/shop/src/c']);
  expect(notices.find(({ code }) => code === 'regenerate-wrote-elsewhere').message).toContain('outside apps/shop');
});
