// Vitest runs this before each workflow test file. Tests that call the library start git from the worker itself.
import childProcess from 'node:child_process';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { usesRunner } from './ask-runner.js';

if (usesRunner()) {
  childProcess.spawn = createRequire(import.meta.url)('./shell-spawn.cjs').spawnQuickly;
  syncBuiltinESMExports();
}
