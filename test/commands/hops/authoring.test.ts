import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSite, hop, release, sha256, upgradeFully } from '../../support/hop-template.js';
import { createRepository, createSandbox, lines, PROJECT } from '../../support/sandbox.js';

test('a generated hop is valid, and brings a customised site to the release', async () => {
  const { upstream, fork } = createSite(
    { 'page.txt': lines(20), 'logo.png': Buffer.of(0, 1), 'old.txt': 'old\n' },
    { 'page.txt': lines(20, { 15: 'mine' }) },
  );
  const changes = { 2: 'changed', 8: 'line 8\nadded' };
  release(upstream, '1.1.0', {
    'page.txt': lines(20, changes),
    'logo.png': Buffer.of(0, 2),
    'old.txt': null,
    'new.txt': 'new\n',
  });
  const printed = upstream.forkline('hops', 'generate', '1.0', 'v1.1.0', '--path', '*.png', '--dry-run');
  expect([printed.json.ops.map((op) => op.op), upstream.status()]).toEqual([['replaceFile'], '']);

  const { json } = upstream.forkline('hops', 'generate', 'v1.0.0', 'v1.1.0', '--json');
  expect(json.hop.ops.map((op) => op.op)).toEqual(['replaceFile', 'addFile', 'replaceText', 'addText']);
  expect(json.leftOut.map((omission) => omission.path)).toEqual(['old.txt']);
  expect(upstream.forkline('hops', 'generate', 'v1.0.0', 'v1.1.0', '--json').json.error.code).toBe('hop-exists');
  expect(upstream.forkline('hops', 'generate', 'v1.0.0', 'main', '--json').json.error.code).toBe('unknown-release');
  expect(upstream.forkline('hops', 'validate', '--json').json).toMatchObject({ ok: true, problems: [] });

  upstream.commit();
  await upgradeFully(fork, { hopsOnly: true });
  expect(fork.read('page.txt')).toBe(lines(20, { ...changes, 15: 'mine' }));
  for (const file of ['logo.png', 'new.txt']) expect(fork.tree()[file]).toBe(upstream.tree()[file]);
});

test('hops validate lists the problems of every hop', () => {
  const template = createRepository(createSandbox(), 'template');
  release(template, '1.0.0', { 'a.txt': 'a\n' });
  expect(template.forkline('hops', 'validate').status).toBe(2);
  template.write({
    ...hop('1.0.0', '1.1.0', {
      op: 'replaceFile',
      fromTemplate: 'a.txt',
      guards: { expectedBaseVersionHash: sha256('') },
    }),
    ...hop('1.2.0', '1.3.0', { op: 'addFile', fromTemplate: 'missing.txt' }),
    ...hop('1.3.0', '1.4.0', { op: 'addTxt' }),
    '.forkline/hops/copy.json': { from: '1.0', to: '1.1', ops: [] },
  });
  const { status, stdout } = template.forkline('hops', 'validate');
  expect(status).toBe(1);
  expect(stdout).toContain('3 errors');
  for (const part of ['"missing.txt" is not', 'mean "addText"', '1.1.0 too', sha256('a\n'), 'from 1.1.0 to 1.2.0']) {
    expect(stdout).toContain(part);
  }
  expect(template.at('.forkline/hops').forkline('hops', 'validate', 'copy.json').status).toBe(0);
});

test('the published hop schema is the one that the code gives', () => {
  const sandbox = createSandbox();
  expect(sandbox.run(process.execPath, [join(PROJECT, 'scripts/write-schemas.mjs'), 'out']).output).toBe('');
  expect(sandbox.read('out/hop.schema.json')).toBe(readFileSync(join(PROJECT, 'schema/hop.schema.json'), 'utf8'));
});
