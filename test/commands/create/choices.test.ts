import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fillSecrets } from '../../../src/sources/template/create/env-files.js';
import { executable, link } from '../../support/sandbox.js';
import { createTemplate, starterFiles, succeed, upgradeAndPromote } from '../../support/templates.js';

test('a secret replaces the value in the example, and keeps its quotes, comment and line ends', () => {
  const values = new Map(['A', 'B', 'C', 'D'].map((name) => [name, Buffer.from(name)]));
  const secrets = [
    { name: 'A' },
    { name: 'B' },
    { name: 'C', encoding: 'base64' as const, prefix: 'base64:' },
    { name: 'D' },
  ];
  expect(fillSecrets('export A="x # y"\r\nAB=1\r\nB= # why\r\nC=change me\r\n# D=', secrets, values)).toBe(
    'export A="41"\r\nAB=1\r\nB=42 # why\r\nC=base64:Qw==\r\n# D=\r\nD=44\r\n',
  );
});

test('declared .env files get fresh secrets, and stay out of git and of the output', () => {
  const env = {
    '.env': { secrets: ['ACME_STARTER_KEY'] },
    'site/.env.local': { from: '.env.example', secrets: ['ACME_STARTER_KEY'] },
    'src/.env': { from: '.env.example' },
    '../.env': { from: '.env.example' },
    'out/.env': { from: '.env.example' },
    '.env.test': {},
  };
  const { sandbox } = createTemplate({
    ...starterFiles(),
    '.env.example': 'ACME_STARTER_KEY=\n',
    '.gitignore': '/.env\n',
    'src/.env': 'committed\n',
    out: link('..'),
    'forkline.json': { template: { name: 'acme-starter', env } },
  });
  const result = succeed(sandbox, 'create', 'template', 'shop', '--yes');
  const shop = sandbox.at('shop');
  expect(shop.read('.env')).toMatch(/^SHOP_KEY=[0-9a-f]{64}\n$/);
  expect(shop.read('site/.env.local')).toBe(shop.read('.env'));
  expect(statSync(shop.path('.env')).mode & 0o077).toBe(0);
  expect(JSON.stringify(result)).not.toContain(shop.read('.env').slice(9, -1));
  expect([shop.status(), shop.git('ls-files', '.env', 'site/.env.local')]).toEqual(['', '']);
  expect([shop.read('.gitignore'), shop.read('site/.gitignore')]).toEqual(['/.env\n', '/.env.local\n']);
  expect(JSON.parse(shop.read('forkline.json')).copy).toEqual(['.env', 'site/.env.local']);
  expect(result.notices.map(({ code }) => code)).toEqual(Array(4).fill('env-not-written'));
  expect([shop.read('src/.env'), sandbox.exists('.env')]).toEqual(['committed\n', false]);

  succeed(sandbox, 'create', 'template', 'again/shop');
  expect(sandbox.read('again/shop/.env')).not.toBe(shop.read('.env'));
});

test('a project made with --no-git can be committed and upgraded later', () => {
  const { sandbox, template } = createTemplate();
  expect(succeed(sandbox, 'create', 'template', 'shop', '--no-git').commit).toBeNull();
  const shop = sandbox.at('shop');
  expect(shop.exists('.git')).toBe(false);
  template.commit({ 'new.txt': 'new\n' });
  shop.git('init', '-q');
  shop.commit({}, 'Start');
  expect(succeed(shop, 'init').changedFiles).toEqual([]);
  upgradeAndPromote(shop);
  expect(shop.read('new.txt')).toBe('new\n');
});

test('the chosen package manager is recorded and installs without scripts, and a failed install keeps the project', () => {
  const { sandbox } = createTemplate({
    'package.json': { scripts: { test: 'true' }, dependencies: { left: '1.0.0' } },
    'package-lock.json': {},
  });
  sandbox.write({ 'bin/pnpm': executable('#!/bin/sh\necho 10.0.0\necho "$@" >>"$HOME/ran"\n[ -z "$FAIL" ]\n') });
  const user = sandbox.with({ PATH: `${sandbox.path('bin')}:${process.env.PATH}` });
  const flags = ['--package-manager', 'pnpm', '--accept-commands'];
  expect(succeed(user, 'create', 'template', 'a', '--yes', ...flags).install).toBe('skipped');
  expect(sandbox.exists('home/ran')).toBe(false);

  const result = succeed(user, 'create', 'template', 'b', '--install', ...flags);
  expect(result).toMatchObject({ install: 'done', notices: [{ code: 'other-package-manager' }] });
  expect(sandbox.read('home/ran')).toMatch(/^install .*--ignore-scripts/m);
  const manifest = JSON.parse(sandbox.read('b/forkline.json'));
  expect(manifest).toMatchObject({ packageManager: 'pnpm', checks: [{ run: 'pnpm run test' }] });

  const failed = user.with({ FAIL: '1' }).forkline('create', 'template', 'c', '--install', ...flags, '--json');
  expect([failed.status, failed.json.install, sandbox.exists('c/package.json')]).toEqual([1, 'failed', true]);
});

test('a transform that matches nothing is a warning, and is not listed as applied', () => {
  const declared = {
    name: 'no-such-name',
    exclude: ['site', 'sight'],
    replace: [
      { from: 'A place', to: 'Room' },
      { from: 'A place', to: 'Room', paths: ['src'] },
    ],
    stripKeys: { 'a.yaml': ['tools', 'tolls'], 'b.yaml': ['tools'] },
  };
  const files = { ...starterFiles(), 'a.yaml': 'tools: 1\nweb: 2\n', 'forkline.json': { template: declared } };
  const { sandbox } = createTemplate(files);
  const { applied, notices } = succeed(sandbox, 'create', 'template', 'shop');
  expect(applied).toEqual({
    rename: [],
    exclude: ['site'],
    replace: [declared.replace[0]],
    stripKeys: { 'a.yaml': ['tools'] },
  });
  expect(notices.map(({ code }) => code)).toEqual(Array(5).fill('transform-unmatched'));
  expect(sandbox.read('shop/a.yaml')).toBe('web: 2\n');
});
