import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findMarkerLines } from '../../../src/audit/marker-lines.js';
import { compileKey } from '../../../src/project/manifest/globs.js';
import { loadManifest } from '../../../src/project/manifest/load.js';
import { findPattern } from '../../../src/project/manifest/patterns.js';
import { RuleSet } from '../../../src/project/manifest/rule-set.js';
import { parseState } from '../../../src/project/manifest/state.js';
import { ForklineError } from '../../../src/system/errors.js';
import { decodePath, encodePath } from '../../../src/system/text/path-bytes.js';

const load = (files) => loadManifest(async (path) => (path in files ? Buffer.from(files[path]) : undefined));
const strategyOf = (loaded, path) => new RuleSet(loaded.manifest).resolve(path).strategy;
const json = '{ "rules": { "src/brand/**": "keep-ours" } }';
const yaml = 'rules:\n  src/brand/**: keep-ours\n';

test.each([
  ['forkline.json', json],
  ['forkline.yaml', yaml],
  ['.forklinerc', json],
  ['.forklinerc', yaml],
  ['package.json', `{ "name": "x", "forkline": ${json} }`],
  ['MERGE_MANIFEST.json', '{ "newFiles": { "patterns": ["src/brand/**"] } }'],
])('%s loads', async (file, content) => {
  expect(strategyOf(await load({ [file]: content }), 'src/brand/.logo')).toBe('keep-ours');
});

test('a package.json without the key is no manifest, and MERGE_MANIFEST.json comes last', async () => {
  expect(await load({ 'package.json': '{ "devDependencies": { "forkline": "file:x" } }' })).toBeUndefined();
  expect((await load({ 'MERGE_MANIFEST.json': '{}', '.forklinerc': '{}' })).file).toBe('.forklinerc');
});

test.each(['forkline.yaml', '.forklinerc'])('an empty %s is refused', async (file) => {
  for (const content of ['', '\n', '# nothing yet\n', '---\n'])
    await expect(load({ [file]: content })).rejects.toThrow(`${file}: it is empty`);
});

test("MERGE_MANIFEST.json takes forkline's keys beside its own", async () => {
  const { manifest } = await load({
    'MERGE_MANIFEST.json': JSON.stringify({
      checks: ['make'],
      upstream: { url: 'https://example.com/a.git', repo: 'a/b' },
      fork: { remote: 'mine' },
      target: { branch: 'live' },
      protectedFiles: { a: { strategy: 'keep-ours', mustPreserve: ['x'], risk: 'high' } },
      rules: { a: { mustPreserve: ['y'] }, b: 'review' },
      protectedPatterns: { global: ['g'] },
      mustPreserve: ['h'],
    }),
  });
  expect(manifest).toEqual({
    checks: ['make'],
    upstream: { url: 'https://example.com/a.git' },
    target: { remote: 'mine', branch: 'live' },
    rules: { a: { strategy: 'keep-ours', mustPreserve: ['x', 'y'], risk: 'high' }, b: { strategy: 'review' } },
    mustPreserve: ['g', 'h'],
  });
});

test('MERGE_MANIFEST.json is read as it is', async () => {
  const { manifest } = await load({
    'MERGE_MANIFEST.json': JSON.stringify({
      $schema: 'x',
      version: 1,
      model: 'any',
      description: 'top',
      upstream: { remote: 'claw', branch: 'dev', repo: 'a/b', description: '' },
      fork: { remote: 'mine', branch: 'live' },
      protectedFiles: {
        description: 'd',
        'docs/a.md': { intent: 'Why', strategy: 'ai-merge', mustPreserve: ['x'], description: '' },
      },
      newFiles: { description: '', patterns: ['docs/ours/**'] },
      autoAcceptPaths: { patterns: ['docs/**'] },
      protectedPatterns: { description: '', global: ['y'] },
    }),
  });
  expect(manifest).toMatchObject({
    upstream: { remote: 'claw', branch: 'dev' },
    target: { remote: 'mine', branch: 'live' },
    mustPreserve: ['y'],
  });
  expect(['docs/a.md', 'docs/ours/b.md', 'docs/c.md'].map((path) => strategyOf({ manifest }, path))).toEqual([
    'merge',
    'keep-ours',
    'accept-upstream',
  ]);
  expect(new RuleSet(manifest).resolve('docs/a.md')).toMatchObject({ intent: 'Why', resolver: true });
});

test.each([
  ['a BOM', `\ufeff${json}`],
  ['UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le').swap16()],
  ['CRLF, comments and trailing commas', '// ours\r\n{ "rules": { /* a */ "src/brand/**": "keep-ours", },\r\n}'],
  ['./ in paths', '{ "rules": { "./src/brand/": "keep-ours" } }'],
  ['\\ in paths', '{ "rules": { ".\\\\src\\\\brand\\\\**": "keep-ours" } }'],
  ['other letter case', '{ "Rules": { "src/brand": { "Strategy": "Keep-Ours", "must_preserve": "x" } } }'],
])('a manifest with %s is read as meant', async (_, content) => {
  expect(strategyOf(await load({ 'forkline.json': content }), 'src/brand/logo')).toBe('keep-ours');
});

