import { expect, test } from 'vitest';
import { renderResumed, renderUpgrade } from '../../../src/commands/shared/print-attempt.js';
import { compareStops } from '../../../src/commands/shared/print-changes.js';
import { renderMerge } from '../../../src/hooks/merge/print.js';
import { countLines, fitPage, renderWhole } from '../../../src/report/terminal/page.js';
import { toTerminal } from '../../../src/system/text/terminal.js';

const show = (page) => toTerminal(fitPage(page, { width: 100, seeAll: 'forkline more' }).text, false);
const names = (stem, amount = 40) => Array.from({ length: amount }, (_, i) => `${stem}-${i}.ts`);
const files = (stem, outcome, rest = {}, amount = 40) =>
  names(stem, amount).map((name) => ({ path: `src/${name}`, outcome, reason: 'why', strategy: 'merge', ...rest }));
const findings = (kind, severity = 'warn') =>
  names(kind).map((name) => ({ kind, severity, path: `src/${name}`, message: 'what\n  - a line' }));
const check = (name, status) => ({ name, status, durationMs: 1, log: 'log', tail: names('out').join('\n') });
const lost = (pattern) => ({ kind: 'lost-pattern', path: 'app.ts', pattern });
const step = (title) => ({ kind: 'upstream', title, outcome: 'applied' });

const attempt = (status, rest = {}) => ({
  status,
  branch: 'forkline/upgrade',
  worktree: '/fork-upgrade',
  realBranch: 'main',
  steps: [step('Merge upstream/main')],
  ...{ files: [], conflicts: [], diffs: [], checks: [], violations: [], findings: [], notices: [] },
  ...rest,
});

test('a huge upgrade that loses nothing fits one screen, and its whole form has every file', () => {
  const conflicts = files('clash', 'conflict', {}, 300);
  const all = [...conflicts, ...files('new', 'updated', {}, 2000), ...files('both', 'settled', {}, 200)];
  const page = renderUpgrade(attempt('conflicts', { files: all, conflicts: conflicts.map(({ path }) => path) }));
  expect(countLines(show(page), 100)).toBeLessThanOrEqual(24);
  expect(show(page)).toMatch(/^300 conflicts need you[\s\S]*clash-0\.ts[\s\S]*forkline more\n\nNext/);
  expect(new Set(renderWhole(page).match(/src\/\S+\.ts/g)).size).toBe(all.length);
});

test('every loss is named, by an upgrade and by the hooks, however many there are', () => {
  const dropped = [{ rule: 'onConflict', side: 'ours', what: 'side of 1 hunk' }];
  const result = attempt('failed', {
    files: [
      ...files('kept', 'held-back', { strategy: 'keep-ours' }),
      ...files('withheld', 'held-back'),
      ...files('discarded', 'overwritten', { strategy: 'accept-upstream' }),
      ...files('replaced', 'overwritten'),
      ...files('deleted', 'deleted-by-you'),
      ...files('later', 'deferred'),
      ...files('dropped', 'settled', { dropped }),
      ...files('half', 'conflict', { dropped }),
      ...files('quiet', 'updated'),
    ],
    violations: names('pattern').map(lost),
    findings: [...findings('lost-lines'), ...findings('dropped-upstream', 'block'), ...findings('clashing-edits')],
    accepted: findings('returned-lines'),
  });
  const stems = ['kept', 'withheld', 'discarded', 'replaced', 'deleted', 'later', 'dropped', 'half', 'pattern'];
  const wanted = [...stems, 'lost-lines', 'dropped-upstream', 'returned-lines'].flatMap((stem) => names(stem));
  for (const text of [renderUpgrade(result), renderMerge({ ...result, label: 'upstream/main' })].map(show)) {
    const words = new Set(text.split(/[\s,/]+/));
    expect(wanted.filter((name) => !words.has(name))).toEqual([]);
    expect(text).not.toMatch(/quiet-|clashing-edits-39/);
    expect(countLines(text, 100)).toBeLessThan(wanted.length / 3.5);
  }
});

test('a failed check shows the end of its output', () => {
  const text = show(renderUpgrade(attempt('failed', { checks: [check('test', 'failed'), check('lint', 'failed')] })));
  expect(text.match(/out-39\.ts/g)).toHaveLength(2);
  expect(countLines(text, 100)).toBeLessThanOrEqual(24);
});

test('--resume says what changed, names only new losses, and names them all again when ready', () => {
  const held = files('kept', 'held-back', { strategy: 'keep-ours' });
  const stopped = attempt('conflicts', { files: held, conflicts: ['a.ts', 'b.ts'] });
  const partly = renderResumed({ ...stopped, conflicts: ['b.ts'] }, stopped);
  expect(show(partly)).toContain('Since last time\n  Resolved (1): a.ts\n  Still open (1): b.ts');
  expect(show(partly)).not.toContain('kept-');
  expect(renderWhole(partly)).toContain('kept-39.ts');

  const more = [...held, ...files('hop', 'overwritten', {}, 1)];
  const failed = attempt('failed', { files: more, violations: [lost('mine')], findings: findings('lost-lines') });
  expect(show(renderResumed(failed, stopped))).toMatch(/Newly failing \(1\): mine in app.ts.*hop-0.*lost-lines-39/s);
  const again = show(renderResumed(failed, failed));
  expect(again).toMatch(/Still failing \(1\): mine in app.ts.*no longer holds +mine/s);
  expect(again).not.toMatch(/kept-|hop-|lost-lines-/);

  const ready = show(renderResumed({ ...failed, status: 'ready', violations: [] }, failed));
  expect(ready).toMatch(/Fixed \(1\): mine in app.ts.*hop-0.*kept-39.*lost-lines-39.*--promote/s);
});

test.each([
  [
    'a check that did not run is not fixed',
    attempt('failed', { checks: [check('test', 'failed')] }),
    attempt('failed', { violations: [lost('mine')] }),
    { newlyFailing: ['mine in app.ts'], notChecked: ['the check "test"'] },
  ],
  [
    'a pattern that was not looked for is not fixed',
    attempt('failed', { violations: [lost('mine')] }),
    attempt('failed', { problem: { code: 'untracked-in-worktree' } }),
    { notChecked: ['mine in app.ts'] },
  ],
  [
    'a pattern that left the manifest is not fixed',
    attempt('failed', { violations: [lost('mine')] }),
    attempt('ready', { manifestEdit: { changes: ['- rules.app.ts.mustPreserve: "mine"'] } }),
    { accepted: ['mine in app.ts'] },
  ],
  [
    'one check is fixed, and another breaks',
    attempt('failed', { checks: [check('build', 'failed')] }),
    attempt('failed', { checks: [check('build', 'passed'), check('test', 'failed')] }),
    { fixed: ['the check "build"'], newlyFailing: ['the check "test"'] },
  ],
  [
    'a file with leftover markers is not resolved',
    attempt('conflicts', { conflicts: ['a', 'b'] }),
    attempt('failed', { violations: [{ kind: 'conflict-markers', path: 'b', pattern: '=======' }] }),
    { resolved: ['a'], newlyFailing: ['conflict markers in b'] },
  ],
  [
    'a later step can conflict in the same file',
    attempt('conflicts', { conflicts: ['a'] }),
    attempt('conflicts', { conflicts: ['a'], steps: [step('Merge'), step('Hop')] }),
    { resolved: ['a'], newConflicts: ['a'] },
  ],
])('%s', (_, before, now, expected) => {
  const changes = Object.entries(compareStops(before, now)).filter(([, entries]) => entries.length > 0);
  expect(Object.fromEntries(changes)).toEqual(expected);
});
