import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseRepository } from '../../../src/commands/ci/gh.js';
import { initCi } from '../../../src/commands/ci/init-ci.js';
import { defuseWorkflowCommands, formatAnnotation } from '../../../src/system/text/workflow-commands.js';
import { addOrigin, createFork, lines, link, PROJECT } from '../../support/sandbox.js';
import { createHostedFork, HEAD, TOKEN } from './hosted-fork.js';

const FILE = '.github/workflows/forkline.yml';
const depending = { 'package.json': { devDependencies: { forkline: 'file:../forkline.tgz' } } };

/** The lines of a log that GitHub's runner would take for commands. */
const listCommands = (log) => log.split(/\r\n?|\n/).filter((line) => /^\s*::|##\[/.test(line));

test("the workflow's own commands open a draft, and the job that runs the checks has no token", () => {
  const { fork, sandbox, checkOut, github, origin } = createHostedFork({
    base: { 'a.txt': lines(9) },
    ours: { ...depending, '.gitignore': 'node_modules\n' },
    theirs: { 'a.txt': 'broken\n' },
    manifest: { install: false, checks: ['! grep broken a.txt'] },
  });
  expect(fork.forkline('ci', 'init', '--schedule', 'daily').status).toBe(0);
  const { on, permissions, jobs } = parse(fork.read(FILE));
  expect([on.schedule, permissions, jobs.validate.permissions]).toEqual([
    [{ cron: '23 5 * * *' }],
    {},
    { contents: 'read' },
  ]);
  expect(JSON.stringify(jobs.validate)).not.toMatch(/token|secrets\./i);

  sandbox.write({ 'home/.gitconfig': '' });
  for (const { steps, env } of [jobs.validate, jobs.publish]) {
    expect(steps[0].with['persist-credentials']).toBe(false);
    const [install, ...commands] = steps.filter((step) => step.run);
    expect(install.run).toBe('npm install --no-package-lock --ignore-scripts\n');
    const job = checkOut().write({ 'node_modules/forkline': link(PROJECT) });
    for (const step of commands) {
      const token = step.env?.GH_TOKEN && { GH_TOKEN: TOKEN };
      const { status, output } = job
        .with({ ...env, ...token, RUNNER_TEMP: sandbox.path('tmp') })
        .run('sh', ['-ec', step.run]);
      expect(status, output).toBe(token ? 1 : 0);
    }
  }
  expect(github().requests).toMatchObject([{ isDraft: true }]);
  expect(origin.git('log', '-1', '--format=%an', HEAD)).toBe('github-actions[bot]');
});

test('forkline comes from a git URL or the project, never by name, and an edited workflow is kept', () => {
  const { fork } = createFork({ base: { 'a.txt': 'a\n' }, manifest: null, install: false });
  const init = (...flags) => fork.forkline('ci', 'init', '--json', ...flags).json;
  const from = ['--from', 'git+https://example.com/tools/forkline.git#v1.0.0'];
  expect(init().error.code).toBe('no-install-source');
  for (const bad of ['forkline', 'https://user:secret@example.com/f.git', 'https://example.com/$(id).git'])
    expect(init('--from', bad).error).toMatchObject({
      code: 'bad-url',
      message: expect.not.stringContaining('secret'),
    });
  for (const bad of ['often', '60 5 * * 1', '* * * *'])
    expect(init(...from, '--schedule', bad).error.code).toBe('bad-schedule');
  expect(fork.exists(FILE)).toBe(false);

  expect(init(...from, '--schedule', '*/30 4-6 1,15 * MON').status).toBe('written');
  const commands = parse(fork.read(FILE))
    .jobs.validate.steps.map((step) => step.run)
    .join('\n');
  expect(commands).toContain('git fetch --quiet --depth 1 https://example.com/tools/forkline.git v1.0.0');
  expect(commands).toContain('git remote add -- upstream ');
  expect(init(...from).error.code).toBe('workflow-exists');
  fork.write({ ...depending, 'pnpm-lock.yaml': '' });
  expect(init('--force').status).toBe('written');
  expect(fork.read(FILE)).toMatch(/corepack enable\n +pnpm install --frozen-lockfile --ignore-scripts/);
});

test('a dependency from git is built by the workflow, a failure to start is not swallowed, and a side branch is named', async () => {
  const { sandbox, fork } = createFork({ base: { 'a.txt': 'a\n' }, install: false });
  const init = (forkline) => {
    fork.write({ 'package.json': { devDependencies: { forkline } } });
    return initCi({ cwd: fork.dir, env: fork.env, force: true });
  };
  for (const spec of ['git+https://github.com/acme/tool#v1', 'github:acme/tool#v1', 'acme/tool#v1'])
    expect((await init(spec)).source).toBe('https://github.com/acme/tool#v1');
  expect(fork.read(FILE)).toContain('npm run build');
  await expect(init('git+ssh://git@example.com/tool.git')).rejects.toMatchObject({ code: 'no-install-source' });
  const local = await init('vendor/forkline.tgz');
  expect([local.source, local.notices.map(({ code }) => code)]).toEqual([
    "the project's dependencies",
    expect.not.arrayContaining(['not-default-branch']),
  ]);
  const { run } = parse(fork.read(FILE)).jobs.validate.steps.findLast((step) => step.run);
  expect(fork.with({ RUNNER_TEMP: sandbox.path('tmp') }).run('sh', ['-ec', run]).status).toBe(1);

  addOrigin(sandbox, fork);
  fork.git('remote', 'set-head', 'origin', 'main');
  fork.git('switch', '-qc', 'custom');
  expect((await init('file:f.tgz')).notices[0].message).toContain('default branch, which is main');
});

test.each([
  ['https://github.com/acme/fork', 'github.com/acme/fork'],
  ['https://x:y@ghe.example:8443/acme/my.fork.git/', 'ghe.example/acme/my.fork'],
  ['git@github.com:acme/fork.git', 'github.com/acme/fork'],
  ['ssh://git@ssh.github.com:443/acme/fork.git', 'github.com/acme/fork'],
  ['/srv/git/fork.git', undefined],
])('the remote %s is the repository %s', (url, repository) => {
  expect(parseRepository(url)).toBe(repository);
});

test('check prints annotations on GitHub, and no file name or marker forges a command', () => {
  const path = '::error::a,b\n##[group].txt';
  const { fork } = createFork({
    base: { 'app.txt': 'a\n' },
    ours: { [path]: '<<<<<<< 100% ##[error]x\n=======\n>>>>>>> b\n', '::warning::c': '<<<<<<< a\n' },
    manifest: { rules: { 'app.txt': { intent: 'Billing\n::notice::x', mustPreserve: ['gone('] } } },
    install: false,
  });
  expect(fork.forkline('check').stderr).toBe('');
  const job = fork.with({ GITHUB_ACTIONS: 'true' });
  const [plain, asJson] = [job.forkline('check'), job.forkline('check', '--json')];
  expect(plain.stderr.trimEnd().split('\n')).toEqual([
    '::error file=app.txt,title=Lost mustPreserve pattern::app.txt no longer holds gone(%0AIntent: Billing%0A::notice::x',
    '::error file=%3A%3Aerror%3A%3Aa%2Cb%0A##[group].txt,line=1,title=Leftover conflict marker::<<<<<<< 100%25 ##[error]x',
    '::error file=%3A%3Awarning%3A%3Ac,line=1,title=Leftover conflict marker::<<<<<<< a',
  ]);
  expect(listCommands(plain.stdout + asJson.stdout)).toEqual([]);
  expect(asJson.json.violations.map((violation) => violation.path)).toContain(path);
});

test('any text is defused, JSON keeps its meaning, and an annotation stays one command', () => {
  const text = fc
    .array(fc.constantFrom(':', '::', '#', '##[', '\n', ' ', '\t', '\u2028', '\u00a0', '\\', '%', ',', 'a'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, (written) => {
      expect(listCommands(defuseWorkflowCommands(written))).toEqual([]);
      expect(JSON.parse(defuseWorkflowCommands(JSON.stringify([written], null, 2)))).toEqual([written]);
      const line = formatAnnotation({ level: 'error', title: 't', file: written, message: written });
      const [, file, message] = /^::error title=t,file=([^:,\n]*)::([^\n]*)$/.exec(line);
      expect([decodeURIComponent(file), decodeURIComponent(message)]).toEqual([written, written]);
    }),
    { seed: 6, numRuns: 500 },
  );
});
