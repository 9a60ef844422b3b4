import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { executable, PLAIN_PROCESSES } from '../support/sandbox.js';
import { createCleanFork } from '../support/upgrade-scenarios.js';
import { WALK_TIMEOUT, walkSteps } from './walk.js';

const HOOK = '#!/bin/sh\necho "the user\'s own hook"\n';

test(
  "an interrupted install keeps the user's own hook",
  () => {
    const { sandbox, fork } = createCleanFork();
    fork.write({ '.git/hooks/pre-commit': executable(HOOK) });
    const listFiles = (folder: string) =>
      readdirSync(fork.path(folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && !entry.name.endsWith('.tmp'))
        .map((entry) => [entry.name, fork.at(entry.parentPath).read(entry.name)]);
    return walkSteps({
      sandbox,
      // `install` records which Node ran it.
      fork: fork.with(PLAIN_PROCESSES),
      args: ['install'],
      expectIntact() {
        const { status, stderr } = fork.tryGit('hook', 'run', 'pre-commit');
        expect([status, stderr]).toEqual([0, "the user's own hook\n"]);
      },
      observe: () => [fork.read('.git/config'), listFiles('.git/hooks'), listFiles('.git/forkline/bin')],
    });
  },
  WALK_TIMEOUT,
);
