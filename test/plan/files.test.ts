import { readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mergeBothWays, mergePlainly } from '../support/merge-ways.js';
import { addOrigin, createFork, executable, lines, link } from '../support/sandbox.js';

const text = (name, changes = {}) => lines(12, changes, name);

test('the fork keeps its line ends and encodings through a whole merge', () => {
  const forms = {
    'crlf.txt': (content) => Buffer.from(content.replaceAll('\n', '\r\n')),
    'bom.txt': (content) => Buffer.from(`\ufeff${content}`),
    'utf16.txt': (content) => Buffer.from(`\ufeff${content}`, 'utf16le'),
  };
  const each = (make) => Object.fromEntries(Object.entries(forms).map(([name, encode]) => [name, make(name, encode)]));
  const latin = (changes) => Buffer.from(text('café', changes).trimEnd(), 'latin1');
  const { fork } = mergeBothWays({
    base: { ...each((name) => text(name)), 'latin1.txt': latin({}) },
    ours: { ...each((name, encode) => encode(text(name, { 1: 'ours' }))), 'latin1.txt': latin({ 1: 'où' }) },
    theirs: { ...each((name) => text(name, { 9: 'theirs' })), 'latin1.txt': latin({ 9: 'déjà' }) },
  });
  for (const [name, encode] of Object.entries(forms)) {
    expect(readFileSync(fork.path(name))).toEqual(encode(text(name, { 1: 'ours', 9: 'theirs' })));
  }
  expect(readFileSync(fork.path('latin1.txt'))).toEqual(latin({ 1: 'où', 9: 'déjà' }));
});

test('with core.autocrlf, files that the rules put back are checked out as usual', () => {
  const { fork } = createFork({
    base: { a: 'a\n', b: 'b\n' },
    theirs: { a: 'A\n', b: 'B\n' },
    manifest: { rules: { a: 'keep-ours' } },
  });
  fork.git('config', 'core.autocrlf', 'true');
  mergePlainly(fork);
  expect([fork.read('a'), fork.read('b'), fork.status()]).toEqual(['a\r\n', 'B\r\n', '']);
});

test('rules follow a file that the fork moved', () => {
  const { fork, outcomes } = mergeBothWays({
    base: { kept: text('kept'), taken: text('taken') },
    ours: { kept: null, 'x/kept': text('kept'), taken: null, 'x/taken': text('taken', { 1: 'ours' }) },
    theirs: { kept: text('kept', { 9: 'theirs' }), taken: text('taken', { 9: 'theirs' }) },
    manifest: { rules: { kept: 'keep-ours', taken: 'accept-upstream' } },
  });
  expect(outcomes).toEqual({ 'x/kept': 'held-back', 'x/taken': 'overwritten' });
  expect([fork.read('x/kept'), fork.read('x/taken')]).toEqual([text('kept'), text('taken', { 9: 'theirs' })]);
});

test('patterns and rules follow a file that upstream moved, in later merges and pushes too', () => {
  const { sandbox, fork, upstream, output } = mergeBothWays({
    base: { 'app.txt': text('app') },
    ours: { 'app.txt': text('app', { 1: 'billing()' }) },
    theirs: { 'app.txt': null, 'src/main.txt': text('app') },
    manifest: { rules: { 'app.txt': { strategy: 'review', mustPreserve: ['billing()'] } } },
  });
  fork.commit();
  expect(output).toContain('app.txt is now src/main.txt');
  addOrigin(sandbox, fork);
  expect(fork.forkline('check').status).toBe(0);

  upstream.commit({ 'src/main.txt': text('app', { 12: 'later' }) });
  expect(fork.forkline('upgrade', '--dry-run', '--json').json.conflicts).toEqual(['src/main.txt']);
  fork.commit({ 'src/main.txt': text('app') });
  expect(fork.forkline('check', '--json').json.violations).toMatchObject([
    { path: 'src/main.txt', pattern: 'billing()' },
  ]);
  expect(fork.tryGit('push').status).toBe(1);
});

test("the fork's own files stay put when upstream moves their folder", () => {
  const { fork, conflicts } = mergeBothWays({
    base: { 'old/a': text('a'), 'old/b': text('b') },
    ours: { 'old/mine': text('mine') },
    theirs: { old: null, 'new/a': text('a'), 'new/b': text('b') },
    manifest: { rules: { 'old/mine': 'keep-ours' } },
  });
  expect(conflicts).toEqual([]);
  expect(Object.keys(fork.tree())).toEqual(['forkline.json', 'new/a', 'new/b', 'old/mine']);
});

test('a file that upstream moves into a kept folder neither arrives nor vanishes', () => {
  const { fork } = mergeBothWays({
    base: { logo: text('logo') },
    theirs: { logo: null, 'brand/logo': text('logo') },
    manifest: { rules: { 'brand/**': 'keep-ours' } },
  });
  expect(fork.tree()).toEqual(fork.tree('HEAD^1'));
});

