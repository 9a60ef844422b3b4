import { expect, test } from 'vitest';
import { mergeBothWays } from '../../support/merge-ways.js';
import { createFork, lines } from '../../support/sandbox.js';
import { stop, upgrade } from '../../support/upgrade-scenarios.js';

const withOutput = (source) => ({ source, 'gen/all': `${source.replaceAll('\n', ' ')}\n` });
const GENERATE = '{ tr "\\n" " " <source; echo; } >gen/all';
const sides = {
  base: { ...withOutput(lines(9)), other: 'a\n' },
  ours: withOutput(lines(9, { 1: 'ours' })),
  theirs: withOutput(lines(9, { 9: 'theirs' })),
};
const MERGED = withOutput(lines(9, { 1: 'ours', 9: 'theirs' }))['gen/all'];

test('what the command writes to its paths is committed and checked, and the rest is undone', () => {
  const regenerate = `${GENERATE}; echo new >gen/new; echo b >other; echo b >stray`;
  const rules = { 'gen/**': { regenerate } };
  const checks = ['grep -q theirs gen/all && grep -q a other && test ! -e stray'];
  const { fork } = createFork({ ...sides, manifest: { rules, checks }, install: false });
  const result = upgrade(fork);
  expect(result).toMatchObject({ status: 'ready', verified: true, findings: [] });
  expect(result.notices).toMatchObject([
    { code: 'files-rescued' },
    { code: 'regenerate-wrote-elsewhere', message: expect.stringContaining('other, stray') },
  ]);
  upgrade(fork, '--promote');
  expect(['gen/all', 'gen/new', 'other'].map((path) => fork.read(path))).toEqual([MERGED, 'new\n', 'a\n']);
});

test('a command that fails leaves the attempt failed, also without an install, until it works', () => {
  const rules = { 'gen/all': { regenerate: `echo half >gen/all; test -e "$HOME/tool" && ${GENERATE}` } };
  const { fork, sandbox } = createFork({ ...sides, manifest: { rules }, install: false });
  const result = stop(fork, '--no-install');
  expect(result).toMatchObject({ status: 'failed', problem: { code: 'regenerate-failed' } });
  expect(fork.at(result.worktree).status()).toBe('');
  sandbox.write({ 'home/tool': '' });
  expect(upgrade(fork, '--resume').status).toBe('ready');
  expect(fork.git('show', `${result.branch}:gen/all`)).toContain(MERGED.trim());
});

test('in place, an untracked file that the command did not write is left alone', () => {
  const { fork } = createFork({ ...sides, manifest: { rules: { 'gen/**': { regenerate: 'true' } } }, install: false });
  fork.write({ 'gen/draft': 'mine\n' });
  expect(upgrade(fork, '--in-place').notices.map(({ code }) => code)).toContain('regenerate-wrote-nothing');
  expect(fork.status()).toContain('?? gen/draft');
});

test("a plain merge keeps the fork's file and names the command", () => {
  const { fork, output } = mergeBothWays({ ...sides, manifest: { rules: { 'gen/all': { regenerate: 'make all' } } } });
  expect(fork.read('gen/all')).toBe(sides.ours['gen/all']);
  expect(output).toContain('commit what it writes: make all');
});
