import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createSandbox } from '../support/sandbox.js';

test('install remembers only a --config that loads, and doctor names it', () => {
  const sandbox = createSandbox();
  sandbox.git('init', '--quiet');
  sandbox.write({ 'good.json': { rules: {} }, 'broken.json': '{' });
  for (const file of ['missing.json', 'broken.json'])
    expect(sandbox.forkline('install', '--config', file).status).toBe(2);
  expect(existsSync(sandbox.path('.git/hooks/pre-push'))).toBe(false);
  expect(sandbox.forkline('doctor', '--json').json).not.toHaveProperty('config');

  expect(sandbox.forkline('--config', 'good.json', 'install').status).toBe(0);
  expect(sandbox.forkline('doctor').stdout).toContain('obey good.json');
});

test('create refuses --config before it makes a folder', () => {
  const sandbox = createSandbox();
  const { status, stderr } = sandbox.forkline('create', 'template', 'app', '--config', 'my.json');
  expect([status, existsSync(sandbox.path('app'))]).toEqual([2, false]);
  expect(stderr).toContain('create takes no --config');
});

test('a command that suggests another says to repeat --config', () => {
  const sandbox = createSandbox();
  sandbox.git('init', '--quiet');
  sandbox.commit({ 'my rules.json': { mustPreserve: ['billing('] } });
  const { stdout } = sandbox.forkline('check', '--config', 'my rules.json');
  expect(stdout).toMatch(/forkline accept[\s\S]*Give --config 'my rules.json' to the next command too/);
});