test("a file that upstream moves into an accepted folder keeps the fork's edits", () => {
  const { fork } = mergeBothWays({
    base: { notes: text('notes') },
    ours: { notes: text('notes', { 1: 'ours' }) },
    theirs: { notes: null, 'docs/notes': text('notes', { 9: 'theirs' }) },
    manifest: { rules: { docs: 'accept-upstream' } },
  });
  expect(fork.read('docs/notes')).toBe(text('notes', { 1: 'ours', 9: 'theirs' }));
});

test('links, binaries and LFS pointers are never text-merged', () => {
  const binary = (byte) => Buffer.from([0, 1, 10, byte, 10, 3]);
  const pointer = (id) => `version https://git-lfs.github.com/spec/v1\noid sha256:${id.repeat(64)}\nsize 9\n`;
  const side = (n) => ({ 'a.png': binary(n), link: link(`target-${n}`), 'big.bin': pointer(String(n)) });
  const { fork, conflicts } = mergeBothWays({ base: side(1), ours: side(2), theirs: side(3) });
  expect(conflicts).toEqual(['a.png', 'big.bin', 'link']);
  expect(readFileSync(fork.path('a.png'))).toEqual(binary(2));
  expect(readlinkSync(fork.path('link'))).toBe('target-2');
  expect(fork.read('big.bin')).toBe(pointer('2'));
});

test('a kept file is put back in place of a link, never through it', () => {
  const { sandbox, fork } = createFork({
    base: { config: 'ours\n', 'dir/file': 'in dir\n' },
    theirs: { config: link('../outside/config'), dir: link('../outside') },
    manifest: { rules: { config: 'keep-ours', 'dir/**': 'keep-ours' } },
  });
  sandbox.write({ 'outside/config': 'outside\n', 'outside/file': 'outside\n' });
  mergePlainly(fork);
  expect([sandbox.read('outside/config'), sandbox.read('outside/file')]).toEqual(['outside\n', 'outside\n']);
  expect(fork.tree()).toEqual(fork.tree('HEAD^1'));
  expect(fork.status()).toBe('');
});

test('files and folders swap places, and modes merge with edits', () => {
  const { fork, conflicts } = mergeBothWays({
    base: { 'was-file': '1\n', 'was-dir/x': '2\n', kept: '3\n', run: text('run') },
    ours: { run: text('run', { 1: 'ours' }) },
    theirs: {
      'was-file': null,
      'was-file/x': '4\n',
      'was-dir': '5\n',
      kept: null,
      'kept/x': '6\n',
      run: executable(text('run', { 9: 'theirs' })),
    },
    manifest: { rules: { kept: 'keep-ours' } },
  });
  expect(conflicts).toEqual([]);
  expect(Object.keys(fork.tree())).toEqual(['forkline.json', 'kept', 'run', 'was-dir', 'was-file/x']);
  expect(fork.tree().run).toMatch(/^100755/);
});

test("upstream's folder in place of a file that the fork edited is a conflict, even when accepted", () => {
  const { fork, conflicts } = mergeBothWays({
    base: { other: '1\n' },
    ours: { lib: 'our file\n' },
    theirs: { 'lib/index': 'their folder\n' },
    manifest: { rules: { 'lib/**': 'accept-upstream' } },
  });
  expect(conflicts).toEqual(['lib~HEAD']);
  expect(fork.read('lib~HEAD')).toBe('our file\n');
});

