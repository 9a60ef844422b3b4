import { expect, test } from 'vitest';
import { openRepository } from '../../../src/system/git/repository.js';
import { writeDrafts } from '../../../src/system/git/write-tree.js';
import { createRepository, createSandbox } from '../../support/sandbox.js';

test('a throwaway commit is as new as its newest parent, so that git need not walk all of history', async () => {
  const folder = createRepository(createSandbox(), 'project');
  const parents = [1700000000, 1600000000].map((time) => folder.with({ GIT_COMMITTER_DATE: `${time} +0200` }).commit());
  const repo = await openRepository(folder.dir, folder.env);
  const [, child] = await writeDrafts(repo, [{ parents }, { parents: [{ draft: 0 }] }]);
  expect(folder.git('log', '--topo-order', '-2', '--format=%ct', child.commit)).toBe('1700000000\n1700000000');
});
