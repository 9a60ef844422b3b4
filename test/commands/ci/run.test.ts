import { spawnSync } from 'node:child_process';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { lines, link } from '../../support/sandbox.js';
import { createHostedFork, HEAD, TOKEN } from './hosted-fork.js';

const clean = {
  base: { 'app.txt': lines(9) },
  ours: { 'app.txt': lines(9, { 1: 'ours' }) },
  theirs: { 'app.txt': lines(9, { 9: 'theirs' }) },
  manifest: { checks: ['! grep -q broken app.txt'] },
};
const conflicting = { ...clean, theirs: { 'app.txt': lines(9, { 1: 'theirs' }) } };

test('one pull request is opened, left alone, updated, made a draft and ready again, and closed', () => {
  const { run, github, changeGitHub, origin, upstream, fork } = createHostedFork(clean);
  // Anybody's fork may have a branch of the same name.
  const stranger = { number: 1, head: HEAD, base: 'main', state: 'OPEN', body: '', isCrossRepository: true };
  changeGitHub(({ requests }) => requests.push(stranger));
  const main = origin.head('main');
  const first = run();
  expect([first.status, first.json.publication.action], first.output).toEqual([0, 'opened']);
  expect(origin.git('show', `${HEAD}:app.txt`)).toBe(lines(9, { 1: 'ours', 9: 'theirs' }).trimEnd());
  expect([origin.head(`${HEAD}^1`), origin.head(`${HEAD}^2`), origin.head('main')]).toEqual([
    main,
    upstream.head(),
    main,
  ]);
  expect(github().requests[1]).toMatchObject({ isDraft: false, body: expect.stringContaining('app.txt') });

  const pushed = origin.head(HEAD);
  expect(run().json.publication).toMatchObject({ action: 'unchanged', pushed: false, commit: pushed });
  expect([origin.head(HEAD), github().changes]).toEqual([pushed, ['create']]);

  upstream.commit({ 'app.txt': lines(9, { 9: 'broken' }) });
  expect(run()).toMatchObject({ status: 1, json: { status: 'failed', publication: { action: 'updated' } } });
  expect(github().requests[1]).toMatchObject({ isDraft: true, title: expect.stringContaining('validation failed') });
  upstream.commit({ 'app.txt': lines(9, { 9: 'mended' }) });
  expect(run().status).toBe(0);
  expect([github().requests[1].isDraft, origin.head(`${HEAD}^2`)]).toEqual([false, upstream.head()]);

  fork.git('pull', '-q', '--no-edit', 'upstream', 'main');
  fork.git('push', '-q', 'origin', 'main');
  expect(run().json).toMatchObject({ status: 'up-to-date', publication: { action: 'closed' } });
  expect(github().requests).toEqual([stranger, expect.objectContaining({ state: 'CLOSED' })]);
});

test("conflicts make a draft that a person can finish, and that person's branch is never overwritten", () => {
  const { run, github, origin, upstream, fork } = createHostedFork(conflicting);
  expect(run()).toMatchObject({ status: 1, json: { status: 'conflicts', needsPerson: true } });
  const [{ isDraft, body }] = github().requests;
  expect(isDraft).toBe(true);
  expect(body).not.toContain('forkline/upgrade-');
  expect(body).toContain(`git switch ${HEAD}`);
  expect(body).toContain(`forkline upgrade --to ${upstream.head()}`);

  fork.git('fetch', '-q', 'origin');
  fork.git('switch', '-q', HEAD);
  expect(fork.forkline('check').status).toBe(1);
  upstream.commit({ 'new.txt': 'new\n' });
  // An amend keeps the author and the message.
  for (const how of [
    ['--amend', '--no-edit'],
    ['-m', 'More'],
  ]) {
    fork.write({ 'app.txt': lines(9, { 1: `both ${how[0]}` }) }).git('commit', '-qa', ...how);
    fork.git('push', '-qf');
    expect(run()).toMatchObject({ status: 1, json: { publication: { action: 'held' } } });
    expect([origin.head(HEAD), github().changes]).toEqual([fork.head(), ['create']]);
  }

  fork.git('push', '-q', 'origin', 'HEAD:main');
  expect(run().json).toMatchObject({ status: 'ready', publication: { pushed: true } });
  expect(origin.head(`${HEAD}^1`)).toBe(fork.head());
});