test('submodules are taken from the trees, and obey rules', () => {
  const { fork, upstream } = createFork({ base: { a: '1\n' }, manifest: { rules: { kept: 'keep-ours' } } });
  for (const name of ['kept', 'taken'])
    upstream.git('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},${name}`);
  upstream.git('commit', '-qm', 'Add submodules');
  fork.git('fetch', '-q', 'upstream');
  mergePlainly(fork);
  expect(fork.tree().taken).toBe(`160000 commit ${'1'.repeat(40)}`);
  expect(fork.tree().kept).toBeUndefined();
});

const ODD_NAMES = [
  'a b.txt',
  `it's "quoted"`,
  '$(touch pwned)',
  '`touch pwned`;',
  'new\nline',
  'naïve 文件',
  '-rf',
  'app/[id]/page',
  'app/(group)/page',
  '%A %P',
  ':(top)x',
  'star*',
];

test('odd names merge, serve as exact rule keys, and never run', () => {
  const each = (prefix, changes) =>
    Object.fromEntries(ODD_NAMES.map((name, i) => [prefix + name, text(`${prefix}${i}`, changes)]));
  const side = (changes) => ({ ...each('', changes), ...each('free/', changes), 'app/i/page': text('i', changes) });
  const rules = Object.fromEntries(ODD_NAMES.map((name) => [name, { strategy: 'keep-ours', mustPreserve: ['ours'] }]));
  const { fork } = mergeBothWays({
    base: side({}),
    ours: side({ 1: 'ours' }),
    theirs: side({ 9: 'theirs' }),
    manifest: { rules },
  });
  for (const name of ODD_NAMES) {
    expect(fork.read(name)).not.toContain('theirs');
    expect(fork.read(`free/${name}`)).toMatch(/ours[\s\S]*theirs/);
  }
  expect(fork.read('app/i/page')).toContain('theirs');
  expect(fork.status()).toBe('');
  expect(fork.forkline('check').status).toBe(0);
});

test('a name that is not UTF-8 survives', () => {
  const { fork, upstream } = createFork({ base: { a: '1\n' }, manifest: { rules: { 'kept/**': 'keep-ours' } } });
  upstream.write({ 'kept/plain': 'x\n' });
  for (const folder of ['', 'kept/']) writeFileSync(Buffer.from(`${upstream.path(folder)}/caf\xe9`, 'latin1'), folder);
  upstream.commit();
  fork.git('fetch', '-q', 'upstream');
  mergePlainly(fork);
  expect(fork.git('ls-files')).toBe('.forkline/state.json\na\n"caf\\351"\nforkline.json');
  expect(fork.status()).toBe('');
});

test('a subfolder of a linked worktree, in a path with spaces, gives the same result', () => {
  const { sandbox, fork } = createFork({
    base: { 'src/a': text('a'), 'src/b': text('b'), gone: '1\n' },
    ours: { 'src/a': text('a', { 1: 'ours' }), 'src/b': text('b', { 1: 'ours' }), gone: null },
    theirs: { 'src/a': text('a', { 1: 'theirs' }), 'src/b': text('b', { 9: 'theirs' }), gone: '2\n' },
    manifest: { rules: { 'src/a': { strategy: 'keep-ours', mustPreserve: ['ours'] } } },
  });
  fork.git('worktree', 'add', '-q', '-b', 'side', sandbox.path('my work tree'));
  const inner = sandbox.at('my work tree/src');
  mergePlainly(inner);
  mergePlainly(fork);
  expect(inner.head('HEAD^{tree}')).toBe(fork.head('HEAD^{tree}'));
  expect(inner.forkline('check', '--json').json).toMatchObject({ ok: true, patterns: 1 });
});

test("a SHA-256 repository, and settings that change git's output, change nothing", () => {
  const { sandbox } = createFork({ base: { a: '1\n' }, install: false });
  const settings =
    'color.ui=always diff.noprefix=true diff.renames=false core.quotePath=true grep.lineNumber=true log.showSignature=true status.short=true merge.renames=false diff.relative=true';
  for (const setting of settings.split(' ')) sandbox.git('config', '--global', ...setting.split('='));
  sandbox.git('init', '-q', '--object-format=sha256', 'up');
  const upstream = sandbox.at('up');
  upstream.commit({ é: text('a'), b: text('b'), c: '1\n' });
  sandbox.git('clone', '-q', '-o', 'upstream', 'up', 'down');
  const fork = sandbox.at('down');
  fork.commit({
    é: text('a', { 1: 'ours' }),
    c: null,
    'forkline.json': { rules: { b: 'keep-ours' }, mustPreserve: ['ours'] },
  });
  upstream.commit({ é: text('a', { 9: 'theirs' }), b: null, c: '2\n' });
  fork.forkline('init');
  mergePlainly(fork);
  expect([fork.read('é'), fork.read('b'), fork.exists('c')]).toEqual([
    text('a', { 1: 'ours', 9: 'theirs' }),
    text('b'),
    false,
  ]);
  upstream.commit({ d: '1\n' });
  expect(fork.forkline('upgrade', '--json').json.base).toHaveLength(64);
  expect(fork.forkline('upgrade', '--promote').status).toBe(0);
  expect(fork.forkline('check').status).toBe(0);
});

test('the markers in a file that the two sides renamed differently name the sides', () => {
  const { fork, conflicts } = mergeBothWays({
    base: { old: text('old') },
    ours: { old: null, mine: text('old', { 1: 'ours' }) },
    theirs: { old: null, yours: text('old', { 1: 'theirs' }) },
  });
  expect(conflicts).toEqual(['mine', 'old', 'yours']);
  fork.git('merge', '--abort');
  const worktree = fork.at(fork.forkline('upgrade', '--no-fetch', '--json').json.worktree);
  for (const path of ['mine', 'yours'])
    expect(worktree.read(path)).toMatch(/^<+ fork:mine\nours\n=+\ntheirs\n>+ upstream\/main:yours\n/);
});
