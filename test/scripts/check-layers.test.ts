import { expect, test } from 'vitest';
import { createSandbox, type Files, PROJECT } from '../support/sandbox.js';

function checkLayers(files: Files) {
  const folder = createSandbox().at('src').write(files);
  return folder.run(process.execPath, [`${PROJECT}/scripts/check-layers.mjs`, folder.dir]);
}

test('imports that point down the layers, or stay in their folder, pass', () => {
  const result = checkLayers({ 'plan/a.ts': "import { b } from './b.js';\nimport { c } from '../system/c.js';\n" });
  expect([result.status, result.output]).toEqual([0, '']);
});

test('each import that points up or across the layers fails, and so does a folder that is in none', () => {
  const result = checkLayers({
    'system/value.ts': "import { a } from '../plan/a.js';\n",
    'system/type.ts': "import type { A } from '../plan/a.js';\n",
    'system/lazy.ts': "await import('../cli/main.js');\n",
    'engine/across.ts': "export { a } from '../project/a.js';\n",
    'engine/impure.ts': "import { Git } from '../system/git/git.js';\n",
    'stray/a.ts': '',
  });
  expect(result.status).toBe(1);
  expect(result.stderr.split('\n')).toEqual(
    expect.arrayContaining([
      'system/value.ts may not import plan/a.ts.',
      'system/type.ts may not import plan/a.ts.',
      'system/lazy.ts may not import cli/main.ts.',
      'engine/across.ts may not import project/a.ts.',
      'engine/impure.ts may not import system/git/git.ts.',
      'stray/a.ts is in no layer.',
    ]),
  );
});
