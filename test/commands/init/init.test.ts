import { expect, test } from 'vitest';
import { createRepository, createSandbox, lines } from '../../support/sandbox.js';
import {
  copyTemplate,
  createTemplate,
  MY_APP,
  starterFiles,
  succeed,
  upgradeAndPromote,
} from '../../support/templates.js';

function createClone(files) {
  const sandbox = createSandbox();
  const upstream = createRepository(sandbox, 'upstream', files, '--initial-branch=trunk');
  sandbox.git('clone', '-q', upstream.dir, 'fork');
  return { sandbox, upstream, fork: sandbox.at('fork') };
}

test('init follows the default branch, drafts checks, and commits nothing', () => {
  const scripts = { build: 'tsc', 'type-check': 'tsc', test: 'echo "no test specified"' };
  const { upstream, fork } = createClone({ 'package.json': { scripts }, 'pnpm-lock.yaml': '' });
  const [base, head] = [fork.head(), fork.commit({ 'ours.txt': 'ours\n' })];
  upstream.commit({ 'later.txt': 'later\n' });
  expect(succeed(fork, 'init', '../upstream')).toMatchObject({ base, confidence: 'certain', branch: 'trunk' });
  expect(JSON.parse(fork.read('forkline.json'))).toMatchObject({
    upstream: { url: upstream.dir, branch: 'trunk' },
    checks: [
      { name: 'build', run: 'pnpm run build' },
      { name: 'typecheck', run: 'pnpm run type-check' },
    ],
  });
  expect([fork.head(), fork.status()]).toEqual([head, '?? forkline.json']);
  expect(fork.git('config', 'merge.default')).toBe('forkline');
});

test('init keeps a manifest, and refuses a second URL or leaves no remote that it could not fetch', () => {
  const { sandbox, upstream, fork } = createClone({ 'a.txt': 'a\n' });
  fork.commit({ 'forkline.yaml': '# ours\nrules: {}\n' });
  expect(fork.forkline('init', sandbox.path('nowhere'), '--json').json.error.code).toBe('upstream-unreachable');
  expect(fork.git('remote')).toBe('origin');
  expect(succeed(fork, 'init', upstream.dir)).toMatchObject({ manifest: 'forkline.yaml', manifestCreated: false });
  expect(fork.forkline('init', fork.dir, '--json').json.error.code).toBe('remote-exists');
  expect(fork.status()).toBe('');
});

test('credentials in the URL reach neither the manifest nor the output', () => {
  const { upstream, fork } = createClone({ 'a.txt': 'a\n' });
  const url = 'https://someone:hunter2@example.com/starter.git';
  fork.git('config', `url.${upstream.dir}.insteadOf`, url);
  const result = fork.forkline('init', url, '--json');
  expect(JSON.parse(fork.read('forkline.json')).upstream.url).toBe('https://example.com/starter.git');
  expect(result.output).not.toContain('hunter2');
});

test('a folder that was moved before the first commit still tells the base', () => {
  const { sandbox, template } = createTemplate();
  const base = template.commit({ 'lib/a.txt': 'a\n', 'lib/b.txt': 'b\n' });
  template.commit({ 'lib/a.txt': 'a, mended\n' });
  const moved = { 'lib/a.txt': null, 'lib/b.txt': null, 'tools/a.txt': 'a\n', 'tools/b.txt': 'b\n' };
  expect(succeed(copyTemplate(sandbox, template, base, moved), 'init', template.dir).base).toBe(base);
});

test('an untouched copy gets its own commit and its variant, whatever the user has told git log', () => {
  const { sandbox, template } = createTemplate();
  template.git('switch', '-qc', 'teams');
  const base = template.commit({ 'src/teams.txt': 'teams\n' });
  template.git('switch', '-qc', 'teams-billing');
  template.commit({ 'src/billing.txt': 'billing\n' });
  template.git('switch', '-q', 'teams');
  template.commit({ 'src/teams.txt': 'more teams\n', 'src/db.txt': 'db\n' });
  template.git('switch', '-q', 'main');
  const project = copyTemplate(sandbox, template, base);
  const settings = '[log]\nshowRoot=false\ndecorate=full\n[color]\nui=always\n[i18n]\nlogOutputEncoding=UTF-16\n';
  sandbox.write({ 'home/.gitconfig': sandbox.read('home/.gitconfig') + settings });
  expect(succeed(project, 'init', template.dir)).toMatchObject({ base, confidence: 'certain', branch: 'teams' });
  expect(JSON.parse(project.read('forkline.json')).upstream.branch).toBe('teams');
  expect(JSON.parse(project.read('.forkline/state.json')).upstream).toEqual({ commit: base, branch: 'teams' });
  expect(succeed(project, 'init')).toMatchObject({ base, changedFiles: [] });
});

