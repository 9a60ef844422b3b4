import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createFork, lines } from '../../support/sandbox.js';

/** Records all that it is given. Each try runs the next of `answers`, a function of the merged text, or keeps both sides. */
const STAND_IN = `
const fs = require('node:fs');
const file = process.env.FORKLINE_MERGED;
const files = Object.fromEntries(fs.readdirSync('.').map((name) => [name, fs.readFileSync(name, 'utf8')]));
const calls = fs.existsSync(__dirname + '/calls.json') ? require('./calls.json') : [];
const mode = fs.statSync('.').mode & 0o777;
calls.push({ files, mode, cwd: process.cwd(), argv: process.argv, env: process.env, input: fs.readFileSync(0, 'utf8') });
fs.writeFileSync(__dirname + '/calls.json', JSON.stringify(calls));
const both = (text) => text.replace(/^([<=>])\\1{6}.*\\n/gm, '');
const answer = ANSWERS[Math.min(calls.length, ANSWERS.length) - 1] ?? both;
const text = answer(fs.readFileSync(file, 'utf8'));
if (text !== undefined) fs.writeFileSync(file, text);
`;
const RUN = 'node "$HOME/resolver.cjs"';

function setUp({ answers = [] as string[], manifest = {} as object | null, ...sides }) {
  const made = createFork({
    ...sides,
    manifest: manifest && { resolver: RUN, engine: false, ...manifest },
    install: false,
  } as never);
  made.sandbox.write({ 'home/resolver.cjs': STAND_IN.replaceAll('ANSWERS', `[${answers.join(',')}]`) });
  const calls = () => (made.sandbox.exists('home/calls.json') ? JSON.parse(made.sandbox.read('home/calls.json')) : []);
  return { ...made, calls };
}

/** These files, each with the same one conflict. */
function conflicting(...paths: string[]) {
  const side = (line) => Object.fromEntries(paths.map((path) => [path, lines(9, { 5: line }, path)]));
  return { base: side('original'), ours: side('renderBilling()'), theirs: side('renderNews()') };
}

const fileOf = (json, path) => json.files.find((file) => file.path === path);