test('accents match however they are composed', async () => {
  const [composed, decomposed] = ['caf\u00e9', 'cafe\u0301'];
  const loaded = await load({
    'forkline.json': JSON.stringify({ rules: { [decomposed]: 'review', [`${composed}s/*`]: 'keep-ours' } }),
  });
  expect([composed, decomposed, `${decomposed}s/a`].map((path) => strategyOf(loaded, path))).toEqual([
    'review',
    'review',
    'keep-ours',
  ]);
  expect([findPattern(decomposed, [composed]), findPattern(composed, ['cafe', decomposed])]).toEqual([0, 1]);
});

test('a YAML name that looks like a number stays text', async () => {
  const { manifest } = await load({
    'forkline.yaml': 'upstream: { branch: 1.10 }\nchecks: [{ run: make, timeout: 60 }]\ninstall: no',
  });
  expect(manifest).toEqual({ upstream: { branch: '1.10' }, checks: [{ run: 'make', timeout: 60 }], install: false });
});

test.each(
  [
    ['{ "rulez": {} }', 'the file has the unknown key "rulez". Did you mean "rules"?'],
    [
      '{ "rules": { "a": { "mustPreserv": [] } } }',
      'rules.a has the unknown key "mustPreserv". Did you mean "mustPreserve"?',
    ],
    [
      '{ "rules": { "a/b": "accept-upstrem" } }',
      'rules["a/b"] cannot be "accept-upstrem". Did you mean "accept-upstream"?',
    ],
    ['{ "mustPreserve": [{ "regex": "(" }] }', 'mustPreserve has a bad regex'],
    ['{ "mustPreserve": [""] }', 'mustPreserve[0] must not be empty'],
    ['{ "checks": [{ "name": "x" }] }', 'checks[0].run is missing'],
    ['{ "upstream": { "remote": "--upload-pack=x" } }', 'upstream.remote is not a valid git name'],
    ['{ "rules": { "../x": "merge" } }', 'rules["../x"] is not a path inside the project'],
    ['{ "rules": {},\n "rules": {} }', 'line 2 repeats "rules"'],
    ['{\n "rules" {} }', 'line 2 is not valid JSON (colon expected)'],
    ['['.repeat(100_000), 'it is nested more than 32 levels deep'],
    ['', 'it is empty'],
    [' '.repeat(3_000_000), 'it is larger than the limit of 2 MB'],
    [Buffer.from('{\n"description": "café" }', 'latin1'), 'line 2 is in a legacy code page'],
  ].map(([content, message]) => [message, content]),
)('%s', async (message, content) => {
  await expect(load({ 'forkline.json': content })).rejects.toThrow(`forkline.json: ${message}`);
});

test.each([
  ['app/[id]/**', 'app/[id]/page.tsx', 'app/i/page.tsx'],
  ['app/(shop)/*.tsx', 'app/(shop)/a.tsx', 'app/shop/a.tsx'],
  ['**/*.[jt]s', 'a/.b/c.ts', 'a/c.cs'],
  ['*.{md,txt}', 'a.txt', 'docs/a.txt'],
  ['docs', 'docs/a/b', 'docs2/a'],
  ['kept/**', 'kept/new\nline', 'other/kept/a'],
])('the key %s matches %j and not %j', (key, inside, outside) => {
  expect([inside, outside].map(compileKey(key))).toEqual([true, false]);
});

test('fuzz: any manifest or state file loads, or is refused with a reason', async () => {
  const key = fc.constantFrom(
    'rules',
    'checks',
    'upstream',
    'mustPreserve',
    'regex',
    'run',
    'strategy',
    'version',
    'commit',
    'skills',
    'picks',
    '__proto__',
    '**',
    '{[(',
  );
  const data = fc
    .anything({ key, maxDepth: 3, values: [key, fc.boolean(), fc.constantFrom(null, 1, 'merge')] })
    .map((value) => JSON.stringify(value) ?? '');
  const file = fc.constantFrom('forkline.json', 'forkline.yaml', '.forklinerc', 'MERGE_MANIFEST.json');
  const property = fc.asyncProperty(file, fc.oneof(data, data, fc.string(), fc.uint8Array()), async (name, content) => {
    for (const read of [
      async () => strategyOf(await load({ [name]: content }), 'a'),
      async () => parseState(Buffer.from(content)),
    ]) {
      await read().catch((error) => expect(error).toBeInstanceOf(ForklineError));
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 1500 });
});

test('fuzz: any path survives decoding, and marker lines are real lines', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => encodePath(decodePath(Buffer.from(bytes))).equals(bytes)),
    { seed: 7, numRuns: 1000 },
  );
  const rows = fc.array(fc.constantFrom('<<<<<<< a', '=======', '>>>>>>>', '<<<<<<<<', 'x', ''));
  fc.assert(
    fc.property(rows, (text) =>
      findMarkerLines(Buffer.from(text.join('\n'))).every(
        (marker) => text[marker.line - 1] === marker.text && marker.text[0] !== '=',
      ),
    ),
    { seed: 7 },
  );
});
