import { expect, test } from 'vitest';
import { upgrade } from '../../../src/index.js';
import { createFork, executable, lines } from '../../support/sandbox.js';
import { startInTerminal } from '../../support/terminal.js';

const version = (word) => lines(30, { 5: `${word} one`, 25: `${word} two` });
const files = (text, gone) => ({ 'a.txt': text, 'b.txt': text, 'c.txt': text, 'old/1': gone, 'old/2': gone });

test.runIf(process.platform === 'linux')('resolve -i goes through the conflicts with one key each', async () => {
  const { sandbox, fork } = createFork({
    base: files(lines(30), 'base\n'),
    ours: files(version('ours'), 'ours\n'),
    theirs: files(version('theirs'), null),
    install: false,
  });
  const worktree = fork.at((await upgrade({ cwd: fork.dir, env: fork.env })).worktree);
  const marked = worktree.read('a.txt');
  sandbox.write({ editor: executable('#!/bin/sh\necho by hand > "$1"\n') });
  const user = fork.with({ EDITOR: sandbox.path('editor'), TERM: 'xterm' });

  const first = startInTerminal(user, 'resolve', '-i');
  const screen = await first.waitFor('? help');
  expect(screen).toMatch(/1 of 8 ─+\na.txt:5 +hunk 1 of 2/);
  expect(screen.split('\n').filter((line) => line.length > 80)).toEqual([]);
  expect(await first.press('s')).toContain('2 of 8');
  expect(await first.press('u')).toContain('1 of 8');
  await first.press('t');
  expect(await first.press('o')).toContain('1 file staged');
  await first.press('u');
  await first.press('u');
  expect([worktree.read('a.txt'), worktree.status()]).toEqual([marked, expect.stringContaining('UU a.txt')]);

  // A file that is saved while its question is on the screen is not overwritten.
  worktree.write({ 'a.txt': `typed\n${marked}` });
  expect(await first.press('o')).toContain('changed meanwhile');
  await first.press('o');
  await first.press('\x03', '5 conflicts still need you');
  expect(await first.exit).toBe(1);

  const second = startInTerminal(user, 'resolve', '-i');
  expect(await second.waitFor('? help')).toContain('1 of 7');
  await second.press('t');
  expect(await second.press('e')).toContain('edited by hand');
  const manifest = worktree.read('forkline.json');
  expect(await second.press('ro')).toContain('new rule for c.txt');
  await second.press('u');
  expect(worktree.read('forkline.json')).toBe(manifest);
  expect(await second.press('ro')).toContain('all 2 files that upstream deleted');
  await second.press('at', 'y yes');
  await second.press('u');
  expect([worktree.read('old/2'), worktree.status()]).toEqual(['ours\n', expect.stringContaining('UD old/2')]);
  await second.press('at', 'y yes');
  await second.press('y', 'Ready to promote');
  expect(await second.exit).toBe(0);

  expect(['a.txt', 'b.txt', 'c.txt'].map((path) => worktree.read(path))).toEqual([
    `typed\n${lines(30, { 5: 'ours one', 25: 'theirs two' })}`,
    'by hand\n',
    version('ours'),
  ]);
  expect([worktree.exists('old'), worktree.git('show', 'HEAD:forkline.json')]).toEqual([
    false,
    expect.stringContaining('onConflict'),
  ]);
});
