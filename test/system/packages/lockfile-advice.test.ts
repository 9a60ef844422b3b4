import { expect, test } from 'vitest';
import { describeLockfileUpdate } from '../../../src/system/packages/lockfile-advice.js';

/** Moves every `VERSION` in the lockfile from 1.0.0 to 1.0.1. */
function describeBump(lockfile: string, text: string) {
  const at = (version: string): Buffer => Buffer.from(text.replaceAll('VERSION', version));
  return describeLockfileUpdate(lockfile, at('1.0.0'), at('1.0.1'));
}

test.each([
  ['package-lock.json', '{"packages":{"node_modules/x/node_modules/@s/a":{"version":"VERSION"}}}', 'npm update @s/a'],
  ['npm-shrinkwrap.json', '{"dependencies":{"a":{"version":"VERSION"},"b":{"version":"1"}}}', 'npm update a'],
  ['pnpm-lock.yaml', "packages:\n  '@s/a@VERSION':\n  /b/VERSION:\n", 'pnpm update --recursive @s/a b'],
  ['yarn.lock', 'a@^1, a@~1:\r\n  version "VERSION"\r\n', 'yarn upgrade a'],
  ['yarn.lock', '__metadata:\n  version: 8\n"a@npm:^1":\n  version: VERSION\n', 'yarn up --recursive a'],
  ['bun.lock', '    "a": ["a@VERSION", ""],\n', 'bun update a'],
  ['composer.lock', '{"packages":[{"name":"v/a","version":"VERSION"}]}', 'composer update --with-dependencies v/a'],
  ['cli/Cargo.lock', '[[package]]\nname = "a"\nversion = "VERSION"\n', 'cd cli && cargo update a'],
  ['uv.lock', '[[package]]\nname = "a"\nversion = "VERSION"\n', 'uv lock --upgrade-package a'],
  ['Gemfile.lock', 'GEM\n  specs:\n    a (VERSION)\n', 'bundle update --conservative a'],
  ["it's $here/package-lock.json", 'broken VERSION', "cd './it'\\''s $here' && npm update"],
])('advises on %s', (lockfile, text, command) => {
  expect(describeBump(lockfile, text).command).toBe(command);
});

test('only plain package names reach the command', () => {
  const names = ['fine', '--global', 'a b', 'a;b', '$(a)', '../a', 'a\n'];
  const packages = Object.fromEntries(names.map((name) => [`node_modules/${name}`, { version: 'VERSION' }]));
  expect(describeBump('package-lock.json', JSON.stringify({ packages }))).toEqual({
    packages: ['fine'],
    command: 'npm update fine',
  });
});
