import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { listSuites } from './test/support/suites.js';

const { unit, workflow } = listSuites(import.meta.dirname);

const isSlow = ({ moduleId }: TestSpecification) => /\/test\/(faults|package|system\/packages)\//.test(moduleId);

/** A slow file that started last would leave the other cores idle. Vitest orders the rest by size. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).sort((a, b) => Number(isSlow(b)) - Number(isSlow(a)));
  }
}

const shared = {
  // A worker loads the source once for all its files, so a test must put back any global that it changes.
  isolate: false,
  // As in the CLI: V8 would otherwise spend longer optimising the parsers than the tests spend parsing.
  execArgv: ['--wasm-tiering-budget=2000000000'],
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    // The projects must not inherit this: their own value would beat `--maxWorkers`.
    // One more than the cores, because a worker often waits for a timer or a download.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SlowFirst },
    projects: [
      { test: { ...shared, name: 'unit', include: unit } },
      {
        test: {
          ...shared,
          name: 'workflow',
          include: workflow,
          globalSetup: 'test/support/set-up-run.ts',
          setupFiles: 'test/support/processes/set-up-worker.ts',
        },
      },
    ],
  },
});
