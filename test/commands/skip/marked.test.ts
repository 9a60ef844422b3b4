import { expect, test } from 'vitest';
import { skip } from '../../../src/commands/skip/skip.js';
import { status } from '../../../src/commands/status/status.js';
import { createPlainFork } from '../../support/feature-projects.js';

test('status and diff mark what was skipped, and a skipped breaking change is no risk', async () => {
  const { fork, upstream } = createPlainFork({ base: { 'a.txt': 'a\n' } });
  upstream.commit({ 'ads.txt': 'ads\n' }, 'feat!: ads (#1)');
  upstream.commit({ 'help.txt': 'help\n' }, 'feat: help (#2)');
  const place = { cwd: fork.dir, env: fork.env };
  await skip({ ...place, ids: ['1'] });

  const result = await status(place);
  expect(result.commits.breaking).toMatchObject([{ skipped: true }]);
  expect(result.commits.features[0].skipped).toBeUndefined();
  expect(result.risk.level).toBe('low');
  expect(fork.forkline('status').stdout).toMatch(/1 commit, 1 skipped.*\n.*ads \(#1\) +skipped/);
  const { stdout } = fork.forkline('diff', '--stat');
  expect(stdout).toMatch(/ads.txt.*includes skipped #?1\n/);
  expect(stdout).not.toMatch(/help.txt.*skipped/);
});
