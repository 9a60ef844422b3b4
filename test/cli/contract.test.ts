import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { parseLine } from '../../src/cli/parse.js';
import { CLI, createFork, createSandbox, lines, PROJECT } from '../support/sandbox.js';

test('--help names each command, --all gives an example for each, and every example parses', () => {
  const { stdout } = createSandbox().forkline('--help', '--all');
  const short = createSandbox().forkline('--help').stdout;
  expect(short.split('\n').length).toBeLessThan(30);
  for (const { name, examples } of COMMANDS) {
    expect(short).toMatch(new RegExp(` ${name}(,|$)`, 'm'));
    expect(stdout).toContain(`$ ${examples[0]}`);
    for (const example of examples) {
      const line = new RegExp(`forkline (${name}[^|>)#&]*)`).exec(example)[1];
      expect(parseLine(line.match(/'[^']*'|"[^"]*"|\S+/g)).command.name).toBe(name);
    }
  }
});

test.each([
  [['upgrad'], 'Did you mean "upgrade"?'],
  [['upgrade', '--dryrun'], 'Did you mean --dry-run?'],
  [['upgrade', '--to'], '--to needs a value'],
  [['upgrade', '--promote', '--dry-run'], '--promote cannot be combined with --dry-run'],
  [['merge-file', 'a'], 'needs <ours> <theirs>'],
  [['skills'], 'needs a subcommand'],
  [['check'], 'not in a git work tree'],
])('%j is refused with status 2, as one JSON document', (args, message) => {
  const { status, json, stderr } = createSandbox().forkline(...args, '--json');
  expect([status, stderr]).toEqual([2, '']);
  expect(json).toEqual({
    schemaVersion: 1,
    error: {
      code: expect.any(String),
      message: expect.stringContaining(message),
      hints: expect.arrayContaining([expect.any(String)]),
    },
  });
});

test("no escape sequence of upstream's reaches the terminal, and colour needs one", () => {
  const name = 'kept/\x1b[2Jname\x9b';
  const { sandbox, fork } = createFork({
    base: { a: '1' },
    theirs: { [name]: '2' },
    manifest: { rules: { kept: 'keep-ours' } },
  });
  const args = ['-C', fork.dir, 'upgrade', '--dry-run', '--no-fetch'];
  const piped = sandbox.forkline(...args).output;
  expect(piped).toContain('kept/\\x1b[2Jname\\x9b');
  expect(piped).not.toContain('\x1b');
  if (process.platform !== 'linux') return;
  const onTerminal = (env) =>
    sandbox.with(env).run('script', ['-qec', [process.execPath, CLI, ...args].join(' '), '/dev/null']).stdout;
  expect(onTerminal({})).toContain('\x1b[1m');
  expect(onTerminal({})).not.toContain('\x1b[2J');
  expect(onTerminal({ NO_COLOR: '1' })).not.toContain('\x1b');
});

test('merge-file needs no repository: it settles, merges, or exits 1 with markers in the asked style', () => {
  const sandbox = createSandbox();
  const merge = (base, ours, theirs, ...flags) =>
    sandbox.write({ base, ours, theirs }).forkline('merge-file', 'base', 'ours', 'theirs', ...flags);
  expect(merge({ a: 1 }, { a: 1, b: 2 }, { a: 1, c: 3 }, '--path', 'x.json')).toMatchObject({
    status: 0,
    json: { a: 1, b: 2, c: 3 },
  });
  expect(merge({ a: 1 }, { a: 1, b: 2 }, { a: 1, c: 3 }, '--path', 'x.json', '--no-engine').status).toBe(1);
  expect(merge(lines(5), lines(5, { 1: 'a' }), lines(5, { 5: 'b' }))).toMatchObject({
    status: 0,
    stdout: lines(5, { 1: 'a', 5: 'b' }),
  });
  const keys = { a: 1, b: 2, c: 3, d: 4 };
  expect(merge(keys, { k: 1, ...keys }, { ...keys, k: 2 }, '--path', 'x.json').status).toBe(1);
  sandbox.git('config', '--global', 'merge.conflictStyle', 'diff3');
  expect(merge('a\n', 'b\n', 'c\n')).toMatchObject({
    status: 1,
    stdout: '<<<<<<< fork\nb\n||||||| base\na\n=======\nc\n>>>>>>> upstream\n',
  });
  expect(merge('\0a', '\0b', '\0c')).toMatchObject({ status: 1, stdout: '\0b' });
  expect(sandbox.forkline('merge-file', 'base', 'ours', 'missing').status).toBe(2);
});

test('bash completes commands, subcommands, flags and their values', () => {
  const sandbox = createSandbox();
  sandbox.write({ completions: sandbox.forkline('completions', 'bash').stdout });
  const complete = (...words) =>
    sandbox.run('bash', [
      '-c',
      // biome-ignore lint/suspicious/noTemplateCurlyInString: this is bash
      '. ./completions; COMP_WORDS=("$0" "$@"); COMP_CWORD=$#; _forkline; printf "%s " "${COMPREPLY[@]}"',
      'forkline',
      ...words,
    ]).stdout;
  expect([
    complete('upg'),
    complete('skills', 'l'),
    complete('upgrade', '--pro'),
    complete('upgrade', '--only-risk', ''),
  ]).toEqual(['upgrade ', 'list ', '--promote ', 'low medium ']);
});

test('the schema and the reference are as `npm run generate` writes them', () => {
  const sandbox = createSandbox();
  sandbox.run(process.execPath, [join(PROJECT, 'scripts/write-schemas.mjs'), sandbox.path('schema')]);
  sandbox
    .write({ 'docs/reference.md': '' })
    .run(process.execPath, [join(PROJECT, 'scripts/write-reference.mjs'), sandbox.path('docs/reference.md')]);
  for (const file of ['schema/forkline.schema.json', 'docs/reference.md'])
    expect(sandbox.read(file)).toBe(readFileSync(join(PROJECT, file), 'utf8'));
});
