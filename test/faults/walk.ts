import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'vitest';
import { listAttempts, needsCommand } from '../../src/attempt/journal/journal.js';
import { describeNextCommand } from '../../src/attempt/journal/select.js';
import { CLI, createSandbox, type Folder, PROJECT } from '../support/sandbox.js';

const FAULTS = ['SIGKILL', 'SIGINT', 'ENOSPC'];

/** How many steps of a walk are struck by default. */
const SAMPLED_STEPS = 3;

/**
 * The strikes of a walk over these steps. By default a few steps are struck, spread evenly, each with another fault.
 * FORKLINE_WALK=<number> strikes that many, `every` strikes each step with one fault, and `full` with all three.
 */
function chooseStrikes<Step>(steps: Step[], mode = process.env.FORKLINE_WALK) {
  if (mode === 'full') return steps.flatMap((step) => FAULTS.map((fault) => ({ step, fault })));
  const wanted = mode === 'every' ? steps.length : Number(mode || SAMPLED_STEPS);
  if (!Number.isInteger(wanted) || wanted < 1)
    throw new Error(`FORKLINE_WALK is "${mode}". Set it to a number of steps, to "every" or to "full".`);
  const count = Math.min(wanted, steps.length);
  return Array.from({ length: count }, (_, i) => ({
    step: steps[Math.floor(((i + 0.5) * steps.length) / count)],
    // Walks of different lengths start with different faults, so that no fault always comes early.
    fault: FAULTS[(i + steps.length - count) % FAULTS.length],
  }));
}

export const WALK_TIMEOUT = 3_600_000;

export interface Walk {
  sandbox: Folder;
  fork: Folder;
  args: string[];
  /** The exit status of an undisturbed run. Default: 0. */
  status?: number;
  /** Strikes only these steps, where another walk covers the rest. */
  only?: RegExp;
  /** What must hold straight after the fault. */
  expectIntact(): void;
  /** What must come out the same as after an undisturbed run. */
  observe(): unknown;
}

function runWithFault(fork: Folder, args: string[], env: NodeJS.ProcessEnv) {
  const preload = join(PROJECT, 'test/support/inject-fault.cjs');
  const child = spawn(process.execPath, ['--require', preload, CLI, ...args], {
    cwd: fork.dir,
    env: { ...fork.env, ...env },
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  return new Promise<{ status: number | null; output: string }>((done) =>
    child.on('close', (status) => done({ status, output })),
  );
}

/** The live processes that inherited this sandbox's environment, where the system tells. */
export function listProcesses(sandbox: Folder) {
  return (existsSync('/proc/self') ? readdirSync('/proc') : []).flatMap((pid) => {
    try {
      const ours =
        /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`HOME=${sandbox.env.HOME}\0`);
      return ours ? readFileSync(`/proc/${pid}/cmdline`, 'utf8') : [];
    } catch {
      return [];
    }
  });
}

export function expectNoProcesses(sandbox: Folder) {
  return expect.poll(() => listProcesses(sandbox), { timeout: 30_000, interval: 20 }).toEqual([]);
}

/** What `forkline doctor` names, without the cost of starting it. */
function findNextCommand(fork: Folder) {
  const attempt = listAttempts({ dataDir: fork.path('.git/forkline') }).find(needsCommand);
  return attempt && describeNextCommand(attempt).split(' ').slice(1);
}

/** Interrupts a command at steps that change something, then runs the one command that should finish the job. */
export async function walkSteps({ sandbox, fork, args, status = 0, only, expectIntact, observe }: Walk) {
  const store = createSandbox();
  const FAULT_LOG = store.path('steps');
  const copy = (from: string, to: string) => expect(store.run('cp', ['-a', from, to]).status).toBe(0);
  copy(sandbox.dir, store.path('prepared'));
  const untouched = String(findNextCommand(fork));
  const undisturbed = await runWithFault(fork, args, { FAULT_LOG });
  expect(undisturbed.status, undisturbed.output).toBe(status);
  const expected = observe();
  const steps = store.read('steps').trim().split('\n');
  const targets = steps.map((name, i) => ({ name, number: i + 1 })).filter(({ name }) => only?.test(name) ?? true);
  expect(targets).not.toEqual([]);
  const finished = String(findNextCommand(fork));

  for (const { step, fault } of chooseStrikes(targets)) {
    // Journals and worktrees hold absolute paths, so the copy goes back to the same place.
    rmSync(sandbox.dir, { recursive: true });
    copy(store.path('prepared'), sandbox.dir);
    const struck = await runWithFault(fork, args, { FAULT_LOG, FAULT: fault, FAULT_AT: String(step.number) });
    try {
      expect(store.read('steps').split('\n').length).toBeGreaterThan(step.number);
      if (fault === 'ENOSPC' && struck.status !== status) expect(struck.output).toMatch(/no space left/i);
      if (fault === 'SIGKILL') expect(struck.status).toBe(null);
      await expectNoProcesses(sandbox);
      expectIntact();
      const next = findNextCommand(fork);
      // The fault may have come after the last thing that matters, or before the first.
      if (String(next) !== finished || !isSame(observe, expected))
        recover(fork, next && String(next) !== untouched ? next : args, status);
      expect(observe()).toEqual(expected);
    } catch (error) {
      error.message = `${fault} at step ${step.number} of ${steps.length} (${step.name}): ${error.message}\n${struck.output}`;
      throw error;
    }
  }
}

function recover(fork: Folder, command: string[], status: number) {
  let result = fork.forkline(...command);
  // git killed between making a lock and arming its own clean-up; in the user's checkout that is theirs to delete.
  const locks = /delete (\S+\.lock(?: and \S+\.lock)*)/.exec(result.stderr)?.[1];
  if (locks) {
    for (const lock of locks.split(' and ')) rmSync(resolve(fork.dir, lock));
    result = fork.forkline(...command);
  }
  expect(result.status, `forkline ${command.join(' ')}\n${result.output}`).toBe(status);
}

function isSame(observe: () => unknown, expected: unknown) {
  try {
    return JSON.stringify(observe()) === JSON.stringify(expected);
  } catch {
    return false;
  }
}

/** The newest attempt's status, and its branch's tree. */
export function observeAttempt(fork: Folder) {
  const [{ status, branch, worktree }] = listAttempts({ dataDir: fork.path('.git/forkline') });
  return [status, fork.head(`${branch}^{tree}`), fork.at(worktree).status()];
}

export function observeCheckout(fork: Folder) {
  const statuses = listAttempts({ dataDir: fork.path('.git/forkline') }).map(({ status, saved }) => [status, saved]);
  return [
    statuses,
    fork.git('status', '--porcelain', '--branch'),
    fork.git('for-each-ref', '--format=%(refname) %(tree)'),
    readdirSync(fork.path('..')),
    fork.exists('.git/worktrees'),
  ];
}
