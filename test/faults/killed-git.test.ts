import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { executable } from '../support/sandbox.js';
import {
  ask,
  codesOf,
  createCleanFork,
  createConflictingFork,
  expectUpgraded,
  follow,
  readRescued,
  refusal,
  stop,
  upgrade,
} from '../support/upgrade-scenarios.js';
import { expectNoProcesses } from './walk.js';

/** Once, when git is writing `new.txt` and so holds index.lock, kills git and forkline together. */
function killWhileWriting(fork) {
  fork.write({ '.git/info/attributes': 'new.txt filter=fatal\n', '.git/armed': '' });
  fork.git('config', 'filter.fatal.smudge', `rm '${fork.path('.git/armed')}' 2>/dev/null && kill -9 0; cat`);
}

/** The same, when git holds the lock of a ref that matches. */
function killWhileMoving(fork, ref: string) {
  const hook = `#!/bin/sh\n[ "$1" = prepared ] && grep -q '${ref}' && rm "$0" && kill -9 0\nexit 0\n`;
  fork.write({ '.git/hooks/reference-transaction': executable(hook) });
}

async function expectKilled(fork, ...args: string[]) {
  expect((await fork.start(...args).done).status).toBe(null);
  expect(fork.run('find', ['.git', '-name', '*.lock']).stdout).not.toBe('');
}

const askDoctor = (fork) =>
  fork.forkline('doctor', '--json').json.problems.find(({ code }) => code === 'unfinished-attempt').fix;

test("locks that a killed git left on forkline's own index and refs are cleared unasked", async () => {
  const { fork } = createCleanFork();
  killWhileWriting(fork);
  await expectKilled(fork, 'upgrade');
  killWhileMoving(fork, 'refs/heads/forkline/');
  await expectKilled(fork, 'upgrade', '--resume');
  follow(fork, askDoctor(fork));
  killWhileMoving(fork, 'refs/forkline/backups/');
  await expectKilled(fork, 'upgrade', '--promote');
  follow(fork, askDoctor(fork));
  expectUpgraded(fork);
});

test.each([
  ['index.lock', killWhileWriting],
  ['the lock of the real branch', (fork) => killWhileMoving(fork, 'refs/heads/main')],
])(
  "when a killed git leaves %s in the user's checkout, it says what to delete, and later work is kept",
  async (_, arm) => {
    const { fork } = createCleanFork();
    const before = fork.head();
    const worktree = fork.at(upgrade(fork).worktree);
    arm(fork);
    await expectKilled(fork, 'upgrade', '--promote');
    expect(fork.head()).toBe(before);
    expect(refusal(fork)).toMatchObject({ code: 'interrupted', hints: [expect.stringContaining('--promote')] });
    fork.write({ 'app.txt': 'edited since\n' });
    const late = worktree.commit({ 'late.txt': 'late\n' });

    const { code, hints } = refusal(fork, '--promote');
    expect(code).toBe('git-locked');
    for (const lock of hints[0].match(/\S+\.lock/g)) rmSync(lock);
    const promoted = upgrade(fork, '--promote');
    expectUpgraded(fork);
    expect([readRescued(fork, promoted, 'app.txt'), codesOf(promoted)]).toEqual([
      'edited since\n',
      expect.arrayContaining(['later-work-kept']),
    ]);
    expect(fork.git('for-each-ref', '--contains', late)).toContain('refs/forkline/aborted/');
  },
);

test("a lock in a worktree that was handed to the user may be their own git's, and stays", () => {
  const { fork } = createConflictingFork();
  const lock = fork.at(stop(fork).worktree).git('rev-parse', '--git-path', 'index.lock');
  fork.at('/').write({ [lock]: '' });
  for (const _ of [1, 2]) expect(refusal(fork, '--resume').hints[0]).toContain(`delete ${lock}`);
});

test('a lock that stops the fetch is named, and upstream is not blamed', () => {
  const { upstream, fork } = createCleanFork();
  upstream.commit();
  fork.write({ '.git/refs/remotes/upstream/main.lock': '' });
  expect(ask(fork, 1, 'upgrade').error).toMatchObject({
    code: 'git-locked',
    hints: [expect.stringContaining('main.lock')],
  });
});

test.each(['SIGKILL', 'SIGINT'])('%s during a check leaves none of its processes running', async (signal) => {
  const { sandbox, fork } = createCleanFork({ manifest: { checks: ['sleep 500 & touch "$HOME/waiting"; sleep 500'] } });
  const { child, done } = fork.start('upgrade');
  await expect.poll(() => sandbox.exists('home/waiting'), { timeout: 60_000 }).toBe(true);
  process.kill(signal === 'SIGINT' ? -child.pid : child.pid, signal);
  await done;
  await expectNoProcesses(sandbox);
});

test('SIGKILL during a fetch that hangs leaves no git running', async () => {
  const { sandbox, fork } = createCleanFork();
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  fork.git('remote', 'set-url', 'upstream', `http://127.0.0.1:${server.address().port}/up.git`);
  const { child, done } = fork.start('upgrade');
  await new Promise((resolve) => server.on('request', resolve));
  child.kill('SIGKILL');
  await done;
  await expectNoProcesses(sandbox);
});
