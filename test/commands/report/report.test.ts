import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { report } from '../../../src/commands/report/report.js';
import { renderMarkdown } from '../../../src/report/markdown/render.js';
import { createFork, lines } from '../../support/sandbox.js';

const conflicting = {
  install: false,
  base: { 'app.txt': lines(30), 'logo.txt': 'logo\n', 'plain.txt': '1\n' },
  ours: { 'app.txt': lines(30, { 2: 'only ours', 20: 'ours' }) },
  theirs: { 'app.txt': lines(30, { 20: 'theirs' }), 'logo.txt': 'new logo\n', 'plain.txt': '2\n' },
  manifest: {
    rules: { 'logo.txt': 'keep-ours' },
    checks: [
      { name: 'build', run: 'true' },
      { name: 'lint', run: 'echo untidy; false' },
    ],
  },
};

test('every upgrade writes a report outside the work tree, and `report` follows the attempt to its end', async () => {
  const { fork } = createFork(conflicting);
  expect(fork.forkline('report', '--format', 'json').json).toMatchObject({
    source: 'plan',
    status: 'planned',
    undo: [],
  });

  const { json } = fork.forkline('upgrade', '--json');
  expect(json.report.startsWith(fork.path('.git/'))).toBe(true);
  expect(readFileSync(json.report, 'utf8')).toMatch(
    /1 conflict needs you[\s\S]*- \[ \] `app.txt`[\s\S]*nothing was verified/,
  );

  fork.at(json.worktree).write({ 'app.txt': lines(30, { 2: 'only ours', 20: 'both' }) });
  fork.forkline('upgrade', '--resume');
  const written = readFileSync(json.report, 'utf8');
  expect(written).toBe(fork.forkline('report').stdout);
  for (const expected of [
    '## Resolved by hand (1)\n\n- [x] `app.txt`',
    '- [ ] `logo.txt`: upstream edited it; keep-ours',
    '- [x] `plain.txt`',
    '| build | passed | passed |',
    '| lint | failed | already failing; verified nothing |',
    'untidy',
    `\`forkline upgrade --promote ${json.branch}\``,
    `\`forkline upgrade --abort ${json.branch}\``,
  ])
    expect(written).toContain(expected);

  const made = await report({ cwd: fork.dir, env: fork.env, comparisons: true });
  expect(renderMarkdown(made, { local: false })).not.toContain(fork.dir);
  const changes = made.comparisons[0].hunks.flat().filter((block) => !block.context);
  expect(changes).toMatchObject([
    { base: [{ number: 20 }], ours: [{ text: 'ours' }], theirs: [{ text: 'theirs' }], result: [{ text: 'both' }] },
  ]);

  fork.forkline('upgrade', '--promote');
  expect(fork.forkline('report', '--json').json).toMatchObject({
    status: 'promoted',
    undo: [{ command: 'forkline rollback' }],
  });
  expect(fork.forkline('report', '--plan').stdout).toContain('Up to date');
  expect(fork.status()).toBe('');
});

test('a dropped attempt can be reported after git has pruned its objects', () => {
  const { sandbox, fork } = createFork(conflicting);
  const { branch } = fork.forkline('upgrade', '--json').json;
  fork.forkline('upgrade', '--abort');
  fork.git('gc', '-q', '--prune=now');
  expect(sandbox.forkline('-C', 'fork', 'report', branch, '--out', '../out/r.html').status).toBe(0);
  expect(sandbox.read('out/r.html')).toMatch(/^<!doctype html>[\s\S]*<h1>Dropped/);
  expect(fork.forkline('report', 'nothing', '--json').json.error.code).toBe('no-attempt');
  expect(fork.forkline('report', '--out', 'forkline.json', '--json').json.error.code).toBe('bad-out');
  expect(fork.forkline('report', '--out', '.', '--json').json.error.code).toBe('bad-out');
});

test('a report that cannot be written does not fail the upgrade', () => {
  const { fork } = createFork({ install: false, base: { 'a.txt': '1\n' }, theirs: { 'a.txt': '2\n' } });
  const file = fork.forkline('upgrade', '--json').json.report;
  rmSync(file);
  mkdirSync(file);
  const again = fork.forkline('upgrade', '--resume', '--json');
  expect([again.status, again.json.status, again.json.report]).toEqual([0, 'ready', undefined]);
  expect(again.stderr).toContain('The report could not be written');
});
