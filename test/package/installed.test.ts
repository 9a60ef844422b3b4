import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TOOLS } from '../support/package-managers.js';
import { createFork, Folder, PROJECT } from '../support/sandbox.js';

// These tests install forkline's dependencies, so they use the caller's own registry settings and cache.
const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|GIT_|NODE_ENV|INIT_CWD)/i.test(name));
const env = {
  ...Object.fromEntries(inherited),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};
const scratch = new Folder(realpathSync(mkdtempSync(join(tmpdir(), 'forkline-package-'))), env);
const source = scratch.at('source');
const PNPM = [process.execPath, join(TOOLS, 'pnpm/bin/pnpm.cjs'), `--config.store-dir=${scratch.path('store')}`];
let packed: { filename: string; size: number; files: { path: string }[] };

function succeed(folder, [program, ...args]) {
  const result = folder.run(program, args);
  expect(result.status, result.output).toBe(0);
  return result;
}

/** Packing builds, so it happens in a copy: other tests are running the built CLI. */
beforeAll(() => {
  const files = new Folder(PROJECT, env)
    .git('ls-files', '-z', '--cached', '--others', '--exclude-standard')
    .split('\0');
  for (const file of files.filter((name) => statSync(join(PROJECT, name), { throwIfNoEntry: false })?.isFile()))
    cpSync(join(PROJECT, file), source.path(file));
  source.git('init', '-q');
  source.git('add', '-A');
  source.git(
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgSign=false',
    'commit',
    '-qm',
    'Release',
  );
  symlinkSync(join(PROJECT, 'node_modules'), source.path('node_modules'));
  [packed] = succeed(source, ['npm', 'pack', '--json', '--pack-destination', scratch.dir]).json;
});

afterAll(() => rmSync(scratch.dir, { recursive: true, force: true }));

const origins = {
  tarball: () => scratch.path(packed.filename),
  'git URL': () => `git+file://${source.dir}#${source.head()}`,
};

/** Each installs forkline from `origin`, and gives the folder of its command. */
const installers = {
  'npm, as a dev dependency': (origin, place) => {
    succeed(place, ['npm', 'install', '--save-dev', origin]);
    return place.path('node_modules/.bin');
  },
  'npm, globally': (origin, place) => {
    succeed(place, ['npm', 'install', '--global', '--install-links', '--prefix', place.path('global'), origin]);
    return place.path('global/bin');
  },
  'pnpm, as a dev dependency': (origin, place) => {
    succeed(place, [...PNPM, 'add', '--save-dev', `--allow-build=forkline@${origin}`, origin]);
    return place.path('node_modules/.bin');
  },
  'pnpm, globally': (origin, place) => {
    const home = place.path('global');
    succeed(place.with({ PNPM_HOME: home, PATH: home + delimiter + env.PATH }), [
      ...PNPM,
      'add',
      '--global',
      '--allow-build=forkline',
      origin,
    ]);
    return home;
  },
};

const installed = new Map();

function install(installer, origin) {
  const place = scratch.at(`${installer} ${origin}`.replace(/\W+/g, '-')).write({ 'package.json': { private: true } });
  if (!installed.has(place.dir)) installed.set(place.dir, installers[installer](origins[origin](), place));
  return { place, bin: installed.get(place.dir) };
}

const ALL_WAYS = Object.keys(installers).flatMap((installer) =>
  Object.keys(origins).map((origin) => [installer, origin]),
);

// Each way downloads and unpacks every dependency, and an install from git builds as well. CI tries them all.
const WAYS = process.env.FORKLINE_INSTALLS === 'all' ? ALL_WAYS : [['npm, as a dev dependency', 'tarball']];

test.each(WAYS)('the main job runs when installed by %s, from a %s', { timeout: 300_000 }, (installer, origin) => {
  const { bin } = install(installer, origin);
  const app = (...names) => `${names.map((name) => `import { ${name} } from '${name}';\n`).join('')}\nstart();\n`;
  const setup = createFork({
    base: { 'app.ts': app('a'), kept: 'base\n' },
    ours: { 'app.ts': app('a', 'ours'), 'forkline.yaml': 'rules: { kept: keep-ours }\nmustPreserve: [ours]\n' },
    theirs: { 'app.ts': app('a', 'theirs'), kept: 'theirs\n' },
    manifest: null,
    install: false,
  });
  const fork = setup.fork.with({ PATH: bin + delimiter + env.PATH });
  for (const line of ['forkline init', 'forkline doctor', 'forkline upgrade', 'forkline upgrade --promote'])
    succeed(fork, line.split(' '));
  expect([fork.read('app.ts'), fork.read('kept')]).toEqual([app('a', 'ours', 'theirs'), 'base\n']);
  const upgraded = fork.head('HEAD^{tree}');
  for (const line of ['forkline rollback', 'git merge upstream/main']) succeed(fork, line.split(' '));
  expect(fork.head('HEAD^{tree}')).toBe(upgraded);
});

test('the package ships only what it needs', () => {
  const top = new Set(packed.files.map(({ path }) => path.split('/')[0]));
  expect([...top].sort()).toEqual([
    '.gitattributes.example',
    'LICENSE',
    'README.md',
    'dist',
    'drivers',
    'hooks',
    'package.json',
    'schema',
    'skills',
  ]);
  // A grammar, or a large dependency that was bundled by mistake, would show here.
  expect(packed.size).toBeLessThan(2_000_000);
});

test('the exports are pinned, and typed', { timeout: 300_000 }, () => {
  const { place } = install('npm, as a dev dependency', 'tarball');
  const list = (name) =>
    succeed(place, [
      process.execPath,
      '--input-type=module',
      '-e',
      `console.log(JSON.stringify(Object.keys(await import('${name}'))))`,
    ]).json;
  // Names may be added here. None may ever go.
  expect(list('forkline').join(' ')).toBe(
    readFileSync(new URL('exports.txt', import.meta.url), 'utf8')
      .trim()
      .split('\n')
      .join(' '),
  );
  expect(list('forkline/isomorphic')).toEqual(['ForklineError', 'check', 'mergeDriver']);

  place.write({
    'use.mts': `import { check, planUpgrade, type Violation } from 'forkline';
      import { mergeDriver } from 'forkline/isomorphic';
      export const violations: Violation[] = (await check({ ref: 'HEAD' })).violations;
      export const clean: boolean = (await mergeDriver({ branches: [], contents: [], path: '' })).cleanMerge;
      // @ts-expect-error: a target is text
      await planUpgrade({ to: 1 });
      // @ts-expect-error: there is no such strategy
      export const manifest: import('forkline').Manifest = { rules: { a: 'keep' } };`,
  });
  const flags = [
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    '--types',
    'node',
    '--typeRoots',
    join(PROJECT, 'node_modules/@types'),
  ];
  succeed(place, [process.execPath, join(PROJECT, 'node_modules/typescript/bin/tsc'), ...flags, 'use.mts']);
});
