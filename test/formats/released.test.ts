import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseState, serialiseState } from '../../src/project/manifest/state.js';
import { addOrigin, CLI, createFork, executable } from '../support/sandbox.js';

// What released versions stored. These are never regenerated: a new format gets a new copy beside them.

test('the driver and hooks that version 1 installed work with this CLI', () => {
  const { config, files } = JSON.parse(readFileSync(new URL('installed-v1.json', import.meta.url), 'utf8'));
  const { sandbox, fork } = createFork({
    base: { both: 'base\n', kept: 'base\n' },
    ours: { both: 'billing()\n' },
    theirs: { both: 'theirs\n', kept: 'theirs\n' },
    manifest: { rules: { both: 'keep-ours', kept: 'keep-ours' }, mustPreserve: ['billing('] },
    install: false,
  });
  addOrigin(sandbox, fork);
  for (const [key, value] of Object.entries(config)) fork.git('config', key, value);
  for (const [path, text] of Object.entries(files)) {
    fork.write({
      [`.git/${path}`]: executable(text.replace('@node@', `'${process.execPath}'`).replace('@cli@', `'${CLI}'`)),
    });
  }
  const diagnose = () => fork.forkline('doctor', '--json').json;
  fork.git('merge', 'upstream/main');
  expect(fork.tree()).toEqual(fork.tree('HEAD^1'));
  fork.commit({ both: 'lost\n' });
  expect(fork.tryGit('push').stderr).toContain('push refused');

  // The frozen settings have no URL, which doctor reports. The scripts themselves count as sound.
  const settings = '.git/forkline/bin/settings';
  fork.write({
    [settings]: fork.read(settings).replace("forkline_url=''", `forkline_url=${sandbox.path('upstream')}`),
  });
  expect(diagnose()).toMatchObject({ ok: true, problems: [{ code: 'launchers-outdated', fix: 'forkline install' }] });
  expect(fork.forkline('install', '--json').json.notices).toEqual([]);
  expect(diagnose().problems).toEqual([]);
});

test('a version 1 state file opens whole, unknown keys included, and a later one is refused', () => {
  const [a, b] = ['a'.repeat(40), 'b'.repeat(40)];
  const state = {
    version: 1,
    upstream: { commit: a, branch: 'main', tag: 'v1.0.0' },
    skills: { voice: { commit: b, remote: 'upstream', removed: true, bases: [a] } },
    picks: [{ id: '12', from: a, to: b, title: 'Add search', without: ['docs/search.md'] }],
    skips: [{ id: '13', from: a, to: b }],
    hops: { version: '1.0.0' },
    deferred: { 'db/schema.ts': a },
    rolledBack: { before: a, commits: [b] },
    unknown: 'kept',
  };
  const open = (data) => JSON.parse(serialiseState(parseState(Buffer.from(JSON.stringify(data)))).toString());
  expect(open(state)).toEqual(state);
  expect(() => open({ version: 99 })).toThrow('from a newer forkline');
});
