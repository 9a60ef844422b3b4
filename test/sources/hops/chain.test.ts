import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { outdated } from '../../../src/commands/outdated/outdated.js';
import { skip } from '../../../src/commands/skip/skip.js';
import { status } from '../../../src/commands/status/status.js';
import {
  createSite,
  hop,
  listCodes,
  listHops,
  release,
  sha256,
  upgradeFully,
  upgradeIn,
} from '../../support/hop-template.js';
import { addOrigin, createRepository, createSandbox, lines } from '../../support/sandbox.js';

const append = (text: string, file = 'site.txt') => ({ op: 'addText', file, position: 'end', text });
const csproj = (version: string, commit: string) =>
  `\ufeff<Project>\r\n  <!-- <BlakeTemplate_Version>0.1</BlakeTemplate_Version> -->\r\n  <BlakeTemplate_Version>${version}</BlakeTemplate_Version>\r\n  <BlakeTemplate_Commit>${commit}</BlakeTemplate_Commit>\r\n</Project>\r\n`;

test("a three-hop chain upgrades a customised site with nothing of the user's lost", async () => {
  const layout = '<main>@Body</main>\n';
  const page = '<head>\r\n  <title>My café</title>\r\n</head>\r\n<OldNav />\r\n';
  const { upstream, fork } = createSite(
    {
      'engine.cs': lines(9),
      'Pages/Index.razor': '<head>\n</head>\n<OldNav />\n',
      'Pages/Layout.razor': layout,
      'Pages/Footer.razor': 'footer 1\n',
      'brand/site.css': 'body {}\n',
    },
    {
      'engine.cs': lines(9, { 1: 'mine' }),
      'Pages/Index.razor': page,
      'Pages/About.razor': Buffer.from('\ufeff<OldNav />\nAbout me\n', 'utf16le'),
      'Pages/Layout.razor': '<main class="mine">@Body</main>\n',
      'Pages/Search.razor': 'my own search\n',
    },
    {
      rules: { 'Pages/**': { strategy: 'keep-ours', hops: true }, 'brand/**': 'keep-ours' },
      mustPreserve: ['My café'],
      checks: [{ name: 'feed', run: 'test -f Pages/Feed.razor' }],
    },
  );
  const replace = (path: string, old: string) => ({
    op: 'replaceFile',
    fromTemplate: path,
    to: path,
    guards: { expectedBaseVersionHash: sha256(old), onMismatch: 'stash' },
  });
  release(upstream, '1.1.0', {
    'Pages/Footer.razor': 'footer 2\n',
    ...hop(
      '1.0.0',
      '1.1.0',
      { op: 'addText', file: 'Pages/Index.razor', anchor: '</head>', position: 'before', text: '  <link a>\n' },
      replace('Pages/Footer.razor', 'footer 1\n'),
      append('a {}\n', 'brand/site.css'),
    ),
  });
  release(upstream, '1.2.0', {
    'Pages/Feed.razor': 'feed\n',
    'Pages/Search.razor': 'search\n',
    ...hop(
      '1.1.0',
      '1.2.0',
      { op: 'replaceText', file: 'Pages/**/*.razor', match: '<Old(\\w+) />', regex: true, with: '<Site$1 />' },
      { op: 'addFile', fromTemplate: 'Pages/Feed.razor', to: 'Pages/Feed.razor' },
      { op: 'addFile', fromTemplate: 'Pages/Search.razor', to: 'Pages/Search.razor' },
    ),
  });
  release(upstream, '2.0.0', {
    'engine.cs': lines(9, { 9: 'theirs' }),
    'Pages/Layout.razor': '<article>@Body</article>\n',
    'Pages/Footer.razor': 'footer 3\n',
    ...hop(
      '1.2.0',
      '2.0.0',
      { op: 'replaceText', file: 'Pages/Index.razor', match: '<link a>', with: '<link b>', fallback: 'error' },
      replace('Pages/Layout.razor', layout),
      replace('Pages/Footer.razor', 'footer 2\n'),
    ),
  });

  const start = fork.head();
  const preview = fork.forkline('upgrade', '--dry-run', '--all');
  expect(preview.status).toBe(0);
  expect(preview.stdout).toMatch(/operation 1: addText\n--- a\/Pages\/Index.razor\n.*\n@@[^#]*\+ {2}<link a>/);
  expect(preview.stdout).toContain('-  <link a>\n+  <link b>');
  expect([fork.head(), fork.status()]).toEqual([start, '']);

  const result = await upgradeFully(fork);
  expect(fork.git('log', '--first-parent', '--reverse', '--format=%s', `${start}..`).split('\n')).toEqual([
    'Merge upstream/main',
    'Hop from 1.0.0 to 1.1.0',
    'Hop from 1.1.0 to 1.2.0',
    'Hop from 1.2.0 to 2.0.0',
  ]);
  expect(result.verified).toBe(true);
  expect(fork.read('engine.cs')).toBe(lines(9, { 1: 'mine', 9: 'theirs' }));
  expect(fork.read('Pages/Index.razor')).toBe(
    '<head>\r\n  <title>My café</title>\r\n  <link b>\r\n</head>\r\n<SiteNav />\r\n',
  );
  expect(readFileSync(fork.path('Pages/About.razor'), 'utf16le')).toBe('\ufeff<SiteNav />\nAbout me\n');
  expect(fork.read('Pages/Search.razor')).toBe('my own search\n');
  expect(fork.read('Pages/Footer.razor')).toBe('footer 3\n');
  expect(fork.read('Pages/Layout.razor')).toBe('<article>@Body</article>\n');
  expect(fork.read('brand/site.css')).toBe('body {}\n');
  expect(listCodes(result)).toContain('hop-held-back');

  const stash = '.forkline/stash/2.0.0/Pages/Layout.razor.saved';
  expect(fork.git('ls-files', '.forkline/stash')).toBe(stash);
  expect(fork.read(stash)).toBe('<main class="mine">@Body</main>\n');
  expect(result.files.find(({ path }) => path === 'Pages/Layout.razor').outcome).toBe('overwritten');
  expect(result.notices.find((notice) => notice.code === 'hop-stashed').message).toContain(stash);
  expect((await upgradeIn(fork)).status).toBe('up-to-date');
});

test('--hops-only serves a site that has only the .csproj record, and a later merge starts from the right base', async () => {
  const sandbox = createSandbox();
  const files = { 'site.txt': 'home\n', 'engine.cs': 'one\n' };
  const upstream = createRepository(sandbox, 'upstream');
  const first = upstream.commit(files);
  const site = createRepository(sandbox, 'site', { ...files, 'web/Site.csproj': csproj('v1.0', first.slice(0, 8)) });
  site.git('remote', 'add', 'upstream', upstream.dir);
  const last = upstream.commit({
    'engine.cs': 'two\n',
    '.blakeupgrade/a.json': {
      From: 'v1.0',
      To: '1.1',
      Operations: [{ type: 'AddText', file: '.\\Site.TXT', text: 'a\n' }],
    },
    '.blakeupgrade/b.json': { from: '1.1', to: '2', ops: [{ addFile: { fromTemplate: 'files/x', to: 'x.txt' } }] },
    '.blakeupgrade/files/x': 'payload\n',
  });

  expect(listHops(await upgradeFully(site, { hopsOnly: true }))).toEqual(['1.1.0', '2.0.0']);
  expect(['site.txt', 'x.txt', 'engine.cs'].map((file) => site.read(file))).toEqual([
    'home\na\n',
    'payload\n',
    'one\n',
  ]);
  expect(site.read('web/Site.csproj')).toBe(csproj('v2.0.0', last));
  expect(site.forkline('upgrade', '--hops-only', '--strict', '--json').json.status).toBe('up-to-date');

  site.commit({ 'site.txt': 'home\n' });
  expect(listHops(await upgradeFully(site))).toEqual([]);
  expect([site.read('site.txt'), site.read('engine.cs')]).toEqual(['home\n', 'two\n']);
});

test('without a chain --hops-only gives advice and changes nothing, and a merge bridges the gap', async () => {
  const { upstream, fork } = createSite({ 'site.txt': '' });
  release(upstream, '1.1.0', {});
  expect(listCodes(await upgradeIn(fork, { hopsOnly: true }))).toEqual(['no-hop-chain']);
  release(upstream, '1.2.0', {});
  release(upstream, '1.3.0', { ...hop('1.0.0', '1.1.0', append('a\n')), ...hop('1.2.0', '1.3.0', append('c\n')) });

  const lenient = fork.forkline('upgrade', '--hops-only');
  expect(lenient.status).toBe(0);
  expect(lenient.stdout).toContain('no chain of hops from 1.0.0 to 1.3.0');
  expect(lenient.stdout).toContain('--hops-only --to v1.1.0');
  const strict = fork.forkline('upgrade', '--hops-only', '--strict', '--json');
  expect([strict.status, strict.json.error.code]).toEqual([1, 'no-hop-chain']);
  expect(fork.git('branch', '--format=%(refname:short)')).toBe('main');

  // That hop was written after v1.1.0 was tagged.
  expect(listHops(await upgradeFully(fork, { hopsOnly: true, to: 'v1.1.0' }))).toEqual(['1.1.0']);
  expect(listCodes(await upgradeFully(fork))).toContain('hop-gap');
  expect(fork.read('site.txt')).toBe('a\nc\n');
});

test.each([true, false])('hops stay pending after a plain git merge (hooks installed: %s)', async (install) => {
  const { upstream, fork } = createSite({ 'site.txt': '', 'Site.csproj': csproj('1.0.0', '') }, {}, {}, install);
  release(upstream, '1.1.0', { ...hop('1.0.0', '1.1.0', append('a\n')), 'Site.csproj': csproj('1.1.0', '') });
  fork.git('pull', '-q', '--no-edit', 'upstream', 'main');
  expect(fork.read('site.txt')).toBe('');
  expect(listHops(await upgradeFully(fork))).toEqual(['1.1.0']);
  expect(fork.read('site.txt')).toBe('a\n');
});

test('hops from before the fork was made, and for releases to come, are not applied', async () => {
  const { upstream, fork } = createSite({ 'site.txt': '', ...hop('0.9.0', '1.0.0', { op: 'unknown' }) });
  release(upstream, '1.1.0', { ...hop('1.0.0', '1.1.0', append('a\n')), ...hop('1.1.0', '1.2.0', append('b\n')) });
  expect(listHops(await upgradeIn(fork, { dryRun: true }))).toEqual(['1.1.0']);
});

test('hops are offered again after a rollback that reverts', async () => {
  const { sandbox, upstream, fork } = createSite({ 'site.txt': '' });
  addOrigin(sandbox, fork);
  release(upstream, '1.1.0', hop('1.0.0', '1.1.0', append('a\n')));
  await upgradeFully(fork);
  fork.git('push', '-q');
  expect(fork.forkline('rollback', '--json').json.method).toBe('revert');
  expect(fork.read('site.txt')).toBe('');
  await upgradeFully(fork);
  expect(fork.read('site.txt')).toBe('a\n');
});

test('hops whose changes the merge made change nothing, even where later releases changed the same lines', async () => {
  const { upstream, fork } = createSite(
    { 'a.txt': lines(9, { 9: 'red' }), 'b.txt': lines(9) },
    { 'a.txt': lines(9, { 1: 'mine', 9: 'red' }), 'b.txt': lines(9, { 1: 'mine' }) },
  );
  const swap = (match: string, to: string) => ({
    op: 'replaceText',
    file: 'a.txt',
    match,
    with: to,
    fallback: 'error',
  });
  release(upstream, '1.1.0', {
    'a.txt': `${lines(9, { 9: 'green' })}draft\n`,
    'b.txt': lines(9, { 9: 'theirs' }),
    'brief.txt': 'gone in the next release\n',
    ...hop(
      '1.0.0',
      '1.1.0',
      swap('red', 'green'),
      append('draft\n', 'a.txt'),
      { op: 'replaceFile', fromTemplate: 'b.txt', guards: { expectedBaseVersionHash: sha256(lines(9)) } },
      { op: 'addFile', fromTemplate: 'brief.txt' },
    ),
  });
  release(upstream, '1.2.0', {
    'a.txt': `${lines(9, { 9: 'blue' })}final\n`,
    'brief.txt': null,
    ...hop('1.1.0', '1.2.0', swap('green', 'blue'), swap('draft', 'final')),
  });
  expect(listHops(await upgradeFully(fork))).toEqual(['1.1.0', '1.2.0']);
  expect(fork.git('diff', '--name-only', 'HEAD~2')).toBe('.forkline/state.json');
  expect(fork.read('b.txt')).toBe(lines(9, { 1: 'mine', 9: 'theirs' }));
});

test('a hop that edits an excluded path waits, with those after it', async () => {
  const { upstream, fork } = createSite({ 'site.txt': '', 'other.txt': '' });
  release(upstream, '1.2.0', {
    ...hop('1.0.0', '1.1.0', append('a\n')),
    ...hop('1.1.0', '1.2.0', append('b\n', 'other.txt')),
  });
  expect(listCodes(await upgradeFully(fork, { exclude: ['site.txt'] }))).toContain('hop-put-off');
  expect(fork.read('site.txt') + fork.read('other.txt')).toBe('');
  expect((await outdated({ cwd: fork.dir, env: fork.env })).updates).toMatchObject([{ kind: 'hops', count: 2 }]);
  await upgradeFully(fork);
  expect(fork.read('site.txt') + fork.read('other.txt')).toBe('a\nb\n');
});

test('a hop that replaces your file is rated as such, and obeys --only-risk and a skip', async () => {
  const rules = { 'page.txt': { strategy: 'keep-ours', hops: true } };
  const { upstream, fork } = createSite({ 'page.txt': 'one\n', 'site.txt': '' }, { 'page.txt': 'mine\n' }, { rules });
  const options = { cwd: fork.dir, env: fork.env };
  const replace = { op: 'replaceFile', to: 'page.txt', fromTemplate: 'page.txt' };
  upstream.commit({ 'page.txt': 'two\n', ...hop('1.0.0', '1.1.0', replace) }, 'feat: new page (#3)');
  expect(listCodes(await upgradeIn(fork, { dryRun: true }))).toContain('hop-unreleased');
  release(upstream, '1.1.0', hop('1.0.0', '1.1.0', replace, append('a\n')));
  const { files } = await status(options);
  expect(files.find(({ path }) => path === 'page.txt')).toMatchObject({ outcome: 'overwritten', risk: 'medium' });
  expect(listCodes(await upgradeIn(fork, { dryRun: true, onlyRisk: 'low' }))).toContain('hop-put-off');
  await skip({ ...options, ids: ['3'] });
  const skipping = await upgradeIn(fork, { hopsOnly: true, dryRun: true });
  expect(listCodes(skipping)).toContain('hop-skip-left-out');
  expect(skipping.files.map(({ path }) => path)).toEqual(['site.txt']);
});

test("hops follow the project's name and the files that it moved", async () => {
  const { upstream, fork } = createSite(
    { 'AcmeSite.cs': 'class AcmeSite {}\n', 'old.txt': lines(9), 'conf.txt': 'acme-site 1\n' },
    {
      'AcmeSite.cs': null,
      'MyBlog.cs': 'class MyBlog {}\n',
      'old.txt': null,
      'moved.txt': lines(9),
      'conf.txt': 'my-blog 1\n',
    },
    { transforms: { rename: { from: 'acme-site', to: 'my-blog' } } },
  );
  release(upstream, '1.1.0', {
    'conf.txt': 'acme-site 2\n',
    ...hop(
      '1.0.0',
      '1.1.0',
      { op: 'replaceText', file: 'AcmeSite.cs', match: '\\bAcmeSite\\s', regex: true, with: 'AcmeSite : Base ' },
      append('acme-site\n', 'old.txt'),
      { op: 'replaceFile', fromTemplate: 'conf.txt', guards: { expectedBaseVersionHash: sha256('acme-site 1\n') } },
    ),
  });
  expect(listCodes(await upgradeFully(fork, { hopsOnly: true }))).not.toContain('hop-stashed');
  expect(fork.read('MyBlog.cs')).toBe('class MyBlog : Base {}\n');
  expect(fork.read('moved.txt')).toBe(`${lines(9)}my-blog\n`);
  expect(fork.read('conf.txt')).toBe('my-blog 2\n');
});

test('a hop finds a link to the template, whether or not the project renamed it', async () => {
  const link = (name: string) => `see https://example.com/${name}/v1\n`;
  const { fork, upstream } = createSite(
    { 'kept.txt': link('acme-site'), 'renamed.txt': link('acme-site'), 'whole.txt': link('acme-site') },
    { 'renamed.txt': link('my-blog'), 'whole.txt': link('my-blog') },
    { transforms: { rename: { from: 'acme-site', to: 'my-blog' } } },
  );
  const edit = { op: 'replaceText', match: 'https://example\\.com/acme-site/v1', regex: true, with: 'the guide' };
  const guards = { expectedBaseVersionHash: sha256(link('acme-site')), onMismatch: 'error' };
  release(upstream, '1.1.0', {
    'whole.txt': 'new\n',
    ...hop(
      '1.0.0',
      '1.1.0',
      { ...edit, file: 'kept.txt' },
      { ...edit, file: 'renamed.txt' },
      { op: 'replaceFile', fromTemplate: 'whole.txt', guards },
    ),
  });
  await upgradeFully(fork, { hopsOnly: true });
  expect(['kept.txt', 'renamed.txt', 'whole.txt'].map((path) => fork.read(path))).toEqual([
    'see the guide\n',
    'see the guide\n',
    'new\n',
  ]);
});
