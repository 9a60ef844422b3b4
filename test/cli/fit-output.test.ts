import { expect, test } from 'vitest';
import { createFork, lines } from '../support/sandbox.js';
import { takeSnapshot } from '../support/unchanged.js';

const files = (stem, text) => Object.fromEntries(Array.from({ length: 24 }, (_, i) => [`${stem}${i}.txt`, text]));
const countNamed = (text, stem) => new Set(text.match(new RegExp(`${stem}\\d+\\.txt`, 'g'))).size;

/** Runs the command that an output gives for seeing the rest. */
function seeEverything(folder, text) {
  const result = folder.forkline(.../^To see everything: forkline (.*)$/m.exec(text)[1].split(' '));
  expect(result.status, result.output).toBe(0);
  return result.stdout;
}

test('long output is shortened, names every loss, and gives a command that shows the rest', () => {
  const hunks = (word) => lines(30, { 5: word, 15: word, 25: word });
  const { sandbox, fork } = createFork({
    base: { ...files('clash', lines(30)), ...files('brand/kept', 'grey\n') },
    ours: files('clash', hunks('ours')),
    theirs: { ...files('clash', hunks('theirs')), ...files('brand/kept', 'blue\n') },
    manifest: { rules: { 'brand/**': 'keep-ours' } },
  });
  const expectShortened = (text, folder = fork) => {
    expect(text.split('\n').length).toBeLessThan(36);
    expect([countNamed(text, 'kept'), countNamed(text, 'clash') < 20]).toEqual([24, true]);
    expect(countNamed(seeEverything(folder, text), 'clash')).toBe(24);
  };
  const before = takeSnapshot(fork);
  expectShortened(fork.forkline('upgrade', '--dry-run').stdout);
  expect(takeSnapshot(fork)).toEqual(before);
  expect(fork.forkline('more', '--json').json.error.code).toBe('no-output');

  expectShortened(sandbox.forkline('-C', 'fork', 'upgrade').stdout, sandbox);
  const answered = fork.forkline('resolve', 'clash0.txt', '--take', 'ours', '--hunk', '1').stdout;
  expect(answered).toContain('If there was a hunk 2, it is now hunk 1.');
  fork.forkline('resolve', 'clash0.txt', '--take', 'ours');
  const resumed = fork.forkline('upgrade', '--resume').stdout;
  expect(resumed).toMatch(/Resolved \(1\): clash0.txt\n {2}Still open \(23\)/);
  expect([countNamed(resumed, 'kept'), countNamed(seeEverything(fork, resumed), 'kept')]).toEqual([0, 24]);
  expect(countNamed(fork.forkline('resolve', '--take', 'theirs').stdout, 'clash')).toBe(23);
  fork.forkline('upgrade', '--abort');

  fork.tryGit('merge', 'upstream/main');
  fork.git('checkout', '--ours', '.');
  fork.git('add', '.');
  const { stderr } = fork.tryGit('commit', '--no-edit');
  expect(countNamed(stderr, 'clash')).toBe(24);
  expect(seeEverything(fork, stderr)).toMatch(/^From `git commit`, just now:.*out of date.*- theirs/s);
});
