import { expect, test } from 'vitest';
import { check } from '../../../src/commands/check/check.js';
import { suggest } from '../../../src/commands/suggest/suggest.js';
import { createFork } from '../../support/sandbox.js';

test('suggest takes each intent from the commit that made the change, and answers old conflicts by key', async () => {
  const settings = (title) => ({ title, one: 1, two: 2 });
  const { fork, upstream } = createFork({
    base: {
      'app.js': 'start();\n',
      'boot.js': 'boot();\nreportUsage();\n',
      'site.json': settings('Kite'),
      logo: '1\n',
    },
    ours: { 'app.js': 'start(1);\n', 'site.json': settings('Ours'), '.gitattributes': 'logo merge=ours\n' },
    install: false,
  });
  fork.commit({ 'app.js': 'start(1);\ntrackSpeed();\n' }, 'Measure speed');
  fork.commit({ 'app.js': 'start(1);\ntrackSpeed(2);\n', 'boot.js': 'boot();\n' }, 'Stop phoning home');
  for (const round of [1, 2]) {
    upstream.commit({ 'site.json': settings(`Kite ${round}`) });
    fork.tryGit('pull', 'upstream', 'main');
    fork.commit({ 'site.json': settings('Ours') });
  }
  const options = { cwd: fork.dir, env: fork.env };
  await suggest({ ...options, write: true });
  expect(JSON.parse(fork.read('forkline.json')).rules).toEqual({
    'app.js': { intent: 'Measure speed', mustPreserve: ['trackSpeed('] },
    'boot.js': { intent: 'Stop phoning home', mustNotAppear: ['reportUsage('] },
    logo: 'keep-ours',
    'site.json': { keys: { title: 'keep-ours' } },
  });
  expect(await check(options)).toMatchObject({ ok: true, patterns: 2 });
});

test('suggest proposes the script that writes a generated file which keeps conflicting', async () => {
  const generated = (routes) => ({ 'routes.gen.js': `// Generated file. Do not edit.\nexport default '${routes}';\n` });
  const { fork, upstream } = createFork({
    base: { ...generated('a'), 'package.json': { scripts: { codegen: 'node write-routes.js' } } },
    ours: generated('a mine'),
    install: false,
  });
  for (const routes of ['a b', 'a b c']) {
    upstream.commit(generated(routes));
    fork.tryGit('pull', 'upstream', 'main');
    fork.commit(generated(`${routes} mine`));
  }
  await suggest({ cwd: fork.dir, env: fork.env, write: true });
  expect(JSON.parse(fork.read('forkline.json')).rules).toEqual({ 'routes.gen.js': { regenerate: 'npm run codegen' } });
});
