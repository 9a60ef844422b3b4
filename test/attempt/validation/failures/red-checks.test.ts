import { expect, test } from 'vitest';
import { createCleanFork, upgrade } from '../../../support/upgrade-scenarios.js';

const SUITE = `import test from 'node:test';
import { statSync } from 'node:fs';
test('reaches the bank', () => statSync('bank'));
test('keeps the old file', () => statSync('old.txt'));
`;

test('a red check blocks on a new failure, printed or in a report, and names it', () => {
  const checks = [
    'node --test',
    { name: 'report', run: 'node --test --test-reporter=junit --test-reporter-destination=junit.xml' },
    { name: 'silent', run: 'false' },
  ];
  const { fork } = createCleanFork({
    base: { '.gitignore': 'junit.xml\n', 'shop.test.mjs': SUITE },
    manifest: { checks },
  });
  const { status, stdout } = fork.forkline('upgrade');
  expect(status).toBe(1);
  expect(stdout).toMatch(/failed {2}node --test .*\n +New failures\n +shop.test.mjs: keeps the old file\n/);
  expect(stdout).toMatch(/failed {2}report .*\n +New failures\n.*keeps the old file\n/);
  expect(stdout).toMatch(/already failing {2}silent .*this check verified nothing/);
  expect(stdout).not.toContain('reaches the bank');

  // The old failure moves down a line.
  const worktree = fork.at(/^worktree (.*-forkline-.*)/m.exec(fork.git('worktree', 'list', '--porcelain'))[1]);
  worktree.write({ 'shop.test.mjs': `\n${SUITE.replace('old.txt', 'new.txt')}` });
  const ready = upgrade(fork, '--resume');
  expect([ready.status, ...ready.checks.map((check) => check.compared)]).toEqual(['ready', true, true, false]);
});

test('an old failure that keeps the rest of a check from running is called out', () => {
  const { fork } = createCleanFork({
    base: { lint: "echo 'a.ts(1,1): error TS1005: old'; false\n" },
    manifest: { checks: ['sh lint && test -e old.txt'] },
  });
  expect(upgrade(fork)).toMatchObject({ verified: false, notices: [{ code: 'check-stopped-early' }] });
});
