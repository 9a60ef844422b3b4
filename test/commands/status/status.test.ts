import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createBookshop } from '../../support/bookshop.js';
import { createFork, lines } from '../../support/sandbox.js';
import { takeSnapshot } from '../../support/unchanged.js';

const byPath = (files, key) => Object.fromEntries(files.map((file) => [file.path, file[key]]));

test('status fetches, explains the update, and changes no branch or file of a dirty checkout', () => {
  const { fork, upstream } = createBookshop();
  fork.write({ 'src/pages/home.ts': 'staged\n' }).git('add', '-A');
  fork.write({ 'docs/start.md': 'edited\n', 'notes.txt': 'untracked\n' });
  const before = takeSnapshot(fork);

  const { status, json } = fork.forkline('status', '--json');
  expect(status).toBe(0);
  expect(json).toMatchObject({
    status: 'behind',
    ahead: 4,
    behind: 6,
    fetched: true,
    target: upstream.head(),
    risk: { level: 'high' },
    lastTaken: { commit: upstream.head('v2.3.0'), tag: 'v2.3.0', at: null },
    changelog: [{ path: 'CHANGELOG.md', text: '## 3.0.0\n\n- Shipping is priced by zone.' }],
    callouts: {
      dependencies: [
        { name: 'postcode-zones', change: 'new' },
        { name: 'shop-payments', from: '^4.2.0', to: '^5.0.0', change: 'major' },
      ],
      envVars: [{ name: 'PAYMENTS_KEY', paths: ['.env.example'] }],
      migrations: ['db/migrations/007-zones.sql', 'db/migrations/008-zone-rates.sql'],
    },
  });
  expect(Object.values(json.commits).map((group) => group.length)).toEqual([1, 1, 1, 2, 1]);
  expect(Date.now() - Date.parse(json.lastChecked)).toBeLessThan(3_600_000);
  expect(json.conflicts).toContain('src/checkout/total.ts');
  expect(byPath(json.files, 'outcome')).toEqual(
    byPath(fork.forkline('upgrade', '--dry-run', '--json').json.files, 'outcome'),
  );

  const { stdout } = fork.forkline('status');
  expect(stdout).toMatch(/^main is 6 commits behind upstream\/main, and 4 ahead.\nRisk: high {2}\d conflict/);
  expect(fork.forkline('status', '--all').stdout).toContain('intent: Books always ship for free');
  expect(takeSnapshot(fork)).toEqual(before);
});

test('each file gets its risk, and rules adjust it', () => {
  const fifty = (changes) => lines(50, changes);
  const rewritten = Object.fromEntries(Array.from({ length: 25 }, (_, i) => [i + 1, `mine ${i}`]));
  const { fork } = createFork({
    install: false,
    manifest: {
      mustPreserve: ['registerPlugin'],
      rules: { 'billing/**': { risk: 'high' }, Dockerfile: { risk: 'low' }, 'clash.ts': { risk: 'low' } },
    },
    base: {
      'heavy.ts': fifty({}),
      'light.ts': fifty({}),
      'clash.ts': 'a\n',
      'plugins.ts': 'registerPlugin()\n',
      'patch/package.json': { dependencies: { a: '^1.0.0' } },
      'hook/package.json': {},
      'old.ts': 'process.env.KNOWN_NAME\n',
    },
    ours: { 'heavy.ts': fifty(rewritten), 'light.ts': fifty({ 1: 'mine' }), 'clash.ts': 'b\n' },
    theirs: {
      'heavy.ts': fifty({ 50: 'new' }),
      'light.ts': fifty({ 50: 'new' }),
      'clash.ts': 'c\n',
      'plugins.ts': 'nothing()\n',
      'patch/package.json': { dependencies: { a: '^1.0.1' } },
      'hook/package.json': { scripts: { postinstall: 'node setup.js' } },
      'mail.ts': 'send(process.env.SMTP_HOST, process.env.KNOWN_NAME, process.env.NODE_ENV)\n',
      'billing/README.md': 'billing\n',
      'README.md': 'read\n',
      Dockerfile: 'FROM scratch\n',
      '.github/workflows/ci.yml': 'on: push\n',
    },
  });
  fork.git('config', 'grep.lineNumber', 'true');
  fork.git('config', 'color.ui', 'always');
  const { json } = fork.forkline('status', '--json');
  expect(Object.fromEntries(json.files.map((file) => [file.path, `${file.risk}, ${file.riskReason}`]))).toEqual({
    'heavy.ts': 'high, heavily customised: you changed 25 lines',
    'light.ts': 'low, merges cleanly with your edits',
    'clash.ts': 'high, conflict',
    'plugins.ts': 'high, threatened pattern: registerPlugin',
    'patch/package.json': 'low, patch bumps',
    'hook/package.json': 'medium, install script: postinstall',
    'mail.ts': 'medium, environment variables: SMTP_HOST',
    'billing/README.md': 'high, set by a rule',
    'README.md': 'low, docs',
    Dockerfile: 'low, set by a rule',
    '.github/workflows/ci.yml': 'medium, CI config',
  });
  expect(json.risk.reason).toMatch(/^1 conflict, 1 threatened pattern, /);
});

