import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createImportResolver } from '../../src/audit/resolve-import.js';

function resolveIn(files) {
  const read = async (path) => {
    const value = files[path];
    return value === undefined ? undefined : Buffer.from(value.length === undefined ? JSON.stringify(value) : value);
  };
  return createImportResolver({ list: async () => Object.keys(files), read });
}

const resolve = resolveIn({
  'tsconfig.base.json':
    '\ufeff// shared\r\n{ "compilerOptions": { "paths": { "@/*": ["./src/*"], "@/ui/*": ["./kit/*"], }, }, }',
  'tsconfig.json': { extends: ['@acme/tsconfig', './tsconfig.base'] },
  'web/tsconfig.json': { references: [{ path: './tsconfig.app.json' }] },
  'web/tsconfig.app.json': { extends: './tsconfig.app.json', compilerOptions: { paths: { '~': ['./main.ts'] } } },
  'api/jsconfig.json': Buffer.from('\ufeff{ "compilerOptions": { "baseUrl": "lib" } }', 'utf16le'),
  ...Object.fromEntries(
    ['src/a.ts', 'src/b/index.tsx', 'src/logo.svg', 'kit/button.vue', 'web/main.ts', 'api/lib/db.js'].map((path) => [
      path,
      '',
    ]),
  ),
});

test.each([
  ['src/x.ts', './a.js', { kind: 'file', path: 'src/a.ts' }],
  ['src/b/x.ts', '.', { kind: 'file', path: 'src/b/index.tsx' }],
  ['src/b/x.ts', '../logo.svg?raw', { kind: 'file', path: 'src/logo.svg' }],
  ['src/x.ts', '@/b', { kind: 'file', path: 'src/b/index.tsx' }],
  ['src/x.ts', '@/ui/button', { kind: 'file', path: 'kit/button.vue' }],
  ['web/x.ts', '~', { kind: 'file', path: 'web/main.ts' }],
  ['api/x.js', 'db', { kind: 'file', path: 'api/lib/db.js' }],
  ['src/x.ts', '@/gone', { kind: 'missing' }],
  ['src/x.ts', '../../outside', { kind: 'missing' }],
  ['api/x.js', '@scope/name/deep', { kind: 'package', name: '@scope/name' }],
])('%s imports %s', async (importer, specifier, expected) => {
  expect(await resolve(importer, specifier)).toMatchObject(expected);
});

test('no configuration makes the resolver throw, or name a file that is not there', async () => {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('.', './tsconfig', { '*': ['*', 1] }));
  const shaped = fc.record({
    extends: value,
    references: value,
    compilerOptions: fc.record({ baseUrl: value, paths: value }),
  });
  const holds = async (config, specifier) => {
    const files = { 'tsconfig.json': config, 'a.ts': '' };
    const target = await resolveIn(files)('b.ts', specifier);
    return target.kind !== 'file' || target.path in files;
  };
  const config = fc.oneof(fc.string(), shaped, fc.constant('['.repeat(50000)));
  await fc.assert(fc.asyncProperty(config, fc.oneof(fc.string(), fc.constant('a')), holds), { seed: 1, numRuns: 150 });
});

const inWorkspace = resolveIn({
  'package.json': { workspaces: ['packages/*', '!packages/old'], dependencies: { react: '^19' } },
  'pnpm-workspace.yaml': "\ufeffpackages: # all\r\n  - 'apps/*'\r\n  # more\r\n  - tools/cli\r\ncatalog:\r\n  a: 1\r\n",
  'apps/web/package.json': {
    imports: {
      '#app/*': './app/*',
      '#db': { node: { import: './app/db.js' } },
      '#fetch': 'undici',
      '#gen/*': './gen/*',
    },
  },
  'packages/ui/package.json': { name: '@kit/ui', exports: { '.': './src/index.ts', './icons/*': './src/icons/*.tsx' } },
  'packages/built/package.json': { name: 'built', main: 'dist/index.js' },
  'packages/old/package.json': { name: 'old' },
  'tools/cli/package.json': { name: 'cli' },
  'examples/react/package.json': { name: 'react' },
  ...Object.fromEntries(
    [
      'apps/web/app/db.ts',
      'packages/ui/src/index.ts',
      'packages/ui/src/icons/x.tsx',
      'tools/cli/index.js',
      'packages/old/index.js',
    ].map((path) => [path, '']),
  ),
});

test.each([
  ['#app/db.ts', { kind: 'file', path: 'apps/web/app/db.ts' }],
  ['#db', { kind: 'file', path: 'apps/web/app/db.ts' }],
  ['#app/gone', { kind: 'missing' }],
  ['#unknown', { kind: 'missing' }],
  ['#fetch', { kind: 'package' }],
  ['#gen/client', { kind: 'package' }],
  ['@kit/ui', { kind: 'file', path: 'packages/ui/src/index.ts' }],
  ['@kit/ui/icons/x', { kind: 'file', path: 'packages/ui/src/icons/x.tsx' }],
  ['@kit/ui/src/index.ts', { kind: 'missing' }],
  ['cli', { kind: 'file', path: 'tools/cli/index.js' }],
  ['built', { kind: 'package', installed: false }],
  ['old', { kind: 'package' }],
  ['react', { kind: 'package', installed: true }],
])('a workspace package imports %s', async (specifier, expected) => {
  expect(await inWorkspace('apps/web/app/page.ts', specifier)).toMatchObject(expected);
});
