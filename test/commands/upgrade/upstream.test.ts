import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { lines } from '../../support/sandbox.js';
import {
  codesOf,
  createCleanFork,
  expectNoAttemptLeft,
  follow,
  refusal,
  upgrade,
} from '../../support/upgrade-scenarios.js';

const SECRET = 'hunter2secret';

/** A server that asks every client for a password, and accepts none. */
async function startGuard() {
  const server = createServer((_, response) =>
    response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end(),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  return { host: `127.0.0.1:${server.address().port}`, close };
}

function expectKeptSecret(fork, ...results) {
  for (const { output } of results) expect(output).not.toContain(SECRET);
  expect(fork.run('grep', ['-rl', SECRET, '.git/forkline', '.git/logs']).stdout).toBe('');
  expect(fork.run('find', ['.git/forkline']).stdout).not.toContain(SECRET);
}

test('an upstream that asks for a password, or is unreachable, is named as that, without credentials', async () => {
  const { fork } = createCleanFork();
  const { host, close } = await startGuard();
  const tryUrl = async (url, code) => {
    fork.git('remote', 'set-url', 'upstream', url);
    const result = await fork.start('upgrade', '--json').done;
    expect([result.status, result.json.error.code]).toEqual([2, code]);
    expectKeptSecret(fork, result);
  };
  for (const user of ['', `${SECRET}@`, `me:${SECRET}@`])
    await tryUrl(`http://${user}${host}/up.git`, 'upstream-needs-credentials');
  close();
  await tryUrl(`http://me:${SECRET}@${host}/up.git`, 'upstream-unreachable');
  expectNoAttemptLeft(fork);
  expect(upgrade(fork, '--no-fetch').status).toBe('ready');
});

test("credentials in the target, and in a check's command and output, reach no log, journal or output", async () => {
  const url = `http://me:${SECRET}@${(await startGuard()).host}/fork.git`;
  const { fork } = createCleanFork({ manifest: { checks: [`echo ${url}; false`] } });
  const withUrl = fork.with({ TARGET_REMOTE: url });
  const started = withUrl.forkline('upgrade', '--json');
  const promoted = await withUrl.start('upgrade', '--promote', '--push', '--json').done;
  expect(started.json.checks[0].tail).toContain('/fork.git');
  expect(promoted.json.error.message).toContain('Authentication failed');
  expectKeptSecret(fork, started, promoted);
});

test('a force-push is named, with a command that takes only what differs', () => {
  const { upstream, fork } = createCleanFork();
  upgrade(fork);
  upgrade(fork, '--promote');
  upstream.write({ 'new.txt': 'rewritten\n' }).git('commit', '-qa', '--amend', '--no-edit');
  const { code, hints } = refusal(fork);
  expect(code).toBe('upstream-rewritten');
  follow(fork, /forkline upgrade.*/.exec(hints[0])[0]);
  upgrade(fork, '--promote');
  expect([fork.read('new.txt'), upgrade(fork).status]).toEqual(['rewritten\n', 'up-to-date']);
});

test('a renamed default branch is named, whether or not the old one is left behind', () => {
  const { upstream, fork } = createCleanFork();
  fork.git('merge', '-q', '--no-edit', 'upstream/main');
  upstream.git('switch', '-qc', 'trunk');
  expect(codesOf(upgrade(fork))).toContain('default-branch-changed');
  upstream.git('branch', '-D', 'main');
  expect(refusal(fork)).toMatchObject({
    code: 'upstream-branch-missing',
    message: expect.stringContaining('now "trunk"'),
  });
});

test.each(['merge', 'squash'])('with %s history, --to older than the base is refused', (history) => {
  const { upstream, fork } = createCleanFork({ manifest: { history } });
  upgrade(fork);
  upgrade(fork, '--promote');
  expect(refusal(fork, '--to', upstream.head('HEAD^')).code).toBe('target-older-than-base');
  expect(upgrade(fork, '--to', upstream.head()).status).toBe('up-to-date');
});

test("the fork's tags are untouched, and --to means upstream's", () => {
  const { upstream, fork } = createCleanFork();
  upstream.git('tag', '-am', 'Two', 'v2');
  const release = upstream.head();
  upstream.commit({ 'later.txt': 'later\n' });
  upstream.git('tag', 'v3');
  for (const name of ['v2', 'mine']) fork.git('tag', name);
  for (const key of ['fetch.prune', 'fetch.pruneTags']) fork.git('config', key, 'true');
  const tags = fork.git('show-ref', '--tags');
  expect(upgrade(fork, '--to', 'v2').target).toBe(release);
  expect(fork.git('show-ref', '--tags')).toBe(tags);
});

test("a criss-cross history merges to the tree of git's own merge", () => {
  const { upstream, fork } = createCleanFork();
  upstream.git('fetch', '-q', fork.dir, 'main');
  upstream.git('merge', '-q', '--no-edit', 'FETCH_HEAD');
  fork.git('merge', '-q', '--no-edit', 'upstream/main');
  // From either base alone, one of these would conflict.
  fork.commit({ 'app.txt': lines(9, { 1: 'ours', 9: 'ours again' }) });
  upstream.commit({ 'app.txt': lines(9, { 1: 'theirs again', 9: 'theirs' }) });
  const { branch } = upgrade(fork);
  expect(fork.git('merge-base', '--all', 'main', 'upstream/main').split('\n')).toHaveLength(2);
  expect(fork.tree(branch)).toEqual(fork.tree(fork.git('merge-tree', '--write-tree', 'main', 'upstream/main')));
});
