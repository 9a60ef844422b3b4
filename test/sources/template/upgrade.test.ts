import { expect, test } from 'vitest';
import { init } from '../../../src/commands/init/init.js';
import { outdated } from '../../../src/commands/outdated/outdated.js';
import { pick } from '../../../src/commands/pick/pick.js';
import { removeSkills } from '../../../src/commands/skills/change.js';
import { skip } from '../../../src/commands/skip/skip.js';
import { status } from '../../../src/commands/status/status.js';
import { promote } from '../../../src/commands/upgrade/finish.js';
import { upgrade } from '../../../src/commands/upgrade/upgrade.js';
import { hop } from '../../support/hop-template.js';
import { createFork, createRepository, lines } from '../../support/sandbox.js';
import { publish } from '../../support/skills.js';
import {
  cloneAfresh,
  copyTemplate,
  createTemplate,
  MY_APP,
  squashSince,
  starterFiles,
  succeed,
  upgradeAndPromote,
} from '../../support/templates.js';

const classFile = (name, port) => `export class ${name} {\n  port = ${port};\n}\n`;

function createRenamedCopy() {
  const { sandbox, template } = createTemplate();
  const project = createRepository(sandbox, 'project').write(starterFiles(MY_APP));
  project.commit({ site: null, 'src/app.txt': lines(12, { 1: 'ours' }, 'app') });
  succeed(project, 'init', template.dir);
  return { sandbox, template, project };
}

test('a renamed copy upgrades before its set-up is committed, and plain git merge then honours the rename', () => {
  const { template, project } = createRenamedCopy();
  template.commit({
    'src/acme-starter.ts': classFile('AcmeStarter', 2),
    'src/acme-starter-cli.txt': 'ACME_STARTER_PORT\n',
    'site/index.txt': 'a new site\n',
  });
  upgradeAndPromote(project);
  expect(project.head('HEAD^2')).toBe(template.head());
  expect(project.read('src/my-app.ts')).toBe(classFile('MyApp', 2));
  expect(project.read('src/my-app-cli.txt')).toBe('MY_APP_PORT\n');
  expect(project.status()).toBe('?? forkline.json');
  project.commit();

  template.commit({ 'README.md': '# Acme Starter\nNew.\n', 'src/new.txt': 'acmeStarter\n', 'site/new.txt': 'new\n' });
  project.git('pull', '-q', 'upstream', 'main');
  expect([project.read('README.md'), project.read('src/new.txt')]).toEqual(['# My App\nNew.\n', 'myApp\n']);
  expect([project.exists('site'), project.status()]).toEqual([false, '']);

  const head = project.head();
  template.commit({ 'src/acme-starter.ts': classFile('AcmeStarter', 3) });
  const refused = project.tryGit('pull', 'upstream', 'main');
  expect(refused.stderr).toMatch(/rename or leave out: src\/acme-starter.ts.\n {2}Run `forkline upgrade`/);
  expect([project.head(), project.status()]).toEqual([head, '']);
});

test('the base that init found outlasts any command that is first to commit the state file', async () => {
  const { sandbox, template, first } = createTemplate();
  const project = copyTemplate(sandbox, template, first, { 'chat.txt': lines(9) });
  const [place, start] = [{ cwd: project.dir, env: project.env, install: false }, project.head()];
  await init({ ...place, url: template.dir });
  const written = project.read('.forkline/state.json');
  expect([(await status(place)).behind, (await outdated(place)).status]).toEqual([0, 'up-to-date']);

  publish(template, 'skill/chat', { 'chat.txt': lines(9) });
  template.commit(hop('1.0.0', '1.1.0', { op: 'addText', file: 'README.md', text: 'More.\n' }), 'More (#1)');
  const commands = {
    skip: () => skip({ ...place, ids: ['1'] }),
    pick: () => pick({ ...place, ids: ['1'] }).then(() => promote(place)),
    hop: () => upgrade({ ...place, hopsOnly: true }).then(() => promote(place)),
    skill: () => removeSkills({ ...place, names: ['chat'] }).then(() => promote(place)),
  };
  for (const [name, run] of Object.entries(commands)) {
    await run();
    expect(JSON.parse(project.git('show', 'HEAD:.forkline/state.json')).upstream?.commit, name).toBe(first);
    project.git('reset', '-q', '--hard', start);
    project.write({ '.forkline/state.json': written });
  }
});

test("a copy's first upgrade is squash-merged, and a fresh clone takes the second", () => {
  const { sandbox, template, project } = createRenamedCopy();
  const before = project.commit();
  const base = template.commit({ 'src/app.txt': lines(12, { 1: 'theirs' }, 'app') });
  const { worktree, conflicts } = project.forkline('upgrade', '--no-install', '--json').json;
  expect(conflicts).toEqual(['src/app.txt']);
  project
    .at(worktree)
    .write({ 'src/app.txt': lines(12, { 1: 'ours theirs' }, 'app') })
    .git('add', '-A');
  succeed(project, 'upgrade', '--resume');
  succeed(project, 'upgrade', '--promote');
  squashSince(project, before);

  template.commit({ 'src/app.txt': lines(12, { 1: 'theirs', 9: 'Acme Starter' }, 'app') });
  const clone = cloneAfresh(sandbox, project, 'clone');
  expect(upgradeAndPromote(clone).base).toBe(base);
  expect(clone.read('src/app.txt')).toBe(lines(12, { 1: 'ours theirs', 9: 'My App' }, 'app'));
  const refused = project.tryGit('pull', '--allow-unrelated-histories', 'upstream', 'main');
  expect(refused.stderr).toMatch(/shares no history.*\n.*forkline upgrade/);
  expect(project.status()).toBe('');
});