test('a settled file is validated, marked in the report, and promoted', () => {
  const rules = { 'app.txt': { intent: 'Adds the billing tab', mustPreserve: ['renderBilling('] } };
  const { fork, sandbox, calls } = setUp({ ...conflicting('app.txt'), manifest: { rules } });
  const { json, status } = fork.forkline('upgrade', '--json');
  expect([status, json.status, json.conflicts]).toEqual([0, 'ready', []]);
  expect(fileOf(json, 'app.txt')).toMatchObject({ outcome: 'settled', resolutions: [{ method: 'resolver' }] });
  expect(fileOf(fork.forkline('report', '--json').json, 'app.txt').resolvedBy).toBe('resolver');

  const [call, ...more] = calls();
  expect(more).toEqual([]);
  expect(Object.keys(call.files).sort()).toEqual(['TASK.md', 'base.txt', 'merged.txt', 'ours.txt', 'theirs.txt']);
  expect(call.input).toBe(call.files['TASK.md']);
  expect(call.input).toMatch(/Adds the billing tab[\s\S]*renderBilling\(/);
  expect([call.mode, sandbox.at(call.cwd).exists('.')]).toEqual([0o700, false]);

  fork.forkline('upgrade', '--promote');
  expect(fork.read('app.txt')).toBe(lines(9, { 5: 'renderBilling()\nrenderNews()' }, 'app.txt'));
  expect(fork.head('HEAD^2')).toBe(fork.head('upstream/main'));
});

test('no planted secret reaches the resolver, on any try, and each one is put back', () => {
  const secrets = {
    provider: `sk-ant-api03-${'Xy7Qw2'.repeat(6)}`,
    bearer: 'tok.4f9a.Lm20pq',
    url: 'Tr0ub4dor&3',
    config: 'correct horse battery',
    keyLine: 'MIIEowIBAAKCAQEAzzTopSecretKeyLine',
    upstream: `ghp_${'Ab1Cd2'.repeat(6)}`,
    base: 'retired-passw0rd',
    environment: 'only known from the environment',
    intent: `xoxb-${'77Kk'.repeat(6)}`,
    envFile: 'never-leaves-the-env-file',
    unrelated: 'some other variable',
  };
  const file = (changed) =>
    lines(12, {
      1: `const auth = { Authorization: 'Bearer ${secrets.bearer}' };`,
      2: `const pem = \`-----BEGIN RSA PRIVATE ${'KEY'}-----\n${secrets.keyLine}\n-----END RSA PRIVATE KEY-----\`;`,
      3: `const motto = '${secrets.environment}';`,
      7: changed,
    }).replaceAll('line ', '// line ');
  const ours = `connect('postgres://app:${secrets.url}@db/app', '${secrets.provider}', { password: '${secrets.config}' });`;
  const theirs = `publish('${secrets.upstream}');`;
  const rules = {
    '.env': 'merge',
    'config.js': {
      intent: `Uses our database, with ${secrets.config}; alerts go out with ${secrets.intent}`,
      mustPreserve: [secrets.provider, secrets.provider.slice(0, 25), { regex: secrets.bearer.replaceAll('.', '\\.') }],
    },
  };
  const { fork, sandbox, calls } = setUp({
    base: { 'config.js': file(`login({ password: '${secrets.base}' });`), '.env': 'A=1\n' },
    ours: { 'config.js': file(ours), '.env': `A=${secrets.envFile}\n` },
    theirs: { 'config.js': file(theirs), '.env': 'A=2\n' },
    manifest: { rules, resolver: { run: RUN, tries: 4, env: ['RESOLVER_OWN'] } },
    // Wrong answers, whose reasons could quote a secret.
    answers: ["() => '// nothing\\n'", "(text) => both(text).replace(/publish\\('(\\w+)'/, 'publish($1')", 'both'],
  });
  const env = { SERVICE_TOKEN: secrets.environment, NOTE: secrets.unrelated, RESOLVER_OWN: 'its own' };
  const { json } = fork.with(env).forkline('upgrade', '--json');

  expect(json.conflicts).toEqual(['.env']);
  expect(calls().length).toBeGreaterThan(1);
  expect(calls()[1].input).toMatch(/loses the mustPreserve pattern/);
  expect(calls()[0].env.RESOLVER_OWN).toBe('its own');
  const seen = sandbox.read('home/calls.json');
  for (const secret of Object.values(secrets)) {
    const pieces = Array.from({ length: secret.length - 9 }, (_, i) => secret.slice(i, i + 10));
    expect(pieces.filter((piece) => seen.includes(piece))).toEqual([]);
  }
  expect(fork.at(json.worktree).read('config.js')).toBe(file(`${ours}\n${theirs}`));
  expect(readdirSync(sandbox.path('tmp'))).toEqual(['.keep']);
});

test('each kind of wrong answer is turned down with its reason, and the original conflict stays', () => {
  const source = (line) => `const password = 'hunter2!';\nkeep(1);\n\n${line}\n\nkeep(2);\nend();\n`;
  const wrong = [
    ["(text) => text + '// more\\n'", /conflict marker at line 4/],
    ["(text) => both(text) + 'function ('", /does not parse/],
    ["(text) => both(text).replace('billing(1)', 'billing (1)')", /loses the mustPreserve pattern billing\(/],
    ["(text) => both(text).replace('end();', '// the rest is unchanged')", /outside the conflicts: "end"/],
    ["(text) => both(text).replace(' audit();', '')", /what the fork added: "audit"/],
    ["(text) => both(text).replace('_1__', '_one__')", /altered or made up[\s\S]*drops the placeholder/],
    ['(text) => both(text) + \'send("__FORKLINE_SECRET_1__");\'', /copies the placeholder/],
  ] as const;
  const { fork, calls } = setUp({
    base: { 'a.js': source('old();') },
    ours: { 'a.js': source('billing(1); audit();') },
    theirs: { 'a.js': source('news();') },
    manifest: { resolver: { run: RUN, tries: wrong.length }, mustPreserve: ['billing('] },
    answers: wrong.map(([answer]) => answer),
  });
  const { json, status } = fork.forkline('upgrade', '--json');
  expect([status, json.conflicts, calls().length]).toEqual([1, ['a.js'], wrong.length]);
  const reasons = [
    ...calls()
      .slice(1)
      .map((call) => call.input),
    fileOf(json, 'a.js').notes.join(),
  ];
  for (const [position, [, reason]] of wrong.entries()) expect(reasons[position]).toMatch(reason);
  const worktree = fork.at(json.worktree);
  expect(worktree.status()).toContain('UU a.js');
  expect(worktree.read('a.js')).toMatch(/'hunter2!'[\s\S]*<{7} .*\nbilling\(1\); audit\(\);\n={7}\nnews\(\);\n>{7}/);
});

test('only conflicts of lines that no rule withholds are sent; a person finishes the rest', () => {
  const paths = ['CLAUDE.md', 'reviewed.txt', 'private/a.txt', 'yarn.lock', 'tls.key', 'gone.txt'];
  const { base, ours, theirs } = conflicting(...paths);
  const { fork, calls } = setUp({
    base: { ...base, 'logo.bin': Buffer.of(0, 1) },
    ours: { ...ours, 'logo.bin': Buffer.of(0, 2) },
    theirs: { ...theirs, 'logo.bin': Buffer.of(0, 3), 'gone.txt': null },
    manifest: { rules: { 'reviewed.txt': 'review', 'private/**': { resolver: false }, 'yarn.lock': 'merge' } },
  });
  const { json } = fork.forkline('upgrade', '--json');
  expect(calls().map((call) => call.env.FORKLINE_PATH)).toEqual(['CLAUDE.md']);
  expect(calls()[0].files).not.toHaveProperty(['CLAUDE.md']);
  expect(json.conflicts).toEqual([...paths.slice(1), 'logo.bin'].sort());
  expect(fileOf(json, 'yarn.lock').notes).toEqual(['not sent to the resolver: it is a lockfile']);

  fork.at(json.worktree).git('checkout', 'HEAD', '--', ...json.conflicts);
  const resumed = fork.forkline('upgrade', '--resume', '--json').json;
  expect([resumed.status, fileOf(resumed, 'CLAUDE.md').outcome]).toEqual(['ready', 'settled']);
});

test('with MERGE_MANIFEST.json, FORKLINE_RESOLVER gets the ai-merge files alone, and never in a dry run', () => {
  const sides = conflicting('ai.txt', 'plain.txt');
  const protectedFiles = { 'ai.txt': { strategy: 'ai-merge' } };
  const { fork } = setUp({
    ...sides,
    ours: { ...sides.ours, 'MERGE_MANIFEST.json': { protectedFiles } },
    manifest: null,
  });
  const upgrade = (...flags) => fork.with({ FORKLINE_RESOLVER: RUN }).forkline('upgrade', '--json', ...flags).json;
  for (const flag of ['--dry-run', '--no-auto-resolve'])
    expect(upgrade(flag).conflicts).toEqual(['ai.txt', 'plain.txt']);
  expect(upgrade().conflicts).toEqual(['plain.txt']);
});

test('a resolver that fails, declines or is missing leaves the conflicts, and the output says why', () => {
  const run = `case $FORKLINE_PATH in
    a.txt) echo out of credit; exit 3;;
    b.txt) true;;
    c.txt) rm merged.txt; ln -s ours.txt merged.txt;;
    d.txt) no-such-resolver;;
  esac`;
  const { fork } = setUp({ ...conflicting('a.txt', 'b.txt', 'c.txt', 'd.txt'), manifest: { resolver: run } });
  const { status, stdout } = fork.forkline('upgrade');
  expect(status).toBe(1);
  for (const reason of [
    /4 conflicts/,
    /status 3: out of credit/,
    /It changed nothing/,
    /no text file/,
    /could not be started/,
  ])
    expect(stdout).toMatch(reason);
});

test('a resolver is stopped at its time limit', () => {
  const { fork } = setUp({ ...conflicting('a.txt'), manifest: { resolver: { run: 'sleep 30', timeout: 0.1 } } });
  expect(fork.forkline('upgrade').stdout).toMatch(/stopped after 0.1 seconds/);
});

test('an edit made while the resolver works is not overwritten', () => {
  const edit = `(text) => { for (const name of fs.readdirSync(__dirname + '/..')) if (name.startsWith('fork-')) fs.writeFileSync(__dirname + '/../' + name + '/a.txt', '<<<<<<< half done\\n'); return both(text); }`;
  const { fork } = setUp({ ...conflicting('a.txt'), answers: [edit] });
  const { json } = fork.forkline('upgrade', '--json');
  expect([json.conflicts, fork.at(json.worktree).read('a.txt')]).toEqual([['a.txt'], '<<<<<<< half done\n']);
});

test("the fork's encoding and line ends stay, whatever the file is called", () => {
  const path = '-$(touch pwned) [id].txt';
  const side = (line) => ({ [path]: Buffer.from(lines(9, { 1: 'café', 5: line }).replaceAll('\n', '\r\n'), 'latin1') });
  const { fork, calls } = setUp({ base: side('a'), ours: side('b'), theirs: side('c') });
  const { json } = fork.forkline('upgrade', '--json');
  expect(calls()[0].files['ours.txt']).toBe(lines(9, { 1: 'café', 5: 'b' }));
  fork.write({ expected: side('b\nc')[path] });
  expect(fork.head(`${json.branch}:${path}`)).toBe(fork.git('hash-object', 'expected'));
});

test('in a plain merge, `resolve` offers the conflicts and no hook does', () => {
  const rules = { 'b.txt': { resolver: false } };
  const { fork, calls } = setUp({ ...conflicting('a.txt', 'b.txt'), manifest: { rules } });
  fork.forkline('install');
  expect(fork.tryGit('merge', 'upstream/main').status).toBe(1);
  expect(fork.forkline('resolve', '--no-auto-resolve', '--json').json.conflicts).toEqual(['a.txt', 'b.txt']);
  expect(calls()).toEqual([]);
  const { json } = fork.forkline('resolve', '--json');
  expect([json.conflicts, fileOf(json, 'a.txt').outcome]).toEqual([['b.txt'], 'settled']);
  fork.commit({ 'b.txt': 'by hand\n' });
  expect(fork.git('show', 'HEAD:a.txt')).toContain('renderBilling()\nrenderNews()');
});