test('an edited file tells by its lines which version it came from', () => {
  const { sandbox, template } = createTemplate();
  const base = template.commit({ 'src/app.txt': lines(12, { 2: 'second' }, 'app') });
  template.commit({ 'src/app.txt': lines(12, { 2: 'second', 4: 'third' }, 'app') });
  const project = copyTemplate(sandbox, template, base, { 'src/app.txt': lines(12, { 2: 'second', 9: 'us' }, 'app') });
  expect(succeed(project, 'init', template.dir)).toMatchObject({ base, confidence: 'likely', transforms: null });
});

test('the first commits tell the base of a project that has since been rewritten', () => {
  const { sandbox, template, first } = createTemplate();
  template.commit({ 'src/app.txt': 'later\n' });
  const project = createRepository(sandbox, 'project', { 'notes.txt': 'to do\n' });
  project.commit(starterFiles());
  project.commit({ src: null, 'src/app.txt': 'later\n', 'package.json': {} });
  expect(succeed(project, 'init', template.dir)).toMatchObject({ base: first, confidence: 'certain' });
});

test('a project that was updated by hand gets the later base, but for the file it missed', () => {
  const { sandbox, template, first } = createTemplate();
  const taken = Object.fromEntries(['app', 'db', 'mail', 'new'].map((name) => [`src/${name}.txt`, `${name} 2\n`]));
  const later = template.commit({ ...taken, 'src/auth.txt': 'auth 2\n' });
  const project = copyTemplate(sandbox, template, first);
  project.commit(taken);
  expect(succeed(project, 'init', template.dir)).toMatchObject({ base: later, confidence: 'likely' });
  expect(succeed(project, 'upgrade', '--dry-run').files).toMatchObject([{ path: 'src/auth.txt', outcome: 'updated' }]);
});

test('init proposes the rename and the folder left out, but not a folder that was moved', () => {
  const docs = { 'docs/a.txt': 'first page\n', 'docs/b.txt': 'second page\n', NOTICE: 'From Acme Starter\n' };
  const { sandbox, template, first } = createTemplate({ ...starterFiles(), ...docs });
  template.commit({ 'src/acme-starter.ts': 'export class AcmeStarter {\n  port = 2;\n}\n' });
  const project = createRepository(sandbox, 'project').write({ ...starterFiles(MY_APP), ...docs });
  project.write({ site: null, docs: null, 'manual/a.txt': docs['docs/a.txt'], 'manual/b.txt': docs['docs/b.txt'] });
  const transforms = { rename: { from: 'acme-starter', to: 'my-app', except: ['NOTICE'] }, exclude: ['site'] };
  expect(succeed(project, 'init', template.dir)).toMatchObject({ base: first, transforms });
  expect(JSON.parse(project.read('forkline.json')).transforms).toEqual(transforms);
});

test('a moved folder and a changed word are not taken for a new name', () => {
  const files = (folder, colour) =>
    Object.fromEntries(['a', 'b', 'c'].map((id) => [`${folder}/${id}.txt`, `${lines(9, {}, id)}${id} is ${colour}\n`]));
  const { sandbox, template } = createTemplate({ ...starterFiles(), ...files('lib', 'red'), ...files('css', 'blue') });
  const changes = { lib: null, ...files('tools', 'red'), ...files('css', 'green') };
  expect(succeed(copyTemplate(sandbox, template, 'main', changes), 'init', template.dir).transforms).toBeNull();
});

test('a name that is in every file and declared nowhere is found, as it was spelt', () => {
  const files = (name, port) =>
    Object.fromEntries(['a', 'b', 'c'].map((id) => [`${name}/${id}.txt`, `use ${name}_${id}\nrun ${name} ${port}\n`]));
  const { sandbox, template } = createTemplate(files('widget', 1));
  const base = template.commit(files('widget', 2));
  template.commit(files('widget', 3));
  const project = createRepository(sandbox, 'corner-shop', files('corner-shop', 2));
  project.git('commit', '-q', '--allow-empty', '-m', 'Later');
  const result = succeed(project, 'init', template.dir);
  expect(result).toMatchObject({ base, confidence: 'certain', transforms: { rename: { from: 'widget' } } });
  expect(succeed(project, 'upgrade', '--dry-run').files.map((file) => file.outcome)).toEqual(Array(3).fill('updated'));
});

test('an unrelated project is told so, and nothing is written', () => {
  const common = { LICENSE: 'MIT\n', '.gitignore': 'node_modules\n' };
  const { sandbox, template } = createTemplate(common);
  template.commit(starterFiles());
  const project = createRepository(sandbox, 'project', { ...common, 'main.py': 'print()\n', 'README.md': '# Other\n' });
  const result = project.forkline('init', template.dir, '--json');
  expect(result.status).toBe(1);
  expect(result.json).toMatchObject({ base: null, confidence: 'unrelated', error: { code: 'unrelated-history' } });
  expect(project.status()).toBe('');
});

