import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFork, executable, lines } from '../support/sandbox.js';

const ALONE = ['-c', 'merge.default=text', '-c', 'core.hooksPath=/nonexistent'];
const binary = (byte) => Buffer.from([0, 10, byte, 10]);

/** A fork with a teammate's branch, whose Node is a script that records every start. */
function createTeam(theirs = { clean: lines(9, { 9: 'teammate' }), clash: 'teammate\n', 'a.png': binary(3) }) {
  const { sandbox, fork, upstream } = createFork({
    base: { clean: lines(9), clash: 'base\n', 'a.png': binary(1) },
    theirs: { news: 'upstream\n' },
    manifest: { rules: { '**': 'keep-ours' } },
  });
  fork.git('switch', '-qc', 'feature');
  fork.commit(theirs);
  fork.git('switch', '-q', 'main');
  fork.commit({ clean: lines(9, { 1: 'mine' }), clash: 'mine\n', 'a.png': binary(2) });
  sandbox.write({
    node: executable(`#!/bin/sh\necho "$@" >>"${sandbox.path('started')}"\nexec "${process.execPath}" "$@"\n`),
  });
  const settings = '.git/forkline/bin/settings';
  fork.write({ [settings]: `${fork.read(settings)}forkline_node=${sandbox.path('node')}\n` });
  return { sandbox, fork, upstream };
}

/** The outcome of a command, which is then undone. */
function observe(fork, args, files = ['clean', 'clash', 'a.png']) {
  const head = fork.head();
  const { status } = fork.tryGit(...args);
  const contents = files.map((file) => readFileSync(fork.path(file), 'latin1'));
  const index = fork.git('ls-files', '--stage');
  fork.tryGit('rebase', '--abort');
  fork.git('reset', '-q', '--hard', head);
  return { status, index, contents };
}

/** Before git 2.44 a driver is not told the labels of these commands, nor that of any base. */
const unlabel = (outcome) => ({
  ...outcome,
  contents: outcome.contents.map((text) => text.replace(/^([<|>]{7}) .*/gm, '$1')),
});

test("a teammate's branch gives git's own result, byte for byte, and starts no Node", () => {
  const { sandbox, fork } = createTeam();
  for (const flags of [[], ['-X', 'theirs'], ['-Xours']]) {
    const args = ['merge', '--no-edit', ...flags, 'feature'];
    if (flags.length === 0 || process.platform === 'linux')
      expect(observe(fork, args)).toEqual(observe(fork, [...ALONE, ...args]));
  }
  fork.commit({ other: 'an ordinary commit\n' });
  expect(sandbox.exists('started')).toBe(false);
  fork.git('merge', 'upstream/main');
  expect(sandbox.exists('started')).toBe(true);
});

test.each(['merge', 'zdiff3'])("rebase, cherry-pick, revert and stash give git's own result in %s style", (style) => {
  const { sandbox, fork } = createTeam();
  fork.git('config', 'merge.conflictStyle', style);
  fork.git('switch', '-q', '--detach', 'main~1');
  fork.write({ clean: lines(9, { 9: 'stashed' }), clash: 'stashed\n' }).git('stash');
  fork.git('switch', '-q', 'main');
  for (const args of [
    ['rebase', 'feature'],
    ['cherry-pick', 'feature'],
    ['revert', '--no-edit', 'feature'],
    ['stash', 'apply'],
  ]) {
    const outcome = observe(fork, args);
    expect(outcome.status).toBe(1);
    expect(unlabel(outcome)).toEqual(unlabel(observe(fork, [...ALONE, ...args])));
  }
  expect(sandbox.exists('started')).toBe(false);
});

test('a conflict keeps its carriage returns, also where sed would drop them', () => {
  const crlf = (word) => `first\r\n\\ ${word} \r\nlast\r\nno newline`;
  const { sandbox, fork } = createFork({ base: { dos: crlf('base') } });
  fork.git('switch', '-qc', 'a&b');
  fork.commit({ dos: crlf('teammate') });
  fork.git('switch', '-q', 'main');
  fork.commit({ dos: crlf('mine') });
  sandbox.write({ 'bin/sed': executable(`#!/bin/sh\ntr -d '\\r' | PATH='${fork.env.PATH}' sed "$@"\n`) });
  const windows = fork.with({ PATH: `${sandbox.path('bin')}:${fork.env.PATH}` });
  expect(observe(windows, ['merge', 'a&b'], ['dos'])).toEqual(observe(fork, [...ALONE, 'merge', 'a&b'], ['dos']));
});

