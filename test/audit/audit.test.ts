import fc from 'fast-check';
import { expect, test } from 'vitest';
import { guessExports, guessImports } from '../../src/audit/imports/guess-links.js';
import { planUpgrade } from '../../src/index.js';
import { createFork, lines } from '../support/sandbox.js';

/** Enough between the two ends of a file for git to merge them apart. */
const filler = Array.from({ length: 8 }, (_, i) => `export const filler${i} = ${i};\n`).join('');

async function audit(setup) {
  const { fork } = createFork({ ...setup, install: false });
  const { findings, conflicts, files } = await planUpgrade({ cwd: fork.dir, env: fork.env, fetch: false });
  expect(conflicts).toEqual([]);
  return { fork, files, findings, found: findings.map(({ kind, severity, path }) => `${severity} ${kind} ${path}`) };
}

const duplicate = (theirs) => ({
  base: { 'a.ts': filler },
  ours: { 'a.ts': `function add() {\n  return 1;\n}\n${filler}` },
  theirs: { 'a.ts': `${filler}function add() {\n  return ${theirs};\n}\n` },
});

test('the same function, added by both sides in different places, is kept once', async () => {
  const { fork, files, found } = await audit(duplicate(1));
  expect([found, files[0].outcome]).toEqual([[], 'settled']);
  expect(fork.git('cat-file', 'blob', files[0].result.oid).match(/function add/g)).toHaveLength(1);
});

test('different functions of one name block a clean merge, both ways, unless the manifest says otherwise', async () => {
  const { fork } = createFork(duplicate(2));
  expect(fork.forkline('upgrade', '--json').json).toMatchObject({
    status: 'failed',
    findings: [{ kind: 'duplicate', path: 'a.ts' }],
  });
  const merge = fork.tryGit('merge', 'upstream/main');
  expect([merge.status, merge.stderr]).toEqual([
    1,
    expect.stringMatching(/Broken by this merge\n {2}a.ts:\d+ {2}duplicate/),
  ]);
  expect((await audit({ ...duplicate(2), manifest: { audit: { duplicate: 'warn' } } })).found).toEqual([
    'warn duplicate a.ts',
  ]);
  expect((await audit({ ...duplicate(2), manifest: { audit: { Duplicate: 'Off' } } })).found).toEqual([]);
});

test('a name that one side removes and the other starts to use is found', async () => {
  const { found } = await audit({
    base: { 'a.ts': `const helper = 1;\n${filler}` },
    ours: { 'a.ts': `const helper = 1;\n${filler}export const mine = helper;\n` },
    theirs: { 'a.ts': filler },
  });
  expect(found).toEqual(['block dangling-name a.ts']);
});

test('edits that do not work together block where that is certain, and warn where it is likely', async () => {
  const check = (call) => `async def a(user):\n    return ${call}(user)\n\n\ndef b():\n    pass\n`;
  const load = (keyword, last) => `export ${keyword} load() {\n  one();\n  two();\n  ${last};\n}\n`;
  const { found } = await audit({
    base: { 'a.py': check('may'), 'b.ts': load('async function', 'three()') },
    ours: { 'a.py': `${check('may')}    assert may(None)\n`, 'b.ts': load('async function', 'await three()') },
    theirs: { 'a.py': check('await may'), 'b.ts': load('function', 'three()') },
  });
  expect(found).toEqual(['warn clashing-edits a.py', 'block syntax b.ts']);
});

