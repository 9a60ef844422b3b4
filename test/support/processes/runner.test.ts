import { once } from 'node:events';
import { expect, test } from 'vitest';
import { Git } from '../../../src/system/git/git.js';
import { expectNoProcesses } from '../../faults/walk.js';
import { createFork, createSandbox, PLAIN_PROCESSES } from '../sandbox.js';
import { askRunner, usesRunner } from './ask-runner.js';

const inBothWays = (folder, act) => [folder, folder.with(PLAIN_PROCESSES)].map(act);
const summarise = ({ status, stdout, stderr }) => ({ status, stdout, stderr });

test('a program gets its arguments, input and environment as from Node, and gives the same results', () => {
  const sandbox = createSandbox().with({ ODD: 'it\'s "$odd"\n\\', UNSET: undefined });
  const script = 'printf "[%s]" "$@" "$ODD" "$UNSET" "$PWD"; cat; echo é >&2; exit 3';
  const args = ['-c', script, 'sh', '', "a'b", '$(exit) *\n'];
  const [ours, plain] = inBothWays(sandbox, (folder) => summarise(folder.run('sh', args, 'long\n'.repeat(100_000))));
  expect(ours).toEqual(plain);
  expect(ours).toMatchObject({ status: 3, stderr: 'é\n' });
  expect(inBothWays(sandbox, (folder) => folder.run('sh', ['-c', 'kill -9 $$']).status)).toEqual([null, null]);
  expect(() => sandbox.run('no-such-program', [])).toThrow('ENOENT');
});

test("the CLI and its hooks answer as in processes of their own, and keep nothing of the last command's", () => {
  const { fork } = createFork({
    base: { 'app.txt': 'base\n' },
    ours: { 'app.txt': 'ours\n' },
    theirs: { 'app.txt': 'theirs\n' },
  });
  expect(fork.with({ REPO_DIR: '/no/such/folder' }).forkline('check').status).toBe(2);
  const [ours, plain] = inBothWays(fork, (folder) =>
    [folder.tryGit('merge', 'upstream/main'), folder.forkline('check'), folder.tryGit('merge', '--abort')].map(
      summarise,
    ),
  );
  expect(ours).toEqual(plain);
  expect(ours[0].stderr).toContain('forkline');
});

test('a git that waits for ever can be killed, and the next one runs', async () => {
  const sandbox = createSandbox();
  const git = new Git(sandbox.dir, sandbox.env);
  const child = git.start(['-c', 'alias.wait=!echo waiting; exec sleep 300', 'wait']);
  await once(child.stdout, 'data');
  child.kill();
  expect((await once(child, 'close'))[0]).toBe(null);
  expect(await git.text(['version'])).toContain('git version');
  await expectNoProcesses(sandbox);
});

test.runIf(usesRunner())('a command that hangs, or kills the runner, fails its own test and no other', async () => {
  const sandbox = createSandbox();
  const ask = (script: string, timeoutMs?: number) =>
    askRunner({ program: 'sh', args: ['-c', script], cwd: sandbox.dir, env: sandbox.env, timeoutMs });
  expect(() => ask('sleep 300', 500)).toThrow('it took over 500 ms');
  expect(() => ask('kill -9 $PPID')).toThrow('has died');
  expect(() => ask('kill -9 0')).toThrow('SIGKILL');
  expect(ask('echo fine').stdout).toBe('fine\n');
  await expectNoProcesses(sandbox);
});