test("rebasing onto upstream keeps the fork's commits", () => {
  const { fork, upstream } = createTeam();
  upstream.commit({ clean: lines(9, { 9: 'upstream' }) });
  fork.git('pull', '--rebase', 'upstream', 'main');
  expect(fork.read('clean')).toBe(lines(9, { 1: 'mine', 9: 'upstream' }));
});

test("a teammate's branch that holds upstream commits is no upstream merge", () => {
  const { fork } = createTeam({ clean: lines(9, { 9: 'teammate' }) });
  fork.git('switch', '-q', 'feature');
  fork.with({ FORKLINE: '0' }).git('merge', 'upstream/main');
  fork.git('switch', '-q', 'main');
  fork.git('merge', 'feature');
  expect([fork.read('clean'), fork.read('news')]).toEqual([lines(9, { 1: 'mine', 9: 'teammate' }), 'upstream\n']);
});

test("a teammate's branch that was also pushed to upstream's repository is no upstream merge", () => {
  const { fork } = createTeam({ clean: lines(9, { 9: 'teammate' }) });
  fork.git('push', '-q', 'upstream', 'feature');
  fork.git('merge', 'feature');
  expect(fork.read('clean')).toBe(lines(9, { 1: 'mine', 9: 'teammate' }));
});

test("law: a merge that is not from upstream equals git's own, even where line alignments could differ", () => {
  const file = fc.array(fc.constantFrom('{', '}', '', 'a', 'b', 'é\r'), { minLength: 8, maxLength: 24 });
  const edits = fc.array(
    fc.tuple(fc.nat(23), fc.nat(2), fc.array(fc.constantFrom('{', '}', '', 'a', 'c'), { maxLength: 3 })),
    { minLength: 1, maxLength: 3 },
  );
  const cases = fc.sample(fc.tuple(file, edits, edits, fc.constantFrom('\n', '')), { seed: 2, numRuns: 60 });
  const side = (which) =>
    Object.fromEntries(
      cases.map((sample, i) => {
        const rows = [...sample[0]];
        for (const [at, drop, add] of which ? sample[which] : []) rows.splice(at, drop, ...add);
        return [`f${i}`, rows.join('\n') + sample[3]];
      }),
    );
  const { fork } = createFork({ base: side(0) });
  fork.git('switch', '-qc', 'feature');
  fork.commit(side(2));
  fork.git('switch', '-q', 'main');
  fork.commit(side(1));
  const names = Object.keys(side(0));
  expect(observe(fork, ['merge', 'feature'], names)).toEqual(observe(fork, [...ALONE, 'merge', 'feature'], names));
});

test("two teammates' updates merge without a conflict in the state file, and a contradiction stays one", () => {
  const { fork, upstream } = createFork({ base: { a: '0\n' }, theirs: { b: '1\n' } });
  const start = fork.head();
  fork.git('merge', 'upstream/main');
  const later = upstream.commit({ c: '2\n' });
  fork.git('switch', '-qc', 'feature', start);
  fork.git('pull', 'upstream', 'main');
  fork.git('switch', '-q', 'main');
  fork.git('merge', 'feature');
  const state = JSON.parse(fork.read('.forkline/state.json'));
  expect(state.upstream.commit).toBe(later);

  const record = (changes) => fork.commit({ '.forkline/state.json': { ...state, ...changes } });
  const pick = (id) => ({ id, from: start, to: later });
  const first = record({ picks: [pick('1')] });
  record({ picks: [pick('1'), pick('2')] });
  fork.git('revert', '--no-edit', first);
  expect(JSON.parse(fork.read('.forkline/state.json')).picks).toEqual([pick('2')]);

  record({ upstream: { commit: upstream.head('HEAD~1') } });
  fork.git('switch', '-q', 'feature');
  record({ upstream: { commit: start } });
  expect(fork.tryGit('merge', 'main').status).toBe(1);
});