const tsconfig = { 'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } } };

test("the fork's import of a file that upstream deleted or moved is found, directly and through tsconfig paths", async () => {
  const { findings } = await audit({
    base: {
      ...tsconfig,
      'src/gone.ts': 'export const a = 1;\n',
      'src/lib/moved.ts': filler,
      'src/stays.ts': 'export const c = 1;\n',
    },
    ours: {
      'src/mine.ts':
        "import { a } from './gone.js';\nimport * as b from '@/lib/moved';\nimport { c } from '@/stays';\n// import './gone';\n",
    },
    theirs: { 'src/gone.ts': null, 'src/lib/moved.ts': null, 'src/moved.ts': filler },
  });
  expect(findings.map(({ kind, path, line }) => [kind, path, line])).toEqual(
    [1, 2].map((line) => ['broken-import', 'src/mine.ts', line]),
  );
});

test("upstream's import of an export that the fork removed is found through a barrel", async () => {
  const { findings } = await audit({
    base: {
      'lib/index.ts': "export * from './tools';\n",
      'lib/tools.ts': 'export const old = 1;\nexport const kept = 2;\n',
    },
    ours: { 'lib/tools.ts': 'export const kept = 2;\n' },
    theirs: { 'new.ts': "import { kept, old as renamed } from './lib';\n" },
  });
  expect(findings).toMatchObject([
    { kind: 'broken-import', path: 'new.ts', message: expect.stringContaining('imports old from "./lib"') },
  ]);
});

test('an import of what a rule held back is found', async () => {
  const { found } = await audit({
    base: { 'brand/a.ts': 'export const a = 1;\n' },
    theirs: { 'brand/b.ts': 'export default 1;\n', 'app.ts': "import b from './brand/b';\n" },
    manifest: { rules: { brand: 'keep-ours' } },
  });
  expect(found).toEqual(['block broken-import app.ts']);
});

test('an export that moved behind the same import, a changed extension and an import that was broken before raise no alarm', async () => {
  const { found } = await audit({
    base: { 'tools.ts': 'export const a = 1;\n', 'util.js': filler },
    ours: { 'mine.ts': "import { a, never } from './tools';\nimport './util';\nimport './nowhere/util';\n" },
    theirs: {
      'tools.ts': "export * from './inner';\n",
      'inner.ts': 'export const a = 1;\n',
      'util.js': null,
      'util.ts': filler,
    },
  });
  expect(found).toEqual([]);
});

test('a pattern that now survives only in a comment warns; one that was always a comment does not', async () => {
  const { findings } = await audit({
    base: { 'a.ts': `loadPlugins();\n${filler}// keep: our note\nconst url = 'http://localhost';\n` },
    theirs: { 'a.ts': `// loadPlugins();\n${filler}// keep: our note\nconst url = 'http://localhost';\n` },
    manifest: {
      rules: { 'a.ts': { mustPreserve: ['loadPlugins(', 'keep: our note'] } },
      mustPreserve: ['http://localhost'],
    },
  });
  expect(findings).toEqual([
    { kind: 'commented-pattern', severity: 'warn', path: 'a.ts', message: 'holds loadPlugins( only in a comment now' },
  ]);
});

test('careless resolution is caught: lost lines warn and broken syntax blocks, while a rule explains its own losses', () => {
  const side = (name) => ({
    'a.txt': lines(9, { 1: `${name} first` }),
    'b.json': { key: name },
    'docs/c': `${name}\n`,
  });
  const { fork } = createFork({
    base: side('base'),
    ours: {
      ...side('ours'),
      'a.txt': lines(9, { 1: 'ours first', 9: 'billing is enabled' }),
      'mine.txt': 'only the fork has this\n',
    },
    theirs: side('theirs'),
    manifest: { rules: { docs: 'accept-upstream' } },
  });
  const worktree = fork.at(fork.forkline('upgrade', '--json').json.worktree);
  worktree.git('checkout', '--theirs', 'a.txt');
  worktree.write({ 'b.json': '{ "key": "ours"\n', 'mine.txt': null });
  const failed = fork.forkline('upgrade', '--resume', '--json').json;
  expect(failed.status).toBe('failed');
  expect(failed.findings.map(({ kind, path }) => `${kind} ${path}`)).toEqual([
    'syntax b.json',
    'lost-lines a.txt',
    'returned-lines a.txt',
    'lost-lines mine.txt',
    'dropped-upstream b.json',
  ]);

  worktree.write({ 'b.json': { key: 'ours' } });
  const ready = fork.forkline('upgrade', '--resume');
  expect([ready.status, ready.stdout]).toEqual([
    0,
    expect.stringMatching(/2 lines that you added are gone:\n.*ours first\n.*billing is enabled/),
  ]);
});

test('imports are followed through package.json and the workspace, but not into a package that is now installed', async () => {
  const root = { workspaces: ['packages/*'], imports: { '#session': './lib/auth.ts' } };
  const { findings } = await audit({
    base: {
      'package.json': root,
      'lib/auth.ts': 'export const login = 1;\n',
      'lib/other.ts': filler,
      'packages/ui/package.json': { name: '@kit/ui', exports: './main.ts' },
      'packages/ui/main.ts': 'export const Button = 1;\nexport const Card = 2;\n',
      'packages/log/package.json': { name: 'log' },
      'packages/log/index.js': 'export const log = 1;\n',
    },
    ours: {
      'mine.ts': "import { login } from '#session';\nimport { Card } from '@kit/ui';\nimport { log } from 'log';\n",
    },
    theirs: {
      'package.json': { ...root, dependencies: { log: '^1.0.0' } },
      'lib/auth.ts': null,
      'packages/ui/main.ts': 'export const Button = 1;\n',
      'packages/log': null,
    },
  });
  expect(findings.map(({ kind, line }) => `${kind} ${line}`)).toEqual(['broken-import 1', 'broken-import 2']);
});

test('an import breaks when upstream changes only the route to a file', async () => {
  const ui = (subpath) => ({ 'packages/ui/package.json': { name: 'ui', exports: { [subpath]: './button.ts' } } });
  const { findings } = await audit({
    base: { 'package.json': { workspaces: ['packages/*'] }, 'packages/ui/button.ts': filler, ...ui('./button') },
    ours: { 'mine.ts': "import { filler0 } from 'ui/button';\n" },
    theirs: ui('./controls/button'),
  });
  expect(findings.map(({ message }) => message)).toEqual([
    expect.stringContaining('no such route to packages/ui/button.ts'),
  ]);
});

test('the quick reading of a module finds every plain import and export', () => {
  const noise = fc
    .array(fc.constantFrom('export ', 'import ', '{', '}', "'", '/*', 'from ', 'const ', 'x', '*', '\n', ' '), {
      maxLength: 30,
    })
    .map((parts) => parts.join(''));
  const property = fc.property(noise, (rest) => {
    const text = `import { a as b } from './one';\nexport const two = 1;\n${rest}`;
    return guessImports(text)[0].words.includes('a') && guessExports(text).has('two');
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});
