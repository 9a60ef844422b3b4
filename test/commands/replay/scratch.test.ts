import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withScratchObjects } from '../../../src/commands/replay/past-merges.js';
import { openProject } from '../../../src/project/project.js';
import { createRepository, createSandbox } from '../../support/sandbox.js';

test('the scratch objects are removed only once every git has ended', async () => {
  const folder = createRepository(createSandbox(), 'repo', { a: 'a\n' });
  const { project } = await openProject({ cwd: folder.dir, env: folder.env });
  const config = ['alias.late=!sleep 0.2 && echo late | git hash-object -w --stdin'];
  const { late, scratch } = await withScratchObjects(project, async ({ repo }) => ({
    late: repo.git.attempt(['late'], { config }),
    scratch: repo.git.env.GIT_OBJECT_DIRECTORY,
  }));
  expect([(await late).status, existsSync(scratch)]).toEqual([0, false]);
});
