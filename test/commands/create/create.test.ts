import { expect, test } from 'vitest';
import { executable } from '../../support/sandbox.js';
import { createTemplate, starterFiles, succeed, upgradeAndPromote } from '../../support/templates.js';

const declared = {
  template: {
    name: 'acme-starter',
    variants: { api: { description: 'No site', exclude: ['site'] }, full: {} },
    stripKeys: { 'package.json': ['version'] },
    rules: { 'src/acme-starter.ts': { mustPreserve: ['class AcmeStarter'] }, 'site/**': 'keep-ours' },
    checks: ['touch "$HOME/ran"'],
  },
};

test('create makes a renamed variant that is ready to upgrade, and runs nothing of the template', () => {
  const hook = executable('#!/bin/sh\ntouch "$HOME/ran"\n');
  const files = { ...starterFiles(), 'forkline.yaml': JSON.stringify(declared), '.husky/pre-commit': hook };
  const { sandbox, template, first } = createTemplate(files);
  const result = succeed(sandbox, 'create', 'template', 'apps/my-app', '--variant', 'api');
  expect(result).toMatchObject({
    base: first,
    commandsAdopted: false,
    proposedCommands: { checks: declared.template.checks },
  });
  const project = sandbox.at('apps/my-app');
  expect([project.git('rev-list', '--count', 'HEAD'), project.status()]).toEqual(['1', '']);
  expect(JSON.parse(project.read('package.json'))).toEqual({ name: 'my-app' });
  expect(['site', 'forkline.yaml'].filter((path) => project.exists(path))).toEqual([]);
  expect(JSON.parse(project.read('forkline.json')).rules).toEqual({
    'src/my-app.ts': { mustPreserve: ['class MyApp'] },
  });
  expect(project.exists('.git/hooks/pre-push')).toBe(true);

  template.commit({ 'package.json': { name: 'acme-starter', version: '2.0.0', type: 'module' }, 'site/b.txt': 'b\n' });
  expect(upgradeAndPromote(project).files).toMatchObject([{ path: 'package.json', outcome: 'updated' }]);
  expect(JSON.parse(project.read('package.json'))).toEqual({ name: 'my-app', type: 'module' });
  expect(sandbox.exists('home/ran')).toBe(false);
});

test('proposed commands are shown, and adopted on consent', () => {
  const { sandbox } = createTemplate({ ...starterFiles(), 'forkline.json': declared });
  expect(sandbox.forkline('create', 'template', 'a').stdout).toContain('not adopted\n  checks: touch "$HOME/ran"');
  succeed(sandbox, 'create', 'template', 'b', '--accept-commands');
  const checks = ['a', 'b'].map((name) => JSON.parse(sandbox.read(`${name}/forkline.json`)).checks);
  expect(checks).toEqual([[], declared.template.checks]);
});

test('a template with no manifest: a branch is a variant, and only --name renames', () => {
  const { sandbox, template } = createTemplate();
  template.git('switch', '-qc', 'teams');
  const base = template.commit({ 'teams.txt': 'Acme Starter\n' });
  template.git('tag', 'v1.0.0');
  template.commit({ 'teams.txt': 'later\n' });
  template.git('switch', '-q', 'main');
  const flags = ['--variant', 'teams', '--ref', 'v1.0.0', '--name', 'Corner Shop'];
  expect(succeed(sandbox, 'create', 'template', 'a', ...flags)).toMatchObject({ base, branch: 'teams' });
  expect(sandbox.read('a/teams.txt')).toBe('Corner Shop\n');
  expect(succeed(sandbox, 'create', 'template', 'b')).toMatchObject({ branch: 'main', transforms: null });
});

test.each([
  ['unknown-variant', ['template', 'new/app', '--variant', 'apj']],
  ['unknown-target', ['template', 'new/app', '--ref', 'v9']],
  ['upstream-unreachable', ['./nowhere', 'new/app']],
  ['bad-name', ['template', 'new/app', '--name', '../up']],
  ['folder-not-empty', ['template', 'home']],
])('create refuses with %s, and leaves nothing behind', (code, args) => {
  const { sandbox } = createTemplate({ ...starterFiles(), 'forkline.json': declared });
  const result = sandbox.forkline('create', ...args, '--json');
  expect([result.status, result.json.error.code]).toEqual([2, code]);
  expect([sandbox.exists('new'), sandbox.exists('home/.gitconfig')]).toEqual([false, true]);
});

test('create warns of a name that starts with a digit, and of a ref that lacks the variant', () => {
  const { sandbox, template, first } = createTemplate();
  template.git('switch', '-qc', 'teams');
  template.commit({ 'src/teams.txt': 'teams\n' });
  template.git('switch', '-q', 'main');
  const flags = ['--name', '3d-shop', '--variant', 'teams', '--ref', first];
  const { notices } = succeed(sandbox, 'create', 'template', 'shop', ...flags);
  expect(notices.map(({ code }) => code)).toEqual(['ref-before-variant', 'name-starts-with-digit']);
});
