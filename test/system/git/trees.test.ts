import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openRepository } from '../../../src/system/git/repository.js';
import { diffTrees, listTree, parseRawDiff } from '../../../src/system/git/trees.js';
import { writeDrafts } from '../../../src/system/git/write-tree.js';
import { createRepository, createSandbox } from '../../support/sandbox.js';

// git sorts a folder as if its name ended in a slash, and by bytes. The last name is not UTF-8.
const name = fc.constantFrom('a', 'a.b', 'a-', 'a0', 'B', 'x y', 'new\nline', 'é', '\u{1f600}', '\uff5e', 'bad\udcff');
const file = fc.record({
  path: fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/')),
  mode: fc.constantFrom('100644', '100755', '120000', '160000'),
  text: fc.constantFrom('one', 'two'),
});

async function open(...initFlags) {
  const folder = createRepository(createSandbox(), 'project', { a: 'a\n' }, ...initFlags);
  return { folder, repo: await openRepository(folder.dir, folder.env) };
}

const askGit = async (repo, from, to) =>
  parseRawDiff(await repo.git.fields(['diff-tree', '-r', '-z', '--raw', '--no-abbrev', '--no-renames', from, to]));

test.each(['sha1', 'sha256'])('trees are listed and compared as git does it, with %s', async (hash) => {
  const { folder, repo } = await open(`--object-format=${hash}`);
  const oid = folder.head();
  const toEdit = ({ path, mode, text }) =>
    mode === '160000' ? { path, mode, oid } : { path, mode, content: Buffer.from(text) };
  const common = fc.sample(file, { seed: 1, numRuns: 15 });
  const versions = fc.sample(fc.array(file, { maxLength: 25, size: 'max' }), { seed: 2, numRuns: 12 });
  const drafts = versions.map((files) => ({ edits: [...common, ...files].map(toEdit) }));
  const [empty, ...written] = await writeDrafts(repo, [{}, ...drafts]);

  for (const [index, { tree, commit }] of written.entries()) {
    const earlier = written.at(index - 1).tree;
    expect(await diffTrees(repo, earlier, commit)).toEqual(await askGit(repo, earlier, tree));
    expect(await listTree(repo, commit)).toEqual((await askGit(repo, empty.tree, tree)).map(({ to }) => to));
  }
});

test('a mode that only old versions of git wrote is no change', async () => {
  const { folder, repo } = await open();
  const input = Buffer.concat([Buffer.from('100664 a\0'), Buffer.from(folder.head('HEAD:a'), 'hex')]);
  const old = await repo.git.text(['hash-object', '-w', '-t', 'tree', '--literally', '--stdin'], { input });
  expect(old).not.toBe(folder.head('HEAD^{tree}'));
  expect(await diffTrees(repo, old, 'HEAD')).toEqual([]);
});

test('a tree that is missing or cut short is an error, and never an empty folder', async () => {
  const { repo } = await open();
  const input = '100644 a\0short';
  const damaged = await repo.git.text(['hash-object', '-w', '-t', 'tree', '--literally', '--stdin'], { input });
  for (const tree of [damaged, '1'.repeat(40)])
    await expect(diffTrees(repo, 'HEAD', tree)).rejects.toMatchObject({ code: 'object-missing' });
});