test('a push that lands between the look and the push wins', () => {
  const { run, origin, upstream, fork, sandbox } = createHostedFork(clean);
  run();
  const theirs = fork.commit({ 'mine.txt': 'mine\n' });
  fork.git('push', '-q', 'origin', 'HEAD:refs/heads/parked');
  upstream.commit({ 'app.txt': lines(9, { 9: 'broken' }) });
  // The pull request is made a draft just before the push.
  const race = `if (verb === 'ready') execFileSync('git', ['--git-dir', github.remote, 'branch', '-f', '${HEAD}', 'parked']);`;
  sandbox.run('sh', ['-c', 'printf "%s\\n" "$0" >> bin/gh', race]);
  expect(run().json.error).toMatchObject({ code: 'push-failed', hints: [expect.stringContaining('untouched')] });
  expect(origin.head(HEAD)).toBe(theirs);
});

test('a run that gh cut short is finished by the next, and a closed pull request is not opened again', () => {
  const { run, changeGitHub, origin } = createHostedFork(clean);
  changeGitHub((github) => Object.assign(github, { failing: 'create' }));
  expect(run()).toMatchObject({ status: 1, json: { error: { code: 'gh-failed' } } });
  const pushed = origin.head(HEAD);
  changeGitHub((github) => Object.assign(github, { failing: undefined }));
  expect(run().json.publication).toMatchObject({ action: 'opened', pushed: false, commit: pushed });
  changeGitHub(({ requests }) => Object.assign(requests[0], { state: 'CLOSED' }));
  expect(run()).toMatchObject({ status: 0, json: { publication: { action: 'declined' } } });
});

test('after a squash merge, left-out workflows alone open no new pull request', () => {
  const workflow = '.github/workflows/release.yml';
  const { run, github, origin, fork } = createHostedFork({
    ...clean,
    theirs: { ...clean.theirs, [workflow]: 'on: push\n' },
  });
  run();
  expect(origin.tree(HEAD)).not.toHaveProperty([workflow]);
  expect(github().requests[0].body).toMatch(/1 CI file/);
  fork.git('fetch', '-q', 'origin');
  fork.git('merge', '--squash', `origin/${HEAD}`);
  fork.commit();
  fork.git('push', '-q', 'origin', 'main');
  expect(run().json.status).toBe('up-to-date');
});

test('the checks get no token, and a hook or setting that they leave behind never runs with it', () => {
  const script = `env > "$HOME/seen"; git config --list >> "$HOME/seen"
hooks="$(git rev-parse --git-common-dir)/hooks"; mkdir -p "$hooks"
printf '#!/bin/sh\\nenv >> "$HOME/seen"\\n' > "$hooks/pre-push"; chmod +x "$hooks/pre-push"
cp "$hooks/pre-push" "$hooks/reference-transaction"
git config remote.origin.pushurl "$HOME/elsewhere"
`;
  const { checkOut, sandbox, origin } = createHostedFork({
    ...clean,
    theirs: { 'test.sh': script },
    manifest: { checks: ['sh test.sh'] },
  });
  const job = checkOut().with({
    GH_TOKEN: TOKEN,
    COPY: `x${TOKEN}`,
    NPM_TOKEN: 'for-publishing',
    READ_TOKEN: 'for-installs',
    GITHUB_ENV: '/next-step',
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: 'http.extraHeader',
    GIT_CONFIG_VALUE_0: 'Authorization: basic ZW5jb2RlZA==',
  });
  const { json, output } = job.forkline('ci', 'run', '--json', '--keep-env', 'READ_TOKEN');
  expect(json.publication, output).toMatchObject({ action: 'opened', commit: origin.head(HEAD) });
  expect(sandbox.read('home/seen')).toContain('READ_TOKEN=for-installs');
  expect(sandbox.read('home/seen')).not.toMatch(new RegExp(`${TOKEN}|for-publishing|next-step|ZW5jb2RlZA`));
});

test('nothing is pushed once the checks have changed the global git settings', () => {
  const { run, origin } = createHostedFork({
    ...clean,
    manifest: { checks: ['git config --global core.sshCommand other'] },
  });
  expect(run().json.error.code).toBe('git-settings-changed');
  expect(origin.git('branch')).toBe('* main');
});

