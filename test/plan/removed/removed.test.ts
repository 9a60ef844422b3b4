import { expect, test } from 'vitest';
import { diff } from '../../../src/commands/diff/diff.js';
import { init } from '../../../src/commands/init/init.js';
import { pick } from '../../../src/commands/pick/pick.js';
import { promote } from '../../../src/commands/upgrade/finish.js';
import { planUpgrade, upgrade } from '../../../src/commands/upgrade/upgrade.js';
import { createFork, createRepository, lines } from '../../support/sandbox.js';
import { copyTemplate, createTemplate, MY_APP, starterFiles } from '../../support/templates.js';

const at = (project) => ({ cwd: project.dir, env: project.env, install: false });
const listWith = (wanted, { files }) => files.filter(({ outcome }) => outcome === wanted).map(({ path }) => path);
const findNotice = (wanted, { notices }) => notices.find(({ code }) => code === wanted);
const pagesIn = (folder) => ({
  [`${folder}/users.txt`]: lines(9, {}, 'users'),
  [`${folder}/keys.txt`]: lines(9, {}, 'keys'),
});

test('an excluded folder stays out when upstream renames it, then and later, and the printed command takes its files', async () => {
  const { sandbox, template } = createTemplate({ ...starterFiles(), ...pagesIn('src/admin+') });
  const project = createRepository(sandbox, 'project', starterFiles(MY_APP));
  expect((await init({ ...at(project), url: template.dir })).transforms.exclude).toEqual(['src/admin+']);
  project.commit();
  const renaming = template.commit({
    'src/admin+': null,
    ...pagesIn('src/admin'),
    'src/admin/[id].txt': 'Acme Starter\n',
    'src/new.txt': 'new\n',
  });
  const held = ['src/admin/[id].txt', 'src/admin/keys.txt', 'src/admin/users.txt'];
  expect((await diff(at(project))).files.filter(({ heldBack }) => heldBack).map(({ path }) => path)).toEqual(held);
  expect(listWith('held-back', await pick({ ...at(project), ids: [renaming], dryRun: true }))).toEqual(held);
  const first = await upgrade(at(project));
  expect(listWith('held-back', first)).toEqual(held);
  await promote(at(project));
  expect([project.exists('src/admin'), project.exists('src/new.txt')]).toEqual([false, true]);

  template.commit({ 'src/admin/logs.txt': 'logs\n', 'src/db.txt': 'db 2\n' });
  project.git('pull', '-q', 'upstream', 'main');
  expect([project.exists('src/admin'), project.read('src/db.txt'), project.status()]).toEqual([false, 'db 2\n', '']);

  const command = findNotice('removed-feature-held-back', first).hints[0].split(': ')[1];
  expect(project.run('sh', ['-c', command]).status).toBe(0);
  expect(project.read('src/admin/[id].txt')).toBe('My App\n');
});

test('new files of a deleted folder or module are held back, but not those of a moved folder or an accepted path', async () => {
  const extra = {
    ...pagesIn('src/admin'),
    'lib/a.txt': lines(9, {}, 'a'),
    'lib/b.txt': lines(9, {}, 'b'),
    'src/login.js': '\n',
  };
  const { sandbox, template, first } = createTemplate({ ...starterFiles(), ...extra });
  const project = copyTemplate(sandbox, template, first);
  await init({ ...at(project), url: template.dir });
  const manifest = {
    ...JSON.parse(project.read('forkline.json')),
    rules: { 'site/**': { strategy: 'accept-upstream' } },
  };
  project.git('mv', 'lib', 'shared');
  project.commit({ 'src/admin': null, site: null, 'src/login.js': null, 'forkline.json': manifest });
  const added = ['src/admin/logs.txt', 'lib/c.txt', 'site/new.txt', 'src/otp.js', 'src/pay.js'];
  template.commit({
    ...Object.fromEntries(added.map((path) => [path, `// ${added.indexOf(path)}\n`])),
    'src/login.js': "import './otp.js';\n",
  });
  const plan = await planUpgrade(at(project));
  expect(listWith('held-back', plan)).toEqual(['src/admin/logs.txt', 'src/otp.js']);
  expect(listWith('new', plan)).toEqual(expect.arrayContaining(['site/new.txt', 'src/pay.js']));
  expect(plan.files.find(({ path }) => path === 'src/otp.js').reason).toContain('only serves src/login.js');
});

test("a fork that shares upstream's history gets new files as git gives them", async () => {
  const { fork, upstream } = createFork({ base: { 'a.txt': 'a\n', ...pagesIn('admin') } });
  fork.commit({ admin: null });
  upstream.commit({ 'admin/logs.txt': 'logs\n' });
  expect(listWith('new', await planUpgrade(at(fork)))).toEqual(['admin/logs.txt']);
});

test('a file that an update by hand passed over is named by init, and again when it arrives', async () => {
  const { sandbox, template, first } = createTemplate();
  const taken = Object.fromEntries(['app', 'db', 'mail', 'auth'].map((name) => [`src/${name}.txt`, `${name} 2\n`]));
  template.commit({ ...taken, 'src/ads.txt': 'ads\n' });
  const project = copyTemplate(sandbox, template, first);
  project.commit(taken);
  expect((await init({ ...at(project), url: template.dir })).reasons.at(-1)).toContain('src/ads.txt');
  expect(findNotice('older-files-arrive', await planUpgrade(at(project))).message).toContain('src/ads.txt');
});

test('a new file that resembles one which the fork deleted and upstream edited is no conflict', async () => {
  const { fork, upstream } = createFork({ base: { 'a.txt': 'a\n', 'one.txt': lines(20) } });
  fork.commit({ 'one.txt': null });
  upstream.commit({ 'one.txt': lines(20, { 1: 'edited' }), 'two.txt': lines(20, { 20: 'second' }) });
  expect((await planUpgrade(at(fork))).files).toMatchObject([
    { path: 'one.txt', outcome: 'deleted-by-you' },
    { path: 'two.txt', outcome: 'new' },
  ]);
});