test('when the files cannot tell, init lists candidates, and the command it prints works', () => {
  const four = (text) => Object.fromEntries(['app', 'db', 'mail', 'auth'].map((name) => [`src/${name}.txt`, text]));
  const { sandbox, template, first } = createTemplate();
  const second = template.commit(four('second\n'), 'Rework the sources');
  const project = copyTemplate(sandbox, template, second, four('written afresh\n'));
  const result = project.forkline('init', template.dir);
  expect(result.status).toBe(1);
  expect(result.stdout).toMatch(new RegExp(`${second.slice(0, 10)} .* main  5 of 9 files unchanged  Rework`));
  const [, command] = /forkline (init --base \w+)/.exec(result.stdout);
  expect(succeed(project, ...command.split(' '))).toMatchObject({ base: first, branch: 'main' });
});

test("a state file that was copied with the template is not taken for the project's own", () => {
  const { sandbox, template, first } = createTemplate();
  const state = { version: 1, upstream: { commit: first } };
  const base = template.commit({ '.forkline/state.json': state, 'src/app.txt': 'forked\n' });
  expect(succeed(copyTemplate(sandbox, template, base), 'init', template.dir).base).toBe(base);
});

test.each([
  ['app', 'app', 'src', 'project'],
  ['app-starter', 'app', 'src', 'project'],
  ['acme-starter', 'src', 'app', 'app'],
])('in a copy of %s, moving %s to %s is no rename, though the imports follow', (name, from, to, checkout) => {
  const files = (folder) =>
    Object.fromEntries(
      [...'abcdefgh'].map((id) => [`${folder}/${id}.txt`, `${lines(9, {}, id)}import ${folder}/${id}\n`]),
    );
  const { sandbox, template } = createTemplate({ 'package.json': { name }, ...files(from) });
  const project = copyTemplate(sandbox, template, 'main', {}, checkout);
  project.commit({ [from]: null, ...files(to) });
  expect(succeed(project, 'init', template.dir).transforms).toBeNull();
});

test.each([
  ['edited', 'tools/a.txt', lines(9, { 2: 'ours' }, 'a')],
  ['given another name', 'tools/first.txt', lines(9, {}, 'a')],
])('init asks when a later file was moved and %s before the first commit', (_, path, text) => {
  const { sandbox, template } = createTemplate();
  const base = template.commit({ 'lib/a.txt': lines(9, {}, 'a') });
  template.commit({ 'lib/a.txt': lines(9, { 7: 'mended' }, 'a') });
  const project = copyTemplate(sandbox, template, base, { lib: null, [path]: text });
  project.commit({ 'src/db.txt': lines(12, { 1: 'ours' }, 'db') });
  const { json } = project.forkline('init', template.dir, '--json');
  expect([json.confidence, json.candidates[0].commit, project.status()]).toEqual(['unsure', base, '']);
});

test('init is not certain when a file of the project may be a later one, renamed and rewritten', () => {
  const { sandbox, template, first } = createTemplate();
  const later = template.commit({ 'lib/a.txt': lines(9, {}, 'a') });
  const project = copyTemplate(sandbox, template, later, { lib: null, 'tools/ours.txt': lines(9, {}, 'ours') });
  const { base, confidence, reasons } = succeed(project, 'init', template.dir);
  expect([base, confidence]).toEqual([first, 'likely']);
  expect(reasons.at(-1)).toContain(`--base ${later.slice(0, 10)}`);
});

test("the template's own manifest is replaced by the project's, unless it was edited", () => {
  const section = { name: 'acme-starter', rules: { 'src/acme-starter.ts': 'keep-ours' }, checks: ['./theirs'] };
  const { sandbox, template } = createTemplate();
  template.commit({ 'forkline.json': { template: section } });
  const renamed = { 'src/acme-starter.ts': null, ...starterFiles(MY_APP) };
  const project = copyTemplate(sandbox, template, 'main', renamed);
  expect(succeed(project, 'init', template.dir).changedFiles).toContain('forkline.json');
  expect(JSON.parse(project.read('forkline.json'))).toMatchObject({
    upstream: { url: template.dir },
    transforms: { rename: { from: 'acme-starter', to: 'my-app' } },
    rules: { 'src/my-app.ts': 'keep-ours' },
    checks: [],
  });
  project.commit({});
  template.commit({ 'src/new.txt': 'Acme Starter\n', 'forkline.json': { template: { name: 'acme-starter' } } });
  upgradeAndPromote(project);
  expect([project.read('src/new.txt'), JSON.parse(project.read('forkline.json')).template]).toEqual([
    'My App\n',
    undefined,
  ]);

  const edited = copyTemplate(
    sandbox,
    template,
    'main',
    { 'forkline.json': { template: { ...section, checks: [] } } },
    'edited',
  );
  const { manifestCreated, notices } = succeed(edited, 'init', template.dir);
  expect([manifestCreated, notices[0].hints.at(-1)]).toEqual([false, '"rules": {"src/acme-starter.ts":"keep-ours"}']);
});
