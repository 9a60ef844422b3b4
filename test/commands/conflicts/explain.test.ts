import { expect, test } from 'vitest';
import { answerConflicts, conflicts, renderHtml, renderMarkdown, replay, report, upgrade } from '../../../src/index.js';
import { createFork, lines } from '../../support/sandbox.js';

const optionsOf = (folder) => ({ cwd: folder.dir, env: folder.env });
const subjects = (commits) => commits.map(({ subject }) => subject);
const byPath = ({ files }) => Object.fromEntries(files.map((file) => [file.path, file]));

test('each hunk names the commits on its own lines, and every format shows that', async () => {
  const name = 'my nötes.txt';
  const { fork, upstream } = createFork({
    base: { [name]: lines(30), '.env.local': 'KEY=1\n' },
    manifest: { rules: { [name]: { intent: 'Our wording', mustPreserve: ['final'] }, '.env.local': 'merge' } },
    install: false,
  });
  fork.commit({ [name]: lines(30, { 5: 'draft' }), '.env.local': 'KEY=our-secret\n' }, 'Draft it');
  fork.commit({ [name]: lines(30, { 5: 'draft', 15: 'aside' }) }, 'Elsewhere');
  fork.commit({ [name]: lines(30, { 5: 'final', 15: 'aside', 25: 'ours' }) }, 'Finish it');
  upstream.commit({ [name]: lines(30, { 5: 'theirs' }), '.env.local': 'KEY=2\n' }, 'Reword <b>five</b>');
  upstream.commit({ [name]: lines(30, { 5: 'theirs', 25: 'late' }) }, 'Reword the end');
  const { worktree } = await upgrade(optionsOf(fork));

  const before = fork.at(worktree).status();
  const [file] = fork.forkline('conflicts', name, '--json').json.files;
  expect(file).toMatchObject({ path: name, kind: 'content', intent: 'Our wording' });
  expect(file.hunks.map(({ commits }) => [subjects(commits.ours), subjects(commits.theirs)])).toEqual([
    [['Finish it', 'Draft it'], ['Reword <b>five</b>']],
    [['Finish it'], ['Reword the end']],
  ]);
  expect(file.hunks[0]).toMatchObject({ base: 'line 5\n', notes: [expect.stringMatching(/mustPreserve.*final/)] });
  expect(fork.at(worktree).forkline('conflicts', '--all').stdout).toMatch(
    /nötes.txt:5 +hunk 1 of 2\n +You changed\n.*Finish it/,
  );
  expect(fork.at(worktree).status()).toBe(before);

  const made = await report({ ...optionsOf(fork), comparisons: true });
  expect(renderMarkdown(made)).toMatch(/Why they conflict[\s\S]*Draft it/);
  expect(renderHtml(made)).toMatch(/Hunk 1, at line 5[\s\S]*Reword &#60;b&#62;five/);
  expect(JSON.stringify(made)).not.toContain('our-secret');
});

test('deletes, renames, binaries and submodules name the side and the paths', async () => {
  const { fork, upstream } = createFork({
    base: { 'lib/old.js': 'export const a = 1;\n', 'name.txt': lines(20), 'logo.bin': Buffer.of(0, 1) },
    ours: {
      'lib/old.js': 'export const a = 2;\n',
      'mine.js': "import { a } from './lib/old.js';\n",
      'name.txt': null,
      'ours.txt': lines(20, { 3: 'ours' }),
      'logo.bin': Buffer.of(0, 2, 2),
    },
    install: false,
  });
  upstream.write({ 'lib/old.js': null, 'name.txt': null, 'theirs.txt': lines(20, { 3: 'theirs', 18: 'clean' }) });
  upstream.commit({ 'logo.bin': Buffer.of(0, 3) }, 'Tidy up');
  for (const [folder, digit] of [
    [fork, '1'],
    [upstream, '2'],
  ]) {
    folder.write({ 'sub/.keep': '' }).write({ 'sub/.keep': null });
    folder.git('update-index', '--add', '--cacheinfo', `160000,${digit.repeat(40)},sub`);
    folder.git('commit', '-qm', 'Add a submodule');
  }
  const worktree = fork.at((await upgrade(optionsOf(fork))).worktree);

  const files = byPath(await conflicts(optionsOf(fork)));
  expect(files['lib/old.js']).toMatchObject({
    kind: 'deleted-by-upstream',
    notes: ['It is still imported by mine.js.'],
    suggested: 'ours',
    commits: { theirs: [{ subject: 'Tidy up' }] },
  });
  expect(files['ours.txt']).toMatchObject({
    kind: 'renamed',
    paths: { base: 'name.txt', ours: 'ours.txt', theirs: 'theirs.txt' },
  });
  expect(files['logo.bin']).toMatchObject({
    kind: 'binary',
    notes: expect.arrayContaining(["Yours has 3 bytes, and upstream's has 2 bytes."]),
  });
  expect(files.sub).toMatchObject({
    kind: 'submodule',
    notes: ["Yours is at 1111111111, and upstream's is at 2222222222."],
  });

  // One answer settles all three paths of the rename.
  const { staged } = await answerConflicts({ ...optionsOf(fork), paths: ['ours.txt'], take: 'ours' });
  expect(staged.sort()).toEqual(['name.txt', 'ours.txt', 'theirs.txt']);
  expect(worktree.read('ours.txt')).toBe(lines(20, { 3: 'ours', 18: 'clean' }));
  expect((await answerConflicts({ ...optionsOf(fork), take: 'theirs' })).conflicts).toEqual([]);
  expect(worktree.git('ls-files', '-s', 'sub')).toContain('2'.repeat(40));
  expect([worktree.exists('lib/old.js'), worktree.exists('theirs.txt')]).toEqual([false, false]);
});

const price = (rate) =>
  `export function price(items) {\n  const total = items.reduce(add, 0);\n  const tax = total * ${rate};\n  return round(total + tax);\n}\n`;
const other = (name) => lines(12, {}, `// ${name}`);

test('an edit follows its code to another file, whichever side moved it', async () => {
  const tax = (rate) => price(rate).replaceAll('total', 'sum').replace('price', 'levy');
  const fee = (rate) => price(rate).replaceAll('total', 'due').replace('price', 'fee');
  const { fork } = createFork({
    base: { 'cart.js': `${other('cart')}${price(0.2)}`, 'levy.js': tax(0.2), 'bank.js': `${other('bank')}${fee(0.2)}` },
    ours: {
      'cart.js': `${other('cart')}${price(0.16)}`,
      'levy.js': tax(0.16),
      'bank.js': other('bank'),
      'fee.js': fee(0.2),
    },
    theirs: {
      'cart.js': other('cart'),
      'price.js': `// Prices.\n\n${price(0.2)}`,
      'levy.js': null,
      'big.js': `${other('one')}${tax(0.2)}${other('two')}`,
      'bank.js': `${other('bank')}${fee(0.3)}`,
    },
    install: false,
  });
  const worktree = fork.at((await upgrade(optionsOf(fork))).worktree);
  const files = byPath(await conflicts(optionsOf(fork)));
  expect(files['cart.js'].hunks[0]).toMatchObject({
    suggested: 'moved',
    notes: ['Upstream moved this code to price.js.'],
  });
  expect(files['bank.js'].hunks[0]).toMatchObject({ suggested: 'moved', notes: ['You moved this code to fee.js.'] });
  expect(files['levy.js']).toMatchObject({ suggested: 'moved', notes: ['Upstream moved this code to big.js.'] });

  expect((await answerConflicts({ ...optionsOf(fork), take: 'suggested' })).conflicts).toEqual([]);
  expect(['cart.js', 'price.js', 'big.js', 'fee.js'].map((path) => worktree.git('show', `:${path}`))).toEqual(
    [other('cart'), `// Prices.\n\n${price(0.16)}`, `${other('one')}${tax(0.16)}${other('two')}`, fee(0.3)].map(
      (text) => text.trimEnd(),
    ),
  );
  expect(worktree.exists('levy.js')).toBe(false);
});

test('history gives reasons: last time, a change that upstream made too, and a name that is gone', async () => {
  const app = (head, call) => `${head}\n${other('app')}${call}\n`;
  const head = "import { log } from './log.js';";
  const { fork, upstream } = createFork({
    base: { 'title.txt': lines(9), 'port.txt': lines(9), 'app.js': app(head, 'start(log);') },
    ours: { 'title.txt': lines(9, { 4: 'Our shop' }) },
    theirs: { 'title.txt': lines(9, { 4: 'Starter two' }) },
    install: false,
  });
  fork.tryGit('merge', '-X', 'ours', '--no-edit', 'upstream/main');
  fork.commit({ 'port.txt': lines(9, { 4: 'port 80' }), 'app.js': app(head, 'start(log, log.debug);') });
  // With a second edit, this is not the fork's own commit, from which history would settle the file.
  upstream.commit({ 'port.txt': lines(9, { 4: 'port 80', 9: 'more' }) });
  upstream.commit({
    'port.txt': lines(9, { 4: 'port 443', 9: 'more' }),
    'title.txt': lines(9, { 4: 'Starter three' }),
    'app.js': app('', 'launch();'),
  });
  fork.git('fetch', '-q', 'upstream');
  fork.tryGit('merge', 'upstream/main');

  const files = byPath(await conflicts(optionsOf(fork)));
  expect(files['title.txt'].hunks[0]).toMatchObject({
    suggested: 'ours',
    notes: [expect.stringMatching(/^Last time.*kept yours/)],
  });
  expect(files['port.txt'].hunks[0]).toMatchObject({
    suggested: 'theirs',
    why: expect.stringMatching(/made your change too/),
  });
  expect(files['app.js'].hunks[0].notes).toEqual(['Upstream no longer has log in this file, which your side uses.']);

  await answerConflicts({ ...optionsOf(fork), take: 'suggested' });
  await answerConflicts({ ...optionsOf(fork), take: 'theirs' });
  fork.git('commit', '-q', '--no-edit');
  const { totals, merges } = await replay({ ...optionsOf(fork), limit: 1 });
  expect([totals.bySuggestions, merges[0].unsuggested]).toEqual([{ files: 2, agreed: 2, merges: 0 }, ['app.js']]);
});