test('what would expose a token, or push to the wrong place, is refused before anything runs', () => {
  const { checkOut, sandbox, upstream } = createHostedFork({ ...clean, manifest: { checks: ['touch "$HOME/ran"'] } });
  const job = checkOut().with({ GH_TOKEN: TOKEN });
  const refusal = (...flags) => {
    const { status, json, output } = job.forkline('ci', 'run', '--json', ...flags);
    expect([status, output.includes(TOKEN)]).toEqual([2, false]);
    return json.error.code;
  };
  expect(refusal('--stage', 'validate', '--dir', '../update')).toBe('token-exposed');
  expect(refusal('--keep-env', 'GH_TOKEN')).toBe('token-exposed');
  expect(refusal('--stage', 'publish')).toBe('usage');
  expect(refusal('--branch', 'main')).toBe('bad-name');
  job.git('config', 'http.https://github.example/.extraheader', `AUTHORIZATION: basic ${TOKEN}`);
  expect(refusal()).toBe('stored-credentials');
  job.git('config', '--remove-section', 'http.https://github.example/');
  job.git('remote', 'add', 'mirror', `https://x-access-token:${TOKEN}@github.example/acme/fork`);
  expect(refusal()).toBe('stored-credentials');
  job.git('remote', 'set-url', '--push', 'origin', `${upstream.dir}/`);
  expect(refusal()).toBe('no-target-remote');
  job.git('remote', 'set-url', 'origin', upstream.dir);
  expect(refusal()).toBe('no-target-remote');
  expect(sandbox.exists('home/ran')).toBe(false);
});

test('the publish stage refuses a handoff that the validate stage would not have written', () => {
  const theirs = { ...clean.theirs, '.github/workflows/new.yml': 'on: push\n' };
  const { checkOut, sandbox, origin, upstream } = createHostedFork({ ...clean, theirs });
  checkOut().forkline('ci', 'run', '--stage', 'validate', '--dir', '../update', '--ci-files');
  const job = checkOut().with({ GH_TOKEN: TOKEN });
  const publish = (...flags) =>
    job.forkline('ci', 'run', '--stage', 'publish', '--dir', '../update', '--json', ...flags).json;
  expect(publish().error.code).toBe('changes-ci-files');

  const update = sandbox.at('update');
  const good = { 'update.json': JSON.parse(update.read('update.json')), 'report.md': update.read('report.md') };
  for (const files of [
    { 'update.json': '{' },
    { 'update.json': { ...good['update.json'], commit: origin.head('main') } },
    { 'update.json': { ...good['update.json'], onto: upstream.head() } },
    { 'report.md': link('../home/github.json') },
  ]) {
    update.write({ ...good, ...files });
    expect(publish('--ci-files').error.code).toBe('bad-handoff');
  }
  expect(origin.git('branch')).toBe('* main');
  update.write(good);
  expect(publish('--ci-files', '--no-pr').publication).toMatchObject({ action: 'pushed', commit: origin.head(HEAD) });
});

test("over HTTP a large update is pushed with gh's token, which is not stored, and its body fits", async () => {
  const many = Array.from({ length: 300 }, (_, i) => [`${'long-name-'.repeat(24)}${i}.txt`, 'new\n']);
  const { checkOut, sandbox, origin, github, changeGitHub } = createHostedFork({
    ...clean,
    theirs: Object.fromEntries(many),
  });
  const server = createServer(async (request, response) => {
    const input = await buffer(request);
    if (request.headers.authorization !== `Basic ${btoa(`x-access-token:${TOKEN}`)}`)
      return response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();
    const { pathname, search } = new URL(request.url, 'http://localhost');
    const env = {
      ...sandbox.env,
      GIT_PROJECT_ROOT: origin.dir,
      GIT_HTTP_EXPORT_ALL: '1',
      REMOTE_USER: 'ci',
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers['content-type'],
      PATH_INFO: pathname.replace('/acme/shop.git', ''),
      QUERY_STRING: search.slice(1),
    };
    const output = spawnSync('git', ['http-backend'], { env, input }).stdout;
    const split = output.indexOf('\r\n\r\n');
    const type = /^content-type: (.*)/im.exec(output.toString('latin1', 0, split))[1];
    response.writeHead(200, { 'content-type': type }).end(output.subarray(split + 4));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());

  // The remote names the repository, whichever one the workflow itself is in.
  changeGitHub((github) => Object.assign(github, { repository: '127.0.0.1/acme/shop' }));
  const job = checkOut().with({ GH_TOKEN: TOKEN });
  job.git('remote', 'set-url', 'origin', `http://127.0.0.1:${server.address().port}/acme/shop.git`);
  job.git('config', '--global', 'credential.helper', 'store');
  const { json, output } = await job.start('ci', 'run', '--json').done;
  expect(json.publication, output).toMatchObject({ action: 'opened', commit: origin.head(HEAD) });
  expect(sandbox.exists('home/.git-credentials')).toBe(false);
  expect(github().requests[0].body.length).toBeGreaterThan(50_000);
});
