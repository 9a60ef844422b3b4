import { cpSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { createSandbox, PROJECT } from '../support/sandbox.js';

const app = (...names) => `${names.map((name) => `import { ${name} } from '${name}';\n`).join('')}\nstart();\n`;
const SIDES = { base: app('a'), ours: app('a', 'ours'), theirs: app('a', 'theirs') };
const MERGED = app('a', 'ours', 'theirs');

test('the CLI never writes into its own package', () => {
  const sandbox = createSandbox().write(SIDES);
  const copy = sandbox.at('package');
  for (const name of ['dist', 'package.json']) cpSync(join(PROJECT, name), copy.path(name), { recursive: true });
  symlinkSync(join(PROJECT, 'node_modules'), sandbox.path('node_modules'));
  const describeCopy = () =>
    ['.', ...readdirSync(copy.dir, { recursive: true })].map((name) => [name, statSync(copy.path(name)).mtimeMs]);

  const before = describeCopy();
  const args = ['merge-file', 'base', 'ours', 'theirs', '--path', 'app.ts', '--json'];
  const result = sandbox.run(process.execPath, [copy.path('dist/cli.js'), ...args]);
  // V8 complains on stderr about a flag that it does not know.
  expect(result).toMatchObject({ status: 0, stderr: '' });
  expect(result.json.content).toBe(MERGED);
  expect(describeCopy()).toEqual(before);
});

test("the library leaves its host's V8 flags alone", () => {
  const library = join(PROJECT, 'dist/lib');
  const sandbox = createSandbox().write({
    'host.mjs': `import { cachedDataVersionTag } from 'node:v8';
      const before = cachedDataVersionTag();
      const { mergeDriver } = await import('${pathToFileURL(join(library, 'isomorphic/index.js'))}');
      await import('${pathToFileURL(join(library, 'index.js'))}');
      const contents = ${JSON.stringify(Object.values(SIDES))};
      const { mergedText } = await mergeDriver({ branches: ['base', 'ours', 'theirs'], contents, path: 'app.ts' });
      console.log(JSON.stringify({ mergedText, sameFlags: cachedDataVersionTag() === before }));`,
  });
  // The tag is a hash of V8's version and flags. The host's own value for a flag must survive too.
  const host = sandbox.run(process.execPath, ['--wasm-tiering-budget=1999999999', 'host.mjs']);
  expect(host.json).toEqual({ mergedText: MERGED, sameFlags: true });

  const scripts = readdirSync(library, { recursive: true }).filter((name) => name.endsWith('.js'));
  expect(scripts.filter((name) => readFileSync(join(library, name), 'utf8').includes('setFlagsFromString'))).toEqual(
    [],
  );
});
