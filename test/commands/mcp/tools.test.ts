import { readFileSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { addOrigin, CLI, createFork, lines, link, PROJECT } from '../../support/sandbox.js';

async function connect(fork, ...flags: string[]) {
  const client = new Client({ name: 'test', version: '1' });
  // Anything on stdout that is not protocol arrives here.
  const faults = [];
  client.onerror = (error) => faults.push(error);
  const args = [CLI, 'mcp', '-C', fork.dir, ...flags];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, env: fork.env, stderr: 'ignore' }));
  onTestFinished(async () => {
    await client.close();
    expect(faults).toEqual([]);
  });
  const call = async (name, input = {}, options = undefined) => {
    const { content, isError } = await client.callTool({ name, arguments: input }, undefined, options);
    const facts = content[0].text.startsWith('{') ? JSON.parse(content[0].text) : { invalid: content[0].text };
    expect(isError ?? false).toBe('error' in facts || 'invalid' in facts);
    return { ...facts, text: content[1]?.text };
  };
  return { call, listTools: async () => (await client.listTools()).tools };
}

const source = (first, second) => `${first}\n${lines(20, {}, '// line')}${second}\n`;
const scenario = {
  base: { 'app.js': source('a();', 'b();'), 'gone.txt': lines(3), 'logo.bin': Buffer.of(0, 1), to: link('a') },
  ours: {
    'app.js': source('billing();', 'audit();'),
    'gone.txt': 'ours\n',
    'logo.bin': Buffer.of(0, 2),
    to: link('b'),
  },
  theirs: {
    'app.js': source('news();', 'stats();'),
    'gone.txt': null,
    'logo.bin': Buffer.of(0, 3),
    to: link('../outside'),
  },
  manifest: {
    engine: false,
    rules: { 'app.js': { intent: 'Adds billing', mustPreserve: ['billing('] } },
    checks: ['echo noise on stdout; grep -q news app.js'],
  },
  install: false,
};

