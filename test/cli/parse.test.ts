import { existsSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { parseLine } from '../../src/cli/parse.js';
import { ForklineError } from '../../src/system/errors.js';

function parse(...argv) {
  const { command, args, flags } = parseLine(argv);
  return { command: command?.name, args, flags: Object.fromEntries(flags) };
}

test.each(['1.10', '0123456', '1e5', '0x10', 'true', 'false', ' '])(
  '%j stays text, as a value and an argument',
  (text) => {
    expect(parse('pick', text, '--to', text, `--upstream-branch=${text}`, '-C', text, '--undo', text)).toEqual({
      command: 'pick',
      args: [text, text],
      flags: { to: [text], 'upstream-branch': [text], directory: [text], undo: [] },
    });
  },
);

test('a command may have two words, with flags before and between them', () => {
  expect(parse('-C', 'fork', 'skills', '--json', 'add', 'list')).toMatchObject({
    command: 'skills add',
    args: ['list'],
  });
  expect(parseLine(['skills'])).toMatchObject({ group: 'skills' });
  expect(parse('help', 'skills', 'add')).toMatchObject({ command: 'skills add', flags: { help: [] } });
  expect(() => parse('skills', 'lst')).toThrow('"skills lst" is not a forkline command. Did you mean "skills list"?');
});

test.each(['undo', 'dry-run', 'no-fetch', 'json'])('the switch --%s leaves the next word alone', (name) => {
  expect(parse(`--${name}`, 'pick', `--${name}`, 'false', '298')).toEqual({
    command: 'pick',
    args: ['false', '298'],
    flags: { [name]: [] },
  });
});

test('a flag that begins with no- is a switch like any other, and off unless given', () => {
  expect(parse('upgrade').flags).toEqual({});
  expect(parse('upgrade', '--no-auto-resolve').flags).toEqual({ 'no-auto-resolve': [] });
});

test.each([
  ['the opposite of a no- flag', '--fetch'],
  ['a flag with no- added', '--no-push'],
  ['a dotted name', '--to.x'],
  ['a camelCase name', '--dryRun'],
  ['a short name with two dashes', '--C'],
  ['three dashes', '---json'],
  ["cac's own list of arguments", '--_'],
  ["the name of an object's prototype", '--__proto__'],
  ['a path into that prototype', '--__proto__.push'],
  ['a property that every object has', '--constructor'],
])('%s is an unknown option', (_, word) => {
  expect(() => parse('upgrade', word, 'x')).toThrow(`Unknown option ${word}.`);
});

test('a repeated flag keeps every value in order, under either spelling', () => {
  expect(parse('-C', 'a', 'upgrade', '--exclude', 'x', '--directory', 'b', '--exclude=y', '-Cc').flags).toEqual({
    directory: ['a', 'b', 'c'],
    exclude: ['x', 'y'],
  });
});

test('everything after -- is an argument', () => {
  expect(parse('pick', '1', '--', '--undo', '--', '02')).toEqual({
    command: 'pick',
    args: ['1', '--undo', '--', '02'],
    flags: {},
  });
});

test('short flags may be joined to each other and to a value', () => {
  expect(parse('-hCdir', 'check').flags).toEqual({ help: [], directory: ['dir'] });
  expect(parse('-hC', 'dir', 'check').flags).toEqual({ help: [], directory: ['dir'] });
});

test('a value may hold = and begin with a dash, but the next flag is not a value', () => {
  expect(parse('upgrade', '--to=a=b', '--base=--json', '--exclude', '-draft.md').flags).toEqual({
    to: ['a=b'],
    base: ['--json'],
    exclude: ['-draft.md'],
  });
  expect(() => parse('upgrade', '--to', '--json')).toThrow('--to needs a value: <ref>.');
  expect(() => parse('upgrade', '--to', '--', 'x')).toThrow('--to needs a value: <ref>.');
});

test('a switch takes no value, and a flag with choices takes only those', () => {
  expect(() => parse('upgrade', '--push=false')).toThrow('--push takes no value.');
  expect(() => parse('upgrade', '--only-risk', 'high', '--only-risk', 'low')).toThrow('takes low, medium; not "high".');
});

test('a lone dash is an argument or a value', () => {
  expect(parse('pick', '-', '--to', '-')).toMatchObject({ args: ['-'], flags: { to: ['-'] } });
});

test('an empty word is an argument, but not a value', () => {
  expect(parse('pick', '--undo', '').args).toEqual(['']);
  expect(() => parse('pick', '--to', '')).toThrow('--to needs a value');
  expect(() => parse('pick', '--to=', 'v2')).toThrow('--to needs a value');
  expect(() => parse('check', '-C', '')).toThrow('-C needs a value');
});

test('--config goes before or after any command', () => {
  for (const { name } of COMMANDS) {
    const expected = { command: name, flags: { config: ['my.json'] } };
    expect(parse('--config', 'my.json', ...name.split(' '), '-h')).toMatchObject(expected);
    expect(parse(...name.split(' '), '--config=my.json', '-h')).toMatchObject(expected);
  }
});

test('any line is parsed or refused, and never crashes the parser', () => {
  const awkward = 'upgrade skills add help -- - -C --to --json --to= -hC --__proto__'.split(' ');
  const word = fc.oneof(fc.constantFrom(...awkward), fc.string());
  const isAnswered = (argv) => {
    try {
      return parseLine(argv).args.every((arg) => argv.includes(arg));
    } catch (error) {
      return error instanceof ForklineError;
    }
  };
  fc.assert(fc.property(fc.array(word, { maxLength: 5 }), isAnswered), { seed: 3, numRuns: 2000 });
});

test('each command is in the folder of its name, and each such folder is in the list', () => {
  const root = new URL('../../src/commands/', import.meta.url);
  const folders = readdirSync(root).filter((name) => existsSync(new URL(`${name}/command.ts`, root)));
  expect(new Set(COMMANDS.map(({ name }) => name.split(' ')[0]))).toEqual(new Set(folders));
});