test('a blobless clone of a renamed copy fetches the files of its base together', () => {
  const { sandbox, template, project } = createRenamedCopy();
  project.commit();
  for (const text of ['second\n', 'third\n']) {
    template.commit({ 'src/db.txt': text });
    upgradeAndPromote(project);
  }
  template.commit({ 'src/db.txt': 'Acme Starter\n' });
  const clone = cloneAfresh(sandbox, project, 'clone', '--filter=blob:none');
  const plan = succeed(clone.with({ GIT_TRACE: sandbox.path('trace') }), 'upgrade', '--dry-run');
  expect(plan.files).toMatchObject([{ path: 'src/db.txt', outcome: 'updated' }]);
  // One fetch brings the base, and one every earlier version of the state file.
  expect(sandbox.read('trace').match(/built-in: git fetch origin/g)).toHaveLength(2);
});

test('with "history": "squash", the history of upstream never enters the project', () => {
  const { sandbox, template, first } = createTemplate();
  const project = copyTemplate(sandbox, template, first, { 'forkline.json': { history: 'squash' } });
  succeed(project, 'init', template.dir);
  project.commit();
  for (const text of ['second\n', 'third\n']) {
    template.commit({ 'src/db.txt': text });
    upgradeAndPromote(project);
    expect(project.read('src/db.txt')).toBe(text);
  }
  expect(project.git('rev-list', '--count', 'HEAD')).toBe('4');
  template.commit({ 'src/db.txt': 'fourth\n' });
  expect(project.tryGit('pull', 'upstream', 'main').stderr).toContain('"history": "squash"');
});

test('where no hook runs before the merge, the driver and the next hook both point to upgrade', () => {
  const { fork } = createFork({
    base: { 'app.txt': lines(12) },
    ours: { 'app.txt': lines(12, { 1: 'ours' }) },
    theirs: { 'app.txt': lines(12, { 9: 'theirs' }) },
    manifest: { history: 'squash' },
  });
  const head = fork.write({ '.git/hooks/reference-transaction': null }).head();
  const merge = fork.tryGit('merge', 'upstream/main');
  expect(merge.stderr.match(/cannot do this: .*"squash".\n {2}Run `forkline upgrade`/g)).toHaveLength(2);
  fork.git('merge', '--abort');
  expect([fork.head(), fork.status()]).toEqual([head, '']);
});

/** A fork that took an upgrade, edited the lines it brought, and squashed it all. Upstream has moved on again. */
function createSquashedFork() {
  const { sandbox, upstream, fork } = createFork({
    base: { 'app.txt': lines(12), 'flag.txt': 'off\n' },
    theirs: { 'app.txt': lines(12, { 1: 'theirs' }), 'new.txt': lines(12), 'flag.txt': 'on\n' },
  });
  const [before, base] = [fork.head(), upstream.head()];
  fork.git('merge', '-q', 'upstream/main');
  fork.write({ 'app.txt': lines(12, { 1: 'ours' }), 'new.txt': lines(12, { 1: 'ours' }) }).git('add', '-A');
  squashSince(fork, before);
  const later = { 'app.txt': lines(12, { 1: 'theirs', 9: 'later' }), 'new.txt': lines(12, { 9: 'later' }) };
  upstream.commit({ ...later, 'flag.txt': 'off\n' });
  return { sandbox, fork, base };
}

function expectSecondUpgrade(fork) {
  const merged = lines(12, { 1: 'ours', 9: 'later' });
  expect(['app.txt', 'new.txt', 'flag.txt'].map((file) => fork.read(file))).toEqual([merged, merged, 'off\n']);
  expect(fork.status()).toBe('');
}

test('upgrade starts from the recorded base', () => {
  const { fork, base } = createSquashedFork();
  expect(upgradeAndPromote(fork).base).toBe(base);
  expectSecondUpgrade(fork);
});

test('plain git merge starts from the recorded base', () => {
  const { fork } = createSquashedFork();
  fork.git('pull', '-q', 'upstream', 'main');
  expectSecondUpgrade(fork);
});

test.each([['--depth=1'], ['--filter=blob:none'], ['--filter=tree:0']])(
  'a clone made with %s upgrades from the right base',
  (flag) => {
    const { sandbox, fork, base } = createSquashedFork();
    const clone = cloneAfresh(sandbox, fork, 'clone', flag);
    expect(upgradeAndPromote(clone).base).toBe(base);
    expectSecondUpgrade(clone);
  },
);

test('a shallow fork is deepened, and never taken for an unrelated project', () => {
  const { sandbox, upstream, fork } = createFork({
    base: { 'a.txt': 'a\n' },
    theirs: { 'b.txt': 'b\n' },
    install: false,
  });
  const clone = cloneAfresh(sandbox, fork, 'clone', '--depth=1');
  clone.git('remote', 'set-url', 'origin', sandbox.path('gone'));
  expect(clone.forkline('init', '--json').json.error.code).toBe('shallow-history');
  expect(clone.forkline('upgrade', '--json').json.error.code).toBe('shallow-history');
  succeed(clone, 'install');
  expect(clone.tryGit('merge', 'upstream/main').stderr).toContain('git fetch --unshallow');
  clone.git('remote', 'set-url', 'origin', fork.dir);
  expect(succeed(clone, 'init')).toMatchObject({ base: upstream.head('HEAD^'), changedFiles: [] });
  clone.git('merge', '-q', 'upstream/main');
  expect(clone.read('b.txt')).toBe('b\n');
});
