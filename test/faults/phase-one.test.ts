import { expect, test } from 'vitest';
import { createManagerEnv } from '../support/package-managers.js';
import { createCleanFork, createConflictingFork, RESOLVED, stop } from '../support/upgrade-scenarios.js';
import { observeAttempt, WALK_TIMEOUT, walkSteps } from './walk.js';

const manifest = { checks: ['test -f new.txt'], copy: ['.env'] };

function walkPhaseOne({ sandbox, fork }, args: string[], status = 0, only?: RegExp) {
  const before = fork.write({ '.env': 'KEY=1\n' }).head();
  const expectIntact = () => {
    expect([fork.head('main'), fork.read('.env')]).toEqual([before, 'KEY=1\n']);
    if (!args.includes('--in-place')) expect(fork.status()).toBe('');
  };
  return walkSteps({ sandbox, fork, args, status, only, expectIntact, observe: () => observeAttempt(fork) });
}

test(
  'an interrupted clean upgrade can be finished',
  () => walkPhaseOne(createCleanFork({ manifest }), ['upgrade']),
  WALK_TIMEOUT,
);

test(
  'an interrupted upgrade still stops at its conflict',
  () => walkPhaseOne(createConflictingFork(), ['upgrade', '--no-fetch'], 1),
  WALK_TIMEOUT,
);

test(
  'an interrupted --resume keeps the resolution',
  () => {
    const made = createConflictingFork();
    made.fork.at(stop(made.fork).worktree).write({ 'app.txt': RESOLVED });
    return walkPhaseOne(made, ['upgrade', '--resume']);
  },
  WALK_TIMEOUT,
);

test(
  'an interrupted upgrade in place can be finished',
  () => walkPhaseOne(createCleanFork(), ['upgrade', '--in-place', '--no-fetch']),
  WALK_TIMEOUT,
);

test(
  'an upgrade interrupted before it commits a regenerated lockfile can be finished',
  () => {
    const project = { name: 'app', version: '1.0.0' };
    const { sandbox, fork } = createCleanFork({
      base: {
        'package.json': project,
        'package-lock.json': { ...project, lockfileVersion: 3, packages: { '': project } },
      },
      theirs: { 'package.json': { ...project, version: '2.0.0' } },
    });
    const env = createManagerEnv('npm', sandbox.path('home'));
    return walkPhaseOne({ sandbox, fork: fork.with(env) }, ['upgrade', '--no-fetch'], 0, /^git update-index --add/);
  },
  WALK_TIMEOUT,
);