const small = { install: false, base: { 'a.txt': 'a\n' }, theirs: { 'a.txt': 'b\n' } };

test('offline and on a detached HEAD, status goes on with what was fetched before', () => {
  const { fork, upstream } = createFork(small);
  renameSync(upstream.dir, `${upstream.dir}-gone`);
  fork.git('switch', '-q', '--detach');
  const { status, json } = fork.forkline('status', '--json');
  expect(status).toBe(0);
  expect(json).toMatchObject({ behind: 1, fetched: false, realBranch: 'HEAD', notices: [{ code: 'offline' }] });
  expect(fork.forkline('status', '--no-fetch', '--json').json.notices).toEqual([]);

  fork.git('update-ref', '-d', 'refs/remotes/upstream/main');
  expect(fork.forkline('status', '--json').json.error.code).toBe('upstream-unreachable');
});

test('status shows an unfinished upgrade, also from its worktree, and then when it was taken', () => {
  const { fork, upstream } = createFork(small);
  const { branch, worktree } = fork.forkline('upgrade', '--json').json;
  const next = `forkline upgrade --promote ${branch}`;
  const inside = fork.at(worktree).forkline('status', '--json').json;
  expect(inside).toMatchObject({ realBranch: 'main', behind: 1, unfinished: [{ branch, status: 'ready', next }] });
  expect(fork.forkline('status').stdout).toContain(next);

  expect(fork.forkline(...next.split(' ').slice(1)).status).toBe(0);
  const { json } = fork.forkline('status', '--json');
  expect(json).toMatchObject({
    status: 'up-to-date',
    behind: 0,
    unfinished: [],
    lastTaken: { commit: upstream.head() },
  });
  expect(Date.parse(json.lastTaken.at)).toBe(Number(fork.git('log', '-1', '--format=%ct')) * 1000);
});

test('status dates a merge made with git alone, and shows an outdated skill', () => {
  const { fork, upstream } = createFork(small);
  upstream.git('switch', '-qc', 'skill/chat');
  upstream.commit({ 'chat.txt': '1\n' });
  fork.git('fetch', '-q', 'upstream');
  fork.with({ GIT_COMMITTER_DATE: '2020-02-03T04:05:06Z' }).git('merge', '-q', 'upstream/main');
  fork.git('merge', '-q', 'upstream/skill/chat');
  upstream.commit({ 'chat.txt': '2\n' });
  const { json } = fork.forkline('status', '--json');
  expect(json.lastTaken.at).toBe('2020-02-03T04:05:06.000Z');
  expect(json.skills).toMatchObject([{ name: 'chat', state: 'outdated', newCommits: 1 }]);
  expect(fork.forkline('status').stdout).toMatch(/outdated +chat \(1 new commit\)[\s\S]*forkline skills update/);
});

test("1,000 files fit on a screen, and upstream's escape sequences stay text", () => {
  const files = Array.from({ length: 1000 }, (_, i) => [`src/part${i % 7}/file${i}.ts`, `${i}\n`]);
  const { fork, upstream } = createFork({ install: false, base: { 'a.txt': 'a\n' } });
  upstream.commit({ ...Object.fromEntries(files), 'auth/\x1b[2J\n.ts': 'x\n' }, 'fix: \x1b]0;title\x07 colours');
  const { stdout } = fork.forkline('status');
  expect(stdout.trimEnd().split('\n').length).toBeLessThan(25);
  expect(stdout).toContain('New (1001 files)');
  expect(stdout).toContain('fix: \\x1b]0;title\\x07 colours');
  const all = fork.forkline('status', '--all').stdout;
  expect(all.match(/file\d+\.ts/g)).toHaveLength(1000);
  expect(stdout + all).not.toMatch(/[^\P{Cc}\n]/u);
});
