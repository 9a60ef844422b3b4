import { expect, test } from 'vitest';
import { resolveAlike } from '../../../src/commands/replay/agreement.js';
import { createFork } from '../../support/sandbox.js';

const app = 'export function start() {\n  listen();\n}\n';

/** Two upstream merges made with git alone, and a teammate's. */
function createHistory() {
  const { fork, upstream } = createFork({
    base: {
      'app.ts': app,
      'a.json': { a: 1 },
      banner: 'base\n',
      'logo.png': '\0a',
      'yarn.lock': '0\n',
      'demo/a': '1',
      'demo/b': '2',
      'demo/c': '3',
    },
    install: false,
  });
  const billing = `import { startBilling } from './billing/start';\n// mentionedInComment\n${app.replace('listen();', 'listen();\n  startBilling();')}`;
  fork.commit({ 'app.ts': billing, 'logo.png': '\0b', demo: null }, 'Add billing');
  let json = { a: 1 };
  for (const round of [1, 2]) {
    const theirs = { ...JSON.parse(upstream.read('a.json')), [`theirs${round}`]: 1 };
    fork.commit({
      'a.json': { ...json, [`ours${round}`]: 1 },
      banner: `ours ${round}\n`,
      'yarn.lock': `ours ${round}\n`,
    });
    upstream.commit({ 'a.json': theirs, banner: `theirs ${round}\n`, 'yarn.lock': `theirs ${round}\n` });
    fork.tryGit('pull', 'upstream', 'main');
    // The second time, the maintainers dropped their own key.
    json = { ...json, ...(round === 1 && { ours1: 1 }), ...theirs };
    fork.commit({ 'a.json': json, banner: `ours ${round}\n`, 'yarn.lock': `merged ${round}\n` });
  }
  fork.git('switch', '-qc', 'feature');
  fork.commit({ feature: '1\n' });
  fork.git('switch', '-q', 'main');
  fork.git('merge', '--no-ff', 'feature');
  return fork;
}

test('replay counts what would have been settled and how often it agrees, and writes nothing', () => {
  const fork = createHistory();
  const listGitFiles = () => fork.run('find', ['.git', '-type', 'f']).stdout.split('\n').sort();
  const before = listGitFiles();
  expect(fork.forkline('replay', '--json').json.totals).toEqual({
    merges: 2,
    stoppedGit: 2,
    stoppedForkline: 2,
    bySuggestions: { agreed: 1, files: 1, merges: 1 },
    conflicts: 6,
    lockfiles: 2,
    byRule: { settled: 0, agreed: 0 },
    byEngine: { settled: 2, agreed: 1 },
  });
  expect(listGitFiles()).toEqual(before);
  expect(fork.forkline('replay', 'HEAD~1', 'HEAD~2').stderr).toContain('"HEAD~2" is not a merge commit');
});

test('suggest finds rules and patterns that hold, writes them once, and improves the replay', () => {
  const fork = createHistory();
  const { suggestions } = fork.forkline('suggest', '--json').json;
  expect(suggestions.map((one) => [one.path, one.strategy ?? one.onConflict ?? one.mustPreserve])).toEqual([
    ['app.ts', ['startBilling(']],
    ['banner', 'ours'],
    ['demo/**', 'keep-ours'],
    ['logo.png', 'keep-ours'],
  ]);
  expect([suggestions[0].intent, fork.status()]).toEqual(['Add billing', '']);

  fork.forkline('suggest', '--write');
  expect(fork.forkline('check', '--json').json).toMatchObject({ ok: true, patterns: 1 });
  expect(fork.forkline('suggest', '--json').json.suggestions).toEqual([]);
  expect(fork.forkline('replay').stdout).toContain("2 settled by today's rules; 2 of them (100%) agree");
});

test('agreement ignores order, spacing and edits away from the conflict', () => {
  const marked = 'top\nmiddle\n<<<<<<< a\none\n=======\ntwo\n>>>>>>> b\nbottom\n';
  const planned = 'top\nmiddle\none\ntwo\nbottom\n';
  expect(resolveAlike(marked, planned, 'edited later\nmiddle\n  two, one\nbottom\n')).toBe(true);
  expect(resolveAlike(marked, planned, 'top\nmiddle\none\nbottom\n')).toBe(false);
  expect(resolveAlike(marked, planned, 'top\nmiddle\none\ntwo\nthree\nbottom\n')).toBe(false);
});