test('an agent takes an update through its conflicts, and cannot promote it', async () => {
  const { fork, sandbox } = createFork(scenario);
  const before = fork.head();
  const { call } = await connect(fork);
  expect(await call('status')).toMatchObject({
    status: 'behind',
    behind: 1,
    risk: { level: 'high' },
    files: { conflict: 4 },
  });
  expect((await call('diff', { path: 'app.js' })).text).toContain('+news();');
  expect(await call('check')).toMatchObject({ ok: true, patterns: 1 });
  expect((await call('upgrade', { dry_run: true })).invalid).toMatch(/dry_run/);
  expect((await call('list_conflicts')).error.code).toBe('no-attempt');

  const progress = [];
  const { status, worktree } = await call('upgrade', {}, { onprogress: ({ message }) => progress.push(message) });
  expect([status, progress[0]]).toEqual(['conflicts', 'Fetching upstream']);
  expect((await call('list_conflicts')).items.map(({ path }) => path)).toEqual([
    'app.js',
    'gone.txt',
    'logo.bin',
    'to',
  ]);
  const conflict = await call('read_conflict', { path: 'app.js' });
  expect(conflict).toMatchObject({ hunks: 2, intent: 'Adds billing', mustPreserve: ['billing('] });
  expect(conflict.text).toMatch(/hunk 1 of 2.*\n<{7} .*\nbilling\(\);\n={7}\nnews\(\);/);
  expect(conflict.text).not.toContain('line 10');

  for (const path of ['../outside', sandbox.path('outside'), '/app.js', 'forkline.json', '.git', 'to/x']) {
    expect((await call('read_conflict', { path })).error.code).toBe('not-a-conflict');
    expect((await call('resolve_conflict', { path, content: 'x' })).error.code).toBe('not-a-conflict');
  }
  for (const [answer, reason] of [
    [{ path: 'app.js' }, /exactly one/],
    [{ path: 'app.js', hunks: ['billing();'] }, /2 hunks/],
    [{ path: 'app.js', take: 'merged' }, /conflict marker/],
    [{ path: 'app.js', hunks: ['billing(); news(', 'audit();'] }, /does not parse/],
    [{ path: 'app.js', take: 'theirs', allowLoss: true }, /mustPreserve pattern billing/],
    [{ path: 'app.js', take: 'delete', allowLoss: true }, /mustPreserve pattern billing/],
    [{ path: 'app.js', hunks: ['billing();', 'stats();'] }, /fork added: ."audit/],
    [{ path: 'gone.txt', take: 'theirs' }, /allowLoss/],
    [{ path: 'to', content: 'x' }, /not in a text file/],
  ] as const)
    expect(JSON.stringify((await call('resolve_conflict', answer)).error)).toMatch(reason);
  expect(fork.at(worktree).git('diff', '--name-only', '--diff-filter=U').split('\n')).toHaveLength(4);
  expect(sandbox.exists('outside')).toBe(false);

  const answers = await Promise.all([
    call('resolve_conflict', { path: 'app.js', hunks: ['billing();\nnews();', 'audit();\n'] }),
    call('resolve_conflict', { path: 'gone.txt', take: 'theirs', allowLoss: true }),
    call('resolve_conflict', { path: 'logo.bin', take: 'ours' }),
    call('resolve_conflict', { path: 'to', take: 'ours' }),
  ]);
  expect(answers.map(({ staged }) => staged)).toEqual(['app.js', 'gone.txt', 'logo.bin', 'to']);
  expect(answers[0].upstreamWordsLeftOut).toEqual(['stats']);
  expect(await call('resume')).toMatchObject({
    status: 'ready',
    verified: true,
    next: expect.stringContaining('Ask the user'),
  });
  expect(fork.at(worktree).read('app.js')).toBe(source('billing();\nnews();', 'audit();'));
  expect(fork.at(worktree).exists('gone.txt')).toBe(false);
  expect((await call('report')).text).toContain('app.js');
  expect((await call('promote')).invalid).toMatch(/not found/);
  expect(fork.head()).toBe(before);
});

test("a person's edit is not overwritten, and abort keeps it", async () => {
  const { fork } = createFork(scenario);
  const { call } = await connect(fork);
  fork.at((await call('upgrade')).worktree).write({ 'app.js': 'by hand\n' });
  expect((await call('resolve_conflict', { path: 'app.js', take: 'ours' })).error.code).toBe('conflict-edited');
  expect(fork.git('show', `${(await call('abort')).saved}:app.js`)).toBe('by hand');
});

test('promotion and pushing each need their flag; skills go the same way', async () => {
  const { fork, sandbox, upstream } = createFork({ base: { 'a.txt': 'a\n' }, install: false });
  upstream.git('switch', '-qc', 'skill/chat');
  upstream.commit({ 'chat.txt': 'chat\n' });
  upstream.git('switch', '-q', 'main');
  const origin = addOrigin(sandbox, fork);
  const before = fork.head();

  const promoting = await connect(fork, '--allow-promote');
  expect((await promoting.call('list_skills')).items).toMatchObject([{ name: 'chat', state: 'available' }]);
  expect((await promoting.call('change_skills', { action: 'add', names: ['chat'] })).status).toBe('ready');
  expect((await promoting.call('promote', { push: true })).invalid).toMatch(/push/);
  expect(await promoting.call('promote')).toMatchObject({ status: 'promoted', pushed: false });
  expect([fork.exists('chat.txt'), origin.head('main')]).toEqual([true, before]);

  upstream.commit({ 'a.txt': 'b\n' });
  const pushing = await connect(fork, '--allow-push');
  await pushing.call('upgrade');
  const { commit } = await pushing.call('promote', { push: true });
  expect([origin.head('main'), fork.read('a.txt')]).toEqual([commit, 'b\n']);

  const documented = ['docs/reference/mcp.md', 'skills/forkline/SKILL.md'].map((file) =>
    readFileSync(`${PROJECT}/${file}`, 'utf8'),
  );
  for (const { name } of await pushing.listTools())
    for (const page of documented) expect(page).toContain(`\`${name}\``);
});

test('long answers come in pages that add up to the whole', async () => {
  const many = Object.fromEntries(Array.from({ length: 250 }, (_, i) => [`src/some/folder/file-${i}.txt`, `${i}\n`]));
  const big = `${lines(2500)}${'😀'.repeat(12_000)}\n`;
  const { fork } = createFork({ base: { 'a.txt': 'a\n' }, theirs: { ...many, 'big.txt': big }, install: false });
  const { call } = await connect(fork);
  const readAll = async (name, input) => {
    const pages = [];
    for (let offset = 0; offset !== undefined; offset = pages.at(-1).nextOffset)
      pages.push(await call(name, { ...input, offset }));
    expect(pages.length).toBeGreaterThan(1);
    for (const page of pages) expect(JSON.stringify(page).length).toBeLessThan(20_000);
    return pages;
  };
  expect(JSON.stringify(await call('status')).length).toBeLessThan(1000);
  const paths = (await readAll('status', { list: 'files' })).flatMap(({ items }) => items.map(({ path }) => path));
  expect(paths.sort()).toEqual([...Object.keys(many), 'big.txt'].sort());
  const patch = (await readAll('diff', { path: 'big.txt' })).map(({ text }) => Buffer.from(text).toString()).join('');
  expect(patch).toContain(big.replace(/^(?=.)/gm, '+'));
});

test('the SDK loads for no other command, and the server ends with its input', () => {
  const { fork, sandbox } = createFork(scenario);
  sandbox.write({ 'list.cjs': "process.on('exit', () => console.error(Object.keys(require.cache).join()));" });
  const watched = fork.with({ NODE_OPTIONS: `--require ${sandbox.path('list.cjs')}` });
  const heavy = /modelcontextprotocol|\/zod\//;
  expect(watched.forkline('mcp', '--help').stderr).not.toMatch(heavy);
  expect(watched.forkline('upgrade', '--dry-run').stderr).not.toMatch(heavy);
  expect(watched.forkline('mcp')).toMatchObject({ status: 0, stdout: '', stderr: expect.stringMatching(heavy) });
});
